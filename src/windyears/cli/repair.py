"""`windyears repair`: after any fault, finish with the results of a clean run."""

import argparse
import contextlib
import io
import sys
from collections.abc import Sequence

from windyears.cli.run import add_arguments, run_snakemake, working_folder
from windyears.config.load import load_study
from windyears.config.paths import find_files
from windyears.errors import one_line
from windyears.flow.inputs import find_study_files
from windyears.store.damage import find_damage

__all__ = ["add_arguments", "run"]


def run(arguments: argparse.Namespace) -> None:
    folder, others = working_folder(arguments), arguments.snakemake_arguments
    folders = [arguments.study.absolute().parent, folder]
    inputs = find_study_files(
        load_study(arguments.study),
        lambda paths, key: list(map(str, find_files(paths, key, folders))),
    )
    spoilt = find_damage(folder / "results", arguments.study, inputs.every)
    if _runs_nothing(others):
        for file in spoilt:
            print(one_line(f"Would remove {file}"), flush=True)
    else:
        if status := run_snakemake(arguments, ["--unlock", "--quiet", "all"]):
            sys.exit(status)
        for file in spoilt:
            print(one_line(f"Removing {file}"), flush=True)
            file.unlink(missing_ok=True)
    sys.exit(run_snakemake(arguments, [*others, "--rerun-incomplete"]))


def _runs_nothing(words: Sequence[str]) -> bool:
    # Imported here because it takes a second, which `windyears repair --help` need not wait.
    from snakemake.cli import parse_args

    from windyears.flow.launch import runs_nothing

    # Its note on which profile it uses would come again from the run itself.
    with contextlib.redirect_stderr(io.StringIO()), contextlib.suppress(SystemExit):
        return runs_nothing(parse_args(list(words))[1])
    # The run will say what is wrong with the arguments, and nothing is to be removed before.
    return True
