"""Named arrays and notes in a NetCDF file: the form of every stored result but tables."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
from numpy.typing import ArrayLike

from windyears import __version__
from windyears.errors import InputError
from windyears.store.atomic import atomic_path

# Format 2 adds the series, and may have no sites. A file of format 1 is a valid one of format 2.
FORMAT_VERSION = 2
DAMAGED_CURE = "Run `windyears repair` on the study to make it again"


@dataclass(frozen=True)
class Provenance:
    """The settings and seed that a file was made with."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    seed: int | None = None


@dataclass(frozen=True)
class Variable:
    dims: tuple[str, ...]
    values: np.ndarray
    attrs: Mapping[str, str]


@dataclass
class Bundle:
    """Arrays by name, and `info`: anything else, as long as JSON can hold it."""

    variables: dict[str, Variable] = field(default_factory=dict)
    info: dict[str, Any] = field(default_factory=dict)

    def add(self, name: str, dims: str, values: ArrayLike, units: str = "1", **attrs: str) -> None:
        """Add an array of numbers or text; `dims` names its axes, separated by spaces."""
        array, names = np.asarray(values), tuple(dims.split())
        if array.ndim != len(names):
            raise ValueError(f"{name} has shape {array.shape} but dimensions {names}")
        self.variables[name] = Variable(names, array, {"units": units, **attrs})

    def __getitem__(self, name: str) -> np.ndarray:
        return self.variables[name].values

    def __contains__(self, name: str) -> bool:
        return name in self.variables

    def get(self, name: str) -> np.ndarray | None:
        return self.variables[name].values if name in self else None


def write_bundle(
    path: str | Path,
    kind: str,
    bundle: Bundle,
    provenance: Provenance,
    compress: bool | Collection[str] = False,
) -> None:
    """Write a file of this `kind`. `compress` is for every array, or names some."""
    with atomic_path(path) as partial, netCDF4.Dataset(partial, "w") as file:
        file.set_fill_off()
        file.setncatts(
            {
                "windyears_kind": kind,
                "format_version": FORMAT_VERSION,
                "windyears_version": __version__,
                "settings": json.dumps(provenance.settings, sort_keys=True),
                "seed": "unused" if provenance.seed is None else provenance.seed,
                "info": json.dumps(bundle.info, sort_keys=True, default=_plain),
            }
        )
        for name, variable in bundle.variables.items():
            _write_variable(
                file, name, variable, compress if isinstance(compress, bool) else name in compress
            )


def read_bundle(
    path: str | Path, kind: str | None, only: Iterable[str] | Callable[[str], bool] | None = None
) -> Bundle:
    """Read a file of this `kind` (None takes any): every array, or `only` those named or passed."""
    with open_stored(path, kind) as file:
        bundle = Bundle(info=json.loads(file.info))
        for name in filter(only, file.variables) if only is None or callable(only) else only:
            stored = file[name]
            values = np.asarray(stored[...], dtype=str if stored.dtype is str else None)
            bundle.variables[name] = Variable(stored.dimensions, values, dict(stored.__dict__))
        return bundle


@contextmanager
def open_stored(path: str | Path, kind: str | None) -> Iterator[netCDF4.Dataset]:
    """Open one of our files to read a part of it, after checking its kind and version."""
    try:
        file = netCDF4.Dataset(path)
    except FileNotFoundError as error:
        raise InputError(path, "there is no such file", "Run the study first") from error
    except OSError as error:
        raise InputError(path, "the file is damaged or cut short", DAMAGED_CURE) from error
    with file:
        found = getattr(file, "windyears_kind", None)
        if found is None or kind not in (None, found):
            raise InputError(
                path, f"this is not a windyears {kind or 'result'} file", "Check the path"
            )
        check_format_version(path, file.format_version)
        file.set_auto_mask(False)
        yield file


def check_format_version(path: str | Path, version: int) -> None:
    if version > FORMAT_VERSION:
        cause = f"its format version is {version}, and this release reads up to {FORMAT_VERSION}"
        raise InputError(path, cause, "Upgrade windyears")


def _write_variable(file: netCDF4.Dataset, name: str, variable: Variable, compress: bool) -> None:
    values = variable.values
    for dim, size in zip(variable.dims, values.shape, strict=True):
        if dim not in file.dimensions:
            file.createDimension(dim, size)
        elif len(file.dimensions[dim]) != size:
            raise ValueError(f"{name} gives dimension {dim} a second size, {size}")
    if values.dtype.kind in "UO":
        stored = file.createVariable(name, str, variable.dims)
        stored[...] = values.astype(object)
        return
    if values.dtype.kind == "b":
        values = values.astype(np.int8)
    stored = file.createVariable(name, values.dtype, variable.dims, zlib=compress, complevel=1)
    stored.set_auto_maskandscale(False)
    stored.setncatts(dict(variable.attrs))
    stored[...] = values


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"JSON cannot hold a {type(value).__name__}")
