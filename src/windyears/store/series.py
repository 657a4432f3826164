"""One site's hourly wind on the real calendar, as ingested or adjusted."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from windyears.store.bundle import Bundle, Provenance, read_bundle, write_bundle


@dataclass(frozen=True)
class WindSeries:
    """Consecutive hours from `start` on the study's clock, NaN where there is no value."""

    start: np.datetime64
    speed: np.ndarray
    # Degrees clockwise from north that the wind blows from.
    direction: np.ndarray | None = None
    # Metres above ground, when the file or the study says so.
    height: float | None = None
    # Speeds measured at other heights, by height, for the shear.
    other_heights: Mapping[float, np.ndarray] = field(default_factory=dict)
    # From data finer than an hour, `speed` averages the hour that begins at each stamp, and this
    # the hour centred on it, which is what a reanalysis's instantaneous value stands for.
    centred_speed: np.ndarray | None = None
    # Anything else for the report; `warnings` is a list of sentences.
    info: Mapping[str, Any] = field(default_factory=dict)

    @property
    def times(self) -> np.ndarray:
        return self.start.astype("datetime64[h]") + np.arange(len(self.speed))


def write_series(path: str | Path, series: WindSeries, provenance: Provenance) -> None:
    start = series.start.astype("datetime64[h]")
    bundle = Bundle(info={"start": str(start), "height": series.height, "about": dict(series.info)})
    hours = np.arange(len(series.speed), dtype=np.int32)
    bundle.add("time", "time", hours, f"hours since {start}:00:00", calendar="proleptic_gregorian")
    bundle.add("wind_speed", "time", series.speed, "m s-1")
    if series.direction is not None:
        bundle.add("direction", "time", series.direction, "degree")
    if series.centred_speed is not None:
        bundle.add("centred_speed", "time", series.centred_speed, "m s-1")
    if series.other_heights:
        bundle.add("height", "height", [float(height) for height in series.other_heights], "m")
        bundle.add("other_speed", "height time", list(series.other_heights.values()), "m s-1")
    write_bundle(path, "series", bundle, provenance)


def read_series(path: str | Path) -> WindSeries:
    bundle = read_bundle(path, "series")
    others = {}
    if "height" in bundle:
        others = dict(zip(bundle["height"].tolist(), bundle["other_speed"], strict=True))
    return WindSeries(
        start=np.datetime64(bundle.info["start"], "h"),
        speed=bundle["wind_speed"],
        direction=bundle.get("direction"),
        height=bundle.info["height"],
        other_heights=others,
        centred_speed=bundle.get("centred_speed"),
        info=bundle.info["about"],
    )
