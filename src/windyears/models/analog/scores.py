"""Standard normal scores, and tables that are read at them."""

import math
from functools import lru_cache

import numpy as np

from windyears.year import DAYS

# Where every table has its values. Beyond ±6 lies one day in over a million years.
SCORES = np.linspace(-6, 6, 121)
# The probability of each of SCORES, so that `table @ PROBABILITY` is a table's mean.
PROBABILITY = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()
# Φ as a table, which stays finite at probabilities 0 and 1.
_FINE_SCORES = np.linspace(-6, 6, 1201)
_CUMULATIVE = np.array([math.erfc(-score / math.sqrt(2)) / 2 for score in _FINE_SCORES])


def normal_probability(score: np.ndarray) -> np.ndarray:
    """Φ(score)."""
    return np.interp(score, _FINE_SCORES, _CUMULATIVE)


def normal_score(probability: np.ndarray) -> np.ndarray:
    """Φ⁻¹(probability), within ±6."""
    return np.interp(probability, _CUMULATIVE, _FINE_SCORES)


@lru_cache(maxsize=64)
def even_scores(count: int) -> np.ndarray:
    """The normal scores of a sorted sample: Φ⁻¹((i + ½) / count) for i from 0."""
    scores = normal_score((np.arange(count) + 0.5) / count)
    scores.flags.writeable = False
    return scores


def look_up(table: np.ndarray, scores: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Interpolate linearly in each site's table for each day.

    Args:
        table: (site, 365, SCORES).
        scores: (step, site, run).
        day: (step,) the day of the year of each step.

    Returns:
        (step, site, run), in the table's unit.
    """
    position = (scores - float(SCORES[0])) / float(SCORES[1] - SCORES[0])
    # Just short of the last entry, so that there is always one above.
    np.clip(position, 0, len(SCORES) - 1.001, out=position)
    floor = np.floor(position)
    position -= floor
    cell = floor.astype(np.intp)
    cell += ((np.arange(len(table)) * DAYS + day[:, None]) * len(SCORES))[..., None]
    flat = table.ravel()
    below, value = flat.take(cell), flat[1:].take(cell)
    value -= below
    value *= position
    value += below
    return value
