"""Models' outputs, and the files that pass them from job to job."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windyears.store.bundle import Bundle, Provenance, read_bundle, write_bundle
from windyears.store.series import WindSeries

_KIND = "downscaling outputs"


@dataclass(frozen=True)
class Output:
    """One model's speeds: out of fold on the training rows, and from all of them elsewhere."""

    model: str
    resolution: str
    # What it reads and the options that were chosen, in words.
    setup: str
    # SS4 of the out-of-fold speeds, by which every choice is made.
    training_ss4: float
    times: np.ndarray
    speed: np.ndarray

    def at(self, times: np.ndarray) -> np.ndarray:
        """The speeds at a run of its own stamps."""
        first = np.searchsorted(self.times, times[0])
        return self.speed[first : first + len(times)]

    def as_series(self, test_from: np.datetime64, warnings: list[str]) -> WindSeries:
        """On consecutive hours, NaN between the stamps of a coarser resolution."""
        hours = (self.times - self.times[0]).astype(int)
        speed = np.full(hours[-1] + 1, np.nan, np.float32)
        speed[hours] = self.speed
        about = {"model": self.model, "setup": self.setup, "test_from": str(test_from)}
        return WindSeries(self.times[0], speed, info=about | {"warnings": warnings})


def best_of(outputs: Iterable[Output]) -> Output:
    """The best in the training period; of equals, the first."""
    return max(outputs, key=lambda output: output.training_ss4)


def write_outputs(path: str | Path, outputs: Sequence[Output], provenance: Provenance) -> None:
    """Store each output as `<model>_<resolution>` in m/s, with its setup and score in `info`."""
    bundle = Bundle(info={"outputs": []})
    for one in outputs:
        axis, hours = f"time_{one.resolution}", one.times.astype("datetime64[h]").astype(np.int32)
        bundle.add(axis, axis, hours, "hours since 1970-01-01 00:00:00")
        bundle.add(f"{one.model}_{one.resolution}", axis, one.speed, "m s-1")
        bundle.info["outputs"].append([one.model, one.resolution, one.setup, one.training_ss4])
    write_bundle(path, _KIND, bundle, provenance)


def read_outputs(paths: Iterable[str | Path]) -> list[Output]:
    """The outputs of several files of `write_outputs`, in order."""
    return [
        Output(
            model,
            resolution,
            setup,
            score,
            bundle[f"time_{resolution}"].astype("datetime64[h]"),
            bundle[f"{model}_{resolution}"],
        )
        for bundle in (read_bundle(path, _KIND) for path in paths)
        for model, resolution, setup, score in bundle.info["outputs"]
    ]
