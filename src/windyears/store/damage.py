"""Finding what a crash, a full disk or a bad copy has spoilt in a results folder."""

import json
from dataclasses import dataclass
from pathlib import Path

import netCDF4

from windyears.store.atomic import PARTIAL_SUFFIX
from windyears.store.manifest import MANIFEST, Verification, verify


@dataclass(frozen=True)
class Damage:
    # Half-written files, files that do not open, and results that differ from the manifest.
    spoilt: list[Path]
    inputs_changed: bool


def find_damage(results: Path) -> Damage:
    spoilt = set(results.rglob(f".*{PARTIAL_SUFFIX}"))
    spoilt |= {file for file in results.rglob("*") if not _opens(file)}
    has_manifest = (results / MANIFEST).exists() and results / MANIFEST not in spoilt
    found = verify(results) if has_manifest else Verification()
    inside = (file for file in map(results.joinpath, found.changed) if file.is_relative_to(results))
    spoilt |= {file for file in inside if ".." not in file.relative_to(results).parts}
    return Damage(sorted(spoilt), bool(found.changed_inputs))


def _opens(file: Path) -> bool:
    try:
        if file.suffix == ".nc":
            netCDF4.Dataset(file).close()
        elif file.suffix == ".json":
            json.loads(file.read_bytes())
    except (OSError, ValueError):
        return False
    return True
