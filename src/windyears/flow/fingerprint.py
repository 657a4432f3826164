"""Fingerprints of library code, so that an edit reruns just the jobs that use it."""

import hashlib
import re
from functools import cache
from pathlib import Path

from windyears.config.paths import PACKAGE, workflow_root

_IMPORT = re.compile(r"^\s*from windyears\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
# Settings reach a job as params, and the glue changes no result.
_IGNORED = ("config", "flow", "errors")


def fingerprint(script: str, *packages: str) -> str:
    """A hash of all that a script imports from the library, and of `packages` it loads by name."""
    waiting = [*_imported_by(workflow_root() / "workflow" / "scripts" / script)]
    waiting += [
        file for one in packages for file in PACKAGE.joinpath(*one.split(".")).rglob("*.py")
    ]
    seen: set[Path] = set()
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _imported_by(file)
    digest = hashlib.sha256()
    for file in sorted(seen):
        digest.update(_source(file).encode())
    return digest.hexdigest()[:16]


@cache
def _source(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _imported_by(file: Path) -> list[Path]:
    files = []
    for module, names in _IMPORT.findall(_source(file)):
        if module.split(".")[0] not in _IGNORED:
            place = PACKAGE.joinpath(*module.split("."))
            members = [place / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)]]
            files += [one for one in [place.with_suffix(".py"), *members] if one.is_file()]
    return files
