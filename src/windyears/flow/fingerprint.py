"""Fingerprints of library code, so that an edit reruns just the jobs that use it."""

import hashlib
import re
from functools import cache
from pathlib import Path

from windyears.config.paths import PACKAGE, workflow_root
from windyears.language import CATALOGUES

_IMPORT = re.compile(r"^\s*from windyears\.([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
# The glue and the messages change no result.
_IGNORED = ("flow", "errors")
# Strings, comments and brackets: enough of Python's grammar to tell a docstring from a value.
_TOKEN = re.compile(
    r"""(?P<text>\"\"\"(?:[^\\]|\\.)*?\"\"\"|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
    r"|(?P<comment>#[^\n]*)|(?P<open>[(\[{])|(?P<close>[)\]}])",
    re.DOTALL,
)


@cache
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
    if PACKAGE / "report" / "section.py" in seen:
        # Stages mark their messages too, but only a job that writes a section translates them.
        for catalogue in CATALOGUES.values():
            digest.update(catalogue.read_bytes())
    return digest.hexdigest()[:16]


@cache
def _source(file: Path) -> str:
    return without_prose(file.read_text(encoding="utf-8"))


def without_prose(source: str) -> str:
    """Python source without its comments, docstrings and blank lines.

    Every start of Snakemake reads most of the library, and `ast` or `tokenize` would add a second.
    """
    depth = 0

    def kept(token: re.Match[str]) -> str:
        nonlocal depth
        depth += (token.lastgroup == "open") - (token.lastgroup == "close")
        if not depth and token[0].startswith('"""'):
            before = source[source.rfind("\n", 0, token.start()) + 1 : token.start()]
            return token[0] if before.strip() else ""
        return "" if token.lastgroup == "comment" else token[0]

    lines = _TOKEN.sub(kept, source).splitlines()
    return "\n".join(line.rstrip() for line in lines if line.strip())


@cache
def _imported_by(file: Path) -> list[Path]:
    files = []
    for module, names in _IMPORT.findall(_source(file)):
        if module.split(".")[0] not in _IGNORED:
            place = PACKAGE.joinpath(*module.split("."))
            members = [place / f"{name}.py" for name in ["__init__", *re.findall(r"\w+", names)]]
            files += [one for one in [place.with_suffix(".py"), *members] if one.is_file()]
    return files
