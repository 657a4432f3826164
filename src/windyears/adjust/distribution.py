"""Giving speeds the tower's distribution, and directions its veer, sector by sector."""

import numpy as np

from windyears.adjust.pair import Pair
from windyears.adjust.regression import SECTORS
from windyears.stats.smoothing import circular_weights

# The quantiles that are matched. A judgement: closer in the tails, where the map bends most.
_LOW_LEVELS = np.array([0.002, 0.01, 0.03, 0.07, 0.15, 0.25, 0.37])
_LEVELS = np.concatenate([_LOW_LEVELS, [0.5], 1 - _LOW_LEVELS[::-1]])
# A judgement: fewer for a sector, which has fewer hours.
_SECTOR_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
# A judgement: the hours of evidence, about three weeks, at which a sector's own correction is half
# believed.
_SECTOR_PENALTY = 500


def match_distribution(pair: Pair, speed: np.ndarray) -> np.ndarray:
    """Map the quantiles of the common hours to the tower's, and then their mean exactly.

    A speed is shifted by the tower's quantile less ours, interpolated between _LEVELS and constant
    above them. If the reanalysis has direction, each sector is first mapped part of the way.

    Args:
        pair: The tower, and the hours that it shares with the reanalysis.
        speed: (hour,) in m/s, on the pair's axis.

    Returns:
        (hour,) in m/s, none negative.
    """
    common = pair.common
    if pair.direction is not None:
        speed = speed + _sector_shifts(pair, pair.direction, speed)
    ours, theirs = (np.quantile(one[common], _LEVELS) for one in (speed, pair.tower))
    mapped = speed + np.interp(speed, ours, theirs - ours)
    # Below the lowest quantile, approach zero rather than cross it.
    low = speed < ours[0]
    mapped[low] = theirs[0] * np.exp((speed[low] - ours[0]) / max(theirs[0], 1e-6))
    return np.maximum(mapped, 0) * (pair.tower[common].mean() / mapped[common].mean())


def veered(pair: Pair) -> np.ndarray | None:
    """The reanalysis's direction, turned by each sector's mean angle to the tower's vane.

    It is (hour,) in degrees. A sector's circular mean is drawn toward that of all sectors, the more
    the fewer hours it has. Without a vane the direction is left as it is.
    """
    if pair.direction is None or pair.tower_direction is None:
        return pair.direction
    angle = np.radians(pair.tower_direction - pair.direction)
    rows = np.flatnonzero(np.isfinite(angle))
    if not len(rows):
        return pair.direction
    turns = np.exp(1j * angle[rows])
    turn = np.zeros(len(angle), complex)
    for member in circular_weights(pair.direction / 360, SECTORS):
        own = member[rows] @ turns + _SECTOR_PENALTY * turns.mean()
        turn += member * np.exp(1j * np.angle(own))
    return (pair.direction + np.degrees(np.angle(turn))) % 360


def _sector_shifts(pair: Pair, direction: np.ndarray, speed: np.ndarray) -> np.ndarray:
    """(hour,) m/s toward the tower's quantiles in each sector, times n / (n + _SECTOR_PENALTY)."""
    shifts = np.zeros(len(speed))
    for member in circular_weights(direction / 360, SECTORS):
        rows = np.flatnonzero(pair.common & (member >= 0.5))
        if len(rows) >= 24:
            ours, theirs = (np.quantile(one[rows], _SECTOR_LEVELS) for one in (speed, pair.tower))
            trust = len(rows) / (len(rows) + _SECTOR_PENALTY)
            near = np.flatnonzero(member > 0)
            shifts[near] += member[near] * trust * np.interp(speed[near], ours, theirs - ours)
    return shifts
