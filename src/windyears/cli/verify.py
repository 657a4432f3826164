"""`windyears verify`: does a results folder still match its manifest?"""

import argparse
import sys
from pathlib import Path

from windyears.errors import one_line
from windyears.store.manifest import verify


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        type=Path,
        nargs="?",
        default=Path(),
        help="a results folder, or the study or folder beside it (default: here)",
    )


def run(arguments: argparse.Namespace) -> None:
    folder = arguments.folder.parent if arguments.folder.is_file() else arguments.folder
    if (folder / "results").is_dir():
        folder /= "results"
    found = verify(folder)
    for label, names in (
        ("missing", found.missing),
        ("changed or damaged", found.changed),
        ("not a shard of this study, so move it away", found.unlisted),
        ("input changed since the run", found.changed_inputs),
        ("input not here, so not checked", found.absent_inputs),
    ):
        for name in names:
            print(one_line(f"{label}: {name}"))
    if found.matches:
        print(f"All {found.checked} results in {folder} match the manifest.")
        return
    print(f"{folder} does not match its manifest. `windyears repair` on the study mends it.")
    sys.exit(1)
