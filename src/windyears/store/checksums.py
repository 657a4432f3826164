"""SHA-256 of files, and of the values in them."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

# A judgement of speed: pieces of 1 MB stay in the processor's cache, and reuse their memory.
_VALUES_AT_ONCE = 1 << 18


def file_checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def value_checksum(path: Path) -> str | None:
    """SHA-256 of a NetCDF file's arrays, or of any other file's bytes. None if it is damaged."""
    if path.suffix != ".nc":
        return file_checksum(path)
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
