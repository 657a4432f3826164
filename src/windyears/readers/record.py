"""Wind as a file holds it: at its own step, on UTC, in m/s."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from windyears.language import N_

# Metres. Of several heights of u and v, the nearest to this is read by default.
USUAL_HEIGHT = 100.0
# Metres. Heights are often rounded in a study.
SAME_HEIGHT = 0.5
# One of each unit of speed, in m/s.
METRES_PER_SECOND = {
    "m/s": 1.0,
    "km/h": 1 / 3.6,
    "knots": 1852 / 3600,
    "mph": 0.44704,
    "ft/s": 0.3048,
    "cm/s": 0.01,
    "0.1 m/s": 0.1,
}
# `info["clock"]` when neither the file nor the settings give one.
UNSTATED_CLOCK = N_("not stated, so taken as UTC")
LOCAL_CLOCK = N_("local but not stated, so taken as UTC")
STUDY_CLOCK = N_("not stated, so taken as the study's")


def nearest_height(heights: Iterable[float], wanted: float | None = None) -> float:
    """Of a mast's heights, the nearest to `wanted` or else to the usual; of two, the higher."""
    return min(heights, key=lambda height: (abs(height - (wanted or USUAL_HEIGHT)), -height))


@dataclass(frozen=True)
class WindRecord:
    """What every reader returns. Each array has one value for each stamp, NaN where missing."""

    # datetime64[s] in UTC, sorted and unique: the start of each interval, or the instant of a
    # reanalysis value. Gaps may simply be absent.
    times: np.ndarray
    step_seconds: int
    speed: np.ndarray
    # Degrees clockwise from north that the wind blows from.
    direction: np.ndarray | None = None
    # Metres above ground, when the file or the study says so.
    height: float | None = None
    # Speeds at other heights, by height.
    other_heights: Mapping[float, np.ndarray] = field(default_factory=dict)
    # The other numeric columns by name, when they were asked for.
    others: Mapping[str, np.ndarray] = field(default_factory=dict)
    # For the page on the data, as JSON: `format`, `column`, `columns`, `unit`, `clock`, `counts` of
    # what was dropped or merged, and `warnings`, a list of sentences.
    info: Mapping[str, Any] = field(default_factory=dict)
