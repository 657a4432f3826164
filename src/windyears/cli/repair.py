"""`windyears repair`: after any fault, finish with the results of a clean run."""

import argparse
import sys
from pathlib import Path

from windyears.cli.run import add_arguments, run_snakemake
from windyears.config.load import load_study
from windyears.errors import one_line
from windyears.store.damage import find_damage

__all__ = ["add_arguments", "run"]


def run(arguments: argparse.Namespace) -> None:
    load_study(arguments.study)
    results: Path = (arguments.directory or arguments.study.parent) / "results"
    damage = find_damage(results)
    # Snakemake goes by dates, and misses an input that was replaced by an older file.
    others = [*arguments.snakemake_arguments, *(["--forceall"] if damage.inputs_changed else [])]
    if {"-n", "--dry-run", "--dryrun"} & set(others):
        print(*(one_line(f"Would remove {file}") for file in damage.spoilt), sep="\n")
    else:
        for file in damage.spoilt:
            print(one_line(f"Removing {file}"), flush=True)
            file.unlink(missing_ok=True)
        if status := run_snakemake(arguments, ["--unlock", "--quiet", "all"]):
            sys.exit(status)
    sys.exit(run_snakemake(arguments, [*others, "--rerun-incomplete"]))
