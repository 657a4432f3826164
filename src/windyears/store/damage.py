"""Finding what a crash, a full disk or a bad copy has spoilt in a results folder."""

import json
from pathlib import Path

import netCDF4

from windyears.store.atomic import PARTIAL_SUFFIX
from windyears.store.manifest import MANIFEST, verify


def spoilt_files(results: Path) -> list[Path]:
    """Half-written files, files that do not open, and results that differ from the manifest."""
    spoilt = set(results.rglob(f".*{PARTIAL_SUFFIX}"))
    spoilt |= {file for file in results.rglob("*") if not _opens(file)}
    if (results / MANIFEST).exists() and results / MANIFEST not in spoilt:
        spoilt |= {results / name for name in verify(results).changed}
    return sorted(file for file in spoilt if file.resolve().is_relative_to(results.resolve()))


def _opens(file: Path) -> bool:
    try:
        if file.suffix == ".nc":
            netCDF4.Dataset(file).close()
        elif file.suffix == ".json":
            json.loads(file.read_bytes())
    except (OSError, ValueError):
        return False
    return True
