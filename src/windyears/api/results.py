"""A study's scenarios as one lazy dataset."""

import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask
import dask.array as da
import numpy as np
import xarray as xr
from xarray.backends.locks import HDF5_LOCK

from windyears.api.axes import SPEED_ATTRIBUTES, time_axis
from windyears.config.generation import MODELS
from windyears.errors import InputError
from windyears.store.bundle import DAMAGED_CURE, open_stored, read_bundle
from windyears.store.manifest import MANIFEST, read_manifest
from windyears.store.portfolio import read_portfolio
from windyears.year import HOURS

# A judgement: 9 MB, as in `iter_scenarios`.
_SITE_YEARS_A_CHUNK = 250


@dataclass(frozen=True)
class _Shard:
    path: Path
    numbers: np.ndarray
    # The names on its other axes, by coordinate.
    labels: dict[str, list[str]]
    seed: Any
    modified: int


def open_results(folder: str | Path, model: str = "analog") -> xr.Dataset:
    """Open a model's scenarios. Values are read from the files only when they are used.

    Args:
        folder: A study's folder, or its `results`.
        model: `analog` or `gev_ar`.

    Returns:
        With sites: `wind_speed(scenario, site, time)` in m/s, each farm's `capacity_factor` on the
        same axes, and the coordinate `capacity(site)` in MW. With series: `value(scenario, series,
        time)`, a capacity factor for wind and solar and MW for demand, and the coordinate
        `kind(series)`. `time` has 8760 hours on the study's clock, the attribute `utc_offset`.

    Raises:
        InputError: If the scenarios are absent, incomplete, damaged or of a newer release.
    """
    results = _find_results(Path(folder).expanduser().absolute(), model)
    shards = [_describe(path) for path in sorted(results.glob(f"{model}/scenarios/[0-9]*.nc"))]
    _check_whole(shards, results, model)
    first = shards[0]
    numbers = np.concatenate([shard.numbers for shard in shards])
    dataset = xr.Dataset(
        coords={"scenario": numbers, "time": time_axis()},
        attrs={"model": model, "seed": first.seed},
    )
    if (history := results / "history.nc").exists():
        dataset.attrs["utc_offset"] = read_bundle(history, "history", only=()).info["utc_offset"]
    if sites := first.labels.get("site"):
        speed = _lazy(shards, "wind_speed", len(sites))
        dataset.coords["site"] = sites
        dataset["wind_speed"] = ("scenario", "site", "time"), speed, SPEED_ATTRIBUTES
        _add_capacity_factors(dataset, results / "portfolio.nc")
    if series := first.labels.get("series"):
        units = {"units": "1 (capacity factor) for wind and solar; MW for demand"}
        dataset.coords.update({"series": series, "kind": ("series", first.labels["kind"])})
        value = _lazy(shards, "value", len(series))
        dataset["value"] = ("scenario", "series", "time"), value, units
    return dataset


def _find_results(folder: Path, model: str) -> Path:
    if model not in MODELS:
        raise InputError("model", f"{model!r} is not a model", f"Use {' or '.join(MODELS)}")
    if not folder.is_dir():
        raise InputError(folder, "there is no such folder", "Give a study's `results` folder")
    results = folder / "results" if (folder / "results").is_dir() else folder
    held = [one for one in MODELS if any(results.glob(f"{one}/scenarios/[0-9]*.nc"))]
    if model not in held:
        cure = f"Ask for model={held[0]!r}" if held else "Run the study, and give its `results`"
        raise InputError(results, f"it holds no scenarios of {model}", cure)
    return results


def _describe(path: Path) -> _Shard:
    with HDF5_LOCK, open_stored(path, "scenarios") as file:
        names = [name for name in ("site", "series", "kind") if name in file.variables]
        labels: dict[str, list[str]] = {name: list(file[name][:]) for name in names}
        return _Shard(path, file["scenario"][:], labels, file.seed, path.stat().st_mtime_ns)


def _check_whole(shards: list[_Shard], results: Path, model: str) -> None:
    """An interrupted run or a partial copy must not pass for a smaller study."""
    expected = 0
    for shard in shards:
        if (shard.labels, shard.seed) != (shards[0].labels, shards[0].seed):
            cause = f"it is of another run than {shards[0].path.name}"
            raise InputError(shard.path, cause, "Run the study to its end")
        if shard.numbers[0] != expected:
            cause = f"it starts at scenario {shard.numbers[0]}, where {expected} is due"
            raise InputError(shard.path, cause, DAMAGED_CURE)
        expected += len(shard.numbers)
    manifest = results / MANIFEST
    listed = read_manifest(manifest)["results"] if manifest.exists() else ()
    for name in listed:
        if name.startswith(f"{model}/scenarios/") and not (results / name).exists():
            raise InputError(results / name, "this file of the study is missing", DAMAGED_CURE)


def _lazy(shards: list[_Shard], variable: str, profiles: int) -> da.Array:
    step, chunks = max(1, _SITE_YEARS_A_CHUNK // profiles), []
    for shard in shards:
        for first in range(0, len(shard.numbers), step):
            rows = slice(first, min(first + step, len(shard.numbers)))
            read = dask.delayed(_read)(shard.path, shard.modified, variable, rows)
            chunks.append(da.from_delayed(read, (rows.stop - first, profiles, HOURS), np.float32))
    return da.concatenate(chunks)


def _read(path: Path, modified: int, variable: str, rows: slice) -> np.ndarray:
    # HDF5 is not thread-safe. This is the lock under which xarray reads the user's other files.
    with HDF5_LOCK, open_stored(path, "scenarios") as file:
        if path.stat().st_mtime_ns != modified:
            raise InputError(path, "it has changed since it was opened", "Open the results again")
        return file[variable][rows]


def _add_capacity_factors(dataset: xr.Dataset, path: Path) -> None:
    portfolio = read_portfolio(path) if path.exists() else None
    if portfolio is None or list(portfolio.sites) != dataset.site.to_numpy().tolist():
        warnings.warn(
            f"There is no capacity_factor, because {path} is missing or is of other sites. "
            "Run the whole study.",
            stacklevel=3,
        )
        return
    speed = dataset.wind_speed
    factors = speed.data.map_blocks(portfolio.site_factors, meta=np.empty((0, 0, 0), np.float32))
    dataset["capacity_factor"] = speed.dims, factors, {"units": "1"}
    capacities = portfolio.capacities[: len(portfolio.sites)]
    dataset.coords["capacity"] = "site", capacities, {"units": "MW"}
