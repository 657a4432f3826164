"""The manifest: what went into a results folder, and a checksum of everything in it."""

import hashlib
import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from windyears import __version__
from windyears.errors import InputError
from windyears.store.atomic import write_text
from windyears.store.bundle import DAMAGED_CURE, FORMAT_VERSION, check_format_version

MANIFEST = "manifest.json"
_PACKAGES = ("netCDF4", "numpy", "pandas", "scikit-learn", "scipy", "snakemake", "statsmodels")
_VALUES_AT_ONCE = 1 << 22


@dataclass
class Verification:
    """Paths are relative to the results folder."""

    checked: int = 0
    missing: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    unlisted: list[str] = field(default_factory=list)
    changed_inputs: list[str] = field(default_factory=list)
    # A results folder may have been copied without its inputs, so these are no fault.
    absent_inputs: list[str] = field(default_factory=list)

    @property
    def matches(self) -> bool:
        return not (self.missing or self.changed or self.unlisted or self.changed_inputs)


def write_manifest(
    path: str | Path,
    inputs: Iterable[str],
    results: Iterable[str],
    settings: Mapping[str, Any],
    seed: int,
) -> None:
    folder = Path(path).parent
    checksums = {}
    for file in _files(results):
        if (checksum := value_checksum(file)) is None:
            raise InputError(file, "the file is damaged or cut short", DAMAGED_CURE)
        checksums[_relative(file, folder)] = checksum
    manifest = {
        "format_version": FORMAT_VERSION,
        "versions": {"windyears": __version__, "python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        "seed": seed,
        "settings": settings,
        "inputs": {
            str(file) if file.is_absolute() else _relative(file, folder): _file_checksum(file)
            for file in _files(inputs)
        },
        "results": checksums,
    }
    write_text(path, json.dumps(manifest, indent=1, ensure_ascii=False) + "\n")


def verify(folder: str | Path) -> Verification:
    """Compare a results folder with its manifest."""
    folder = Path(folder)
    manifest = _read_manifest(folder / MANIFEST)
    found = Verification(checked=len(manifest["results"]))
    for name, checksum in manifest["results"].items():
        if not (folder / name).is_file():
            found.missing.append(name)
        elif value_checksum(folder / name) != checksum:
            found.changed.append(name)
    # `open_mfdataset` would take any file among the shards for one of them.
    for shards in {(folder / name).parent for name in manifest["results"]}:
        if shards.name == "scenarios":
            names = (_relative(file, folder) for file in sorted(shards.glob("*.nc")))
            found.unlisted += [name for name in names if name not in manifest["results"]]
    for name, checksum in manifest["inputs"].items():
        if not (file := Path(os.path.normpath(folder.absolute() / name))).is_file():
            found.absent_inputs.append(name)
        elif _file_checksum(file) != checksum:
            found.changed_inputs.append(name)
    return found


def value_checksum(path: Path) -> str | None:
    """SHA-256 of a NetCDF file's arrays, or of any other file's bytes. None if it is damaged."""
    if path.suffix != ".nc":
        return _file_checksum(path)
    digest = hashlib.sha256()
    try:
        with netCDF4.Dataset(path) as file:
            file.set_auto_maskandscale(False)
            for name, variable in sorted(file.variables.items()):
                digest.update(repr((name, variable.dimensions, variable.shape)).encode())
                for values in _pieces(variable):
                    if values.dtype.kind in "OU":
                        digest.update(json.dumps(values.tolist()).encode())
                    else:
                        digest.update(np.ascontiguousarray(values).data)
    except (OSError, RuntimeError):
        return None
    return digest.hexdigest()


def _pieces(variable: netCDF4.Variable) -> Iterator[np.ndarray]:
    if variable.size <= _VALUES_AT_ONCE:
        yield np.asarray(variable[...])
        return
    rows = max(1, _VALUES_AT_ONCE * len(variable) // variable.size)
    for first in range(0, len(variable), rows):
        yield variable[first : first + rows]


def _read_manifest(path: Path) -> dict[str, Any]:
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        check_format_version(path, manifest["format_version"])
    except OSError as error:
        cure = "Give a results folder, after running its study to the default target"
        raise InputError(path, "there is no manifest", cure) from error
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(path, "the manifest is damaged", DAMAGED_CURE) from error
    return manifest


def _file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _files(paths: Iterable[str]) -> Iterator[Path]:
    for path in sorted(set(map(Path, paths))):
        if path.is_dir():
            yield from sorted(file for file in path.rglob("[!.]*") if file.is_file())
        else:
            yield path


def _relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()
