"""`windyears init`: a runnable study to start from."""

import argparse
import filecmp
import shlex
import shutil
from pathlib import Path

from windyears.config.paths import workflow_root
from windyears.errors import InputError
from windyears.store.atomic import atomic_path

_EXAMPLE_DATA = "resources/la-haute-borne"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, help="where to write study.yaml and the example data")


def run(arguments: argparse.Namespace) -> None:
    root, study = workflow_root(), arguments.folder / "study.yaml"
    data = sorted(file for file in (root / _EXAMPLE_DATA).iterdir() if file.is_file())
    copies = {file: arguments.folder / file.relative_to(root) for file in data}
    copies[root / "config" / "config.yaml"] = study
    try:
        for source, target in copies.items():
            if target.exists() and not filecmp.cmp(source, target, shallow=False):
                cause = "this file exists already, and would be lost"
                raise InputError(target, cause, "Choose another folder")
        for source, target in copies.items():
            if not target.exists():
                with atomic_path(target) as partial:
                    shutil.copyfile(source, partial)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError(arguments.folder, cause, "Choose another folder") from error
    print(f"Wrote {study} and the example data. Run it with:")
    print(f"  windyears run {shlex.quote(str(study))} --cores 2")
