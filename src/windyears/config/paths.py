"""Finding the files that a study names, and the workflow's own."""

import glob
import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from windyears.errors import InputError

PACKAGE = Path(__file__).parent.parent


def workflow_root() -> Path:
    """The folder of the Snakefile: inside the package when installed, else the checkout."""
    packaged = PACKAGE / "_workflow"
    return packaged if (packaged / "Snakefile").exists() else PACKAGE.parent.parent


def find_files(patterns: str | Sequence[str], key: str, folders: Sequence[Path]) -> list[Path]:
    """The files of each path or glob, from the first of `folders` that has any.

    `resources/...` falls back on the example data that ships with the workflow.
    """
    found: list[Path] = []
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        shipped = [workflow_root()] if pattern.startswith("resources/") else []
        matches = next(filter(None, (_match(pattern, one) for one in [*folders, *shipped])), None)
        if not matches:
            cause = f"no file matches {pattern!r} in {folders[0]}"
            raise InputError(key, cause, "Correct the path: it starts from the study's folder")
        found += matches
    return list(dict.fromkeys(found))


def only_file(found: Sequence[str], key: str) -> str:
    """The file of a setting that takes just one."""
    if len(found) > 1:
        raise InputError(key, f"{len(found)} files match", "Name one")
    return found[0]


def folder_name(name: str) -> str:
    """A name that is safe as one folder: itself if it is plain, else a likeness and a hash."""
    if re.fullmatch(r"\w([\w .-]{0,58}\w)?", name):
        return name
    likeness = re.sub(r"\W+", "_", name).strip("_")[:40] or "site"
    return f"{likeness}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def with_home(pattern: str) -> Path:
    """With a leading `~` expanded. Path's own method fails on a name such as `~$mast.xlsx`."""
    return Path(os.path.expanduser(pattern))  # noqa: PTH111


def _match(pattern: str, folder: Path) -> list[Path]:
    expanded = with_home(pattern)
    if (folder / expanded).is_file():
        return [folder / expanded]
    names = glob.glob(str(expanded), root_dir=folder, recursive=True)  # noqa: PTH207
    return sorted(folder / name for name in names if (folder / name).is_file())
