"""What a reanalysis offers for downscaling: the nodes and levels around a site."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from windyears.store.bundle import Bundle, Provenance, open_stored, read_bundle, write_bundle


@dataclass(frozen=True)
class Predictor:
    name: str
    # Such as "100 m" or "925 hPa"; empty for a table's column.
    level: str = ""
    # "u", "v" or "speed" at a node, or "column" from a table.
    component: str = "column"
    # The node's place by distance from the site: 0 is the nearest, and a table's only one.
    rank: int = 0
    latitude: float | None = None
    longitude: float | None = None
    # The node's share in the interpolation to the site.
    weight: float = 1.0
    # Whether this is the table's speed column, or is on the grid's level, that the study uses.
    chosen: bool = False


@dataclass(frozen=True)
class Predictors:
    """Evenly spaced stamps on the study's clock, at the record's own step. Gaps are NaN."""

    times: np.ndarray
    step_hours: int
    # (time, predictor), float32.
    values: np.ndarray
    columns: tuple[Predictor, ...]
    # `warnings` is a list of sentences.
    info: Mapping[str, Any] = field(default_factory=dict)


def write_predictors(path: str | Path, predictors: Predictors, provenance: Provenance) -> None:
    start = predictors.times[0].astype("datetime64[h]")
    bundle = Bundle(
        info={
            "start": str(start),
            "step_hours": predictors.step_hours,
            "columns": [asdict(column) for column in predictors.columns],
            "about": dict(predictors.info),
        }
    )
    hours = np.arange(len(predictors.times), dtype=np.int32) * predictors.step_hours
    bundle.add("time", "time", hours, f"hours since {start}:00:00", calendar="proleptic_gregorian")
    bundle.add("predictor", "predictor", [column.name for column in predictors.columns])
    # Each predictor is in one piece on disk, so that reading a few of them is cheap.
    bundle.add("values", "predictor time", predictors.values.T, "m s-1, or as in the table")
    write_bundle(path, "predictors", bundle, provenance)


def read_columns(path: str | Path) -> tuple[Predictor, ...]:
    """The predictors in a file, without their values."""
    stored = read_bundle(path, "predictors", only=())
    return tuple(Predictor(**column) for column in stored.info["columns"])


def read_warnings(path: str | Path) -> list[str]:
    """What the reader of these predictors assumed or doubted."""
    return list(read_bundle(path, "predictors", only=()).info["about"].get("warnings", []))


def read_predictors(
    path: str | Path, only: Sequence[int] | None = None, steps: slice = slice(None)
) -> Predictors:
    """All predictors, or `only` those at these places in `read_columns`; at these time `steps`."""
    bundle, columns = read_bundle(path, "predictors", only=["time"]), read_columns(path)
    places = range(len(columns)) if only is None else only
    hours = bundle["time"][steps]
    values = np.empty((len(places), len(hours)), dtype=np.float32)
    with open_stored(path, "predictors") as file:
        for row, place in zip(values, places, strict=True):
            row[:] = file["values"][place, steps]
    return Predictors(
        times=np.datetime64(bundle.info["start"], "h") + hours,
        step_hours=bundle.info["step_hours"],
        values=values.T,
        columns=tuple(columns[place] for place in places),
        info=bundle.info["about"],
    )
