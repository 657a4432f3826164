"""`windyears init`: a runnable study to start from."""

import argparse
import shlex
from pathlib import Path
from typing import Any

from windyears.cli.reading_flags import PLACE, SETTINGS, flag
from windyears.config.paths import workflow_root
from windyears.config.reanalysis import Reanalysis
from windyears.config.table import TableOptions, Tower
from windyears.errors import InputError, one_line
from windyears.store.atomic import atomic_path

_EXAMPLE_DATA = "resources/la-haute-borne"
_SCHEMA = "study.schema.json"
# Editors that use the YAML language server complete and check keys from this file.
_SCHEMA_LINE = f"# yaml-language-server: $schema=./{_SCHEMA}\n"
_RECORDS: dict[str, tuple[type[TableOptions], str]] = {
    "reanalysis": (Reanalysis, "the long hourly record; without it ERA5 is downloaded"),
    "tower": (Tower, "the wind measured at the site, if any"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="where to write study.yaml")
    add = parser.add_argument_group("your own site, in place of the example").add_argument
    for name, unit in PLACE.items():
        add(flag(name), type=float, metavar="DEG", help=f"{unit}, for a grid or a download")
    for record, (model, meaning) in _RECORDS.items():
        add(flag(record), action="extend", nargs="+", metavar="FILE", help=meaning)
        for name, keywords in SETTINGS.items():
            if name in model.model_fields:
                hidden: dict[str, Any] = {**keywords, "help": argparse.SUPPRESS}
                add(flag(f"{record}_{name}"), **hidden)
    add("--name", help="the site's name (default: the folder's)")
    add("--hub-height", type=float, metavar="M", help="of the scenarios (default: the data's)")
    add(
        "--utc-offset",
        type=int,
        metavar="H",
        help="the study's clock, where days begin (default: --tower-utc-offset, or else 0)",
    )
    add(
        "--years",
        type=int,
        nargs=2,
        metavar=("FIRST", "LAST"),
        help="of the reanalysis (default: all of its files, or the last 30 to download)",
    )
    parser.epilog = (
        "To say how a file is read, put --tower- or --reanalysis- before a flag of `windyears "
        "inspect`, as in --tower-utc-offset -3 or --reanalysis-column ws100."
    )


def run(arguments: argparse.Namespace) -> None:
    root, folder = workflow_root(), arguments.folder
    given = {name for name, value in vars(arguments).items() if value is not None}
    files = {_SCHEMA: (root / "config" / "schema.json").read_bytes()}
    if given - {"command", "run", "folder"}:
        # Imported here because the readers take a second, which the example need not wait.
        from windyears.cli.init_site import own_study

        text, data = own_study(arguments), ""
    else:
        example = sorted(file for file in (root / _EXAMPLE_DATA).iterdir() if file.is_file())
        files |= {f"{_EXAMPLE_DATA}/{file.name}": file.read_bytes() for file in example}
        text, data = (root / "config" / "config.yaml").read_text("utf-8"), " and the example data"
    files["study.yaml"] = (_SCHEMA_LINE + text).encode()
    _write(folder, files)
    study = folder / "study.yaml"
    print(one_line(f"Wrote {study}{data}. Run it with:"))
    word = f"./{study}" if str(study).startswith("-") else str(study)
    print(one_line(f"  windyears run {shlex.quote(word)} --cores 2"))


def _write(folder: Path, files: dict[str, bytes]) -> None:
    try:
        for name, content in reversed(files.items()):
            if (folder / name).exists() and (folder / name).read_bytes() != content:
                cause = "this file exists already, and would be lost"
                raise InputError(folder / name, cause, "Choose another folder")
        for name, content in files.items():
            if not (folder / name).exists():
                with atomic_path(folder / name) as partial:
                    partial.write_bytes(content)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError(folder, cause, "Choose another folder") from error
