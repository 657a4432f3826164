"""Fingerprints of library code, so that an edit reruns just the jobs that use it."""

import hashlib
import re
from functools import cache
from pathlib import Path

from windyears.config.paths import PACKAGE

_IMPORT = re.compile(r"^\s*from windyears\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
# Settings reach a job as params, and the glue changes no result.
_IGNORED = ("config", "flow", "errors")


def fingerprint(*modules: str) -> str:
    """A hash of these modules or whole packages, and of all that they import from the library."""
    waiting = [file for module in modules for file in _files_of(module)]
    seen: set[Path] = set()
    while waiting:
        if (file := waiting.pop()) not in seen:
            seen.add(file)
            waiting += _imported_by(file)
    digest = hashlib.sha256()
    for file in sorted(seen):
        digest.update(_source(file).encode())
    return digest.hexdigest()[:16]


def _files_of(module: str) -> list[Path]:
    place = PACKAGE.joinpath(*module.split("."))
    return list(place.rglob("*.py")) if place.is_dir() else [place.with_suffix(".py")]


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
