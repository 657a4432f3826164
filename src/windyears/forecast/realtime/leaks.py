"""Signs that a forecast was made, or mended, with the measurements that it is scored on."""

import numpy as np

from windyears.forecast.realtime.situation import Fleet
from windyears.language import N_, message
from windyears.readers.tables.reading import listed

# Judgements: no forecast of the weather times this share of so many events to the very step.
# `benchmarks/forecast.py leaks` gives the shares of real ones.
_SUSPECT_SHARE = 0.9
_FEWEST_EVENTS = 20


def foreseen(said: np.ndarray, seen: np.ndarray) -> dict[str, np.ndarray]:
    """For each event in the measurements, whether the forecast has it exactly.

    Args:
        said, seen: (step,) the forecast and the measured power, NaN where missing.

    Returns:
        Booleans. `zeros`: for each fall to zero or rise from it, whether the forecast does the same
        at that step. `values`: for each change to a power above zero, whether the forecast is that
        power. Steady spells are no events, since calm and full output are easy to foresee.
    """
    held = np.isfinite(np.diff(said) + np.diff(seen))
    said_edge, seen_edge = (np.diff((one == 0).astype(int)) for one in (said, seen))
    changed = (np.diff(seen) != 0) & (seen[1:] > 0)
    return {
        "zeros": (said_edge == seen_edge)[held & (seen_edge != 0)],
        "values": (said == seen)[1:][held & changed],
    }


def last_word(fleet: Fleet, model: int, point: int) -> np.ndarray:
    """(step,) what a model said of each measured step at the step before, or NaN."""
    steps = np.arange(fleet.measured.values.shape[1])
    return fleet.archives[model].read(np.full_like(steps, point), steps - 1, steps, 1)[:, 0]


def leak_warnings(fleet: Fleet) -> list[str]:
    """A warning for each kind of event that some forecast has foreseen too well to be believed."""
    suspects: dict[str, list[str]] = {}
    for model, archive in enumerate(fleet.archives):
        for point in np.flatnonzero(archive.rows >= 0).tolist():
            events = foreseen(last_word(fleet, model, point), fleet.measured.values[point])
            for kind, hits in events.items():
                if len(hits) >= _FEWEST_EVENTS and hits.mean() >= _SUSPECT_SHARE:
                    suspects.setdefault(kind, []).append(f"{archive.name} ({fleet.points[point]})")
    sentences = {
        "zeros": N_(
            "These forecasts reach and leave zero at the very steps when the measurements do: "
            "{names:t}. Unless those stops were scheduled, the forecasts were altered "
            "afterwards, and the errors of every method that uses them may be too low."
        ),
        "values": N_(
            "These forecasts repeat the measurements exactly: {names:t}. Check that their "
            "columns hold forecasts; the errors of every method that uses them may be too low."
        ),
    }
    return [message(sentences[kind], names=listed(names, 4)) for kind, names in suspects.items()]
