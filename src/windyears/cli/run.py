"""`windyears run`: the packaged workflow, in the study's folder."""

import argparse
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from windyears.config.load import read_yaml
from windyears.config.paths import workflow_root
from windyears.errors import ERROR_PREFIX


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, help="the study's YAML file")
    parser.add_argument("--cores", "-c", default="all", help="cores to use (default: all)")
    parser.epilog = "Other arguments, such as a target or --dry-run, go to Snakemake."
    parser.set_defaults(snakemake_arguments=[])


def run(arguments: argparse.Namespace) -> None:
    sys.exit(run_snakemake(arguments.study, arguments.cores, arguments.snakemake_arguments))


def run_snakemake(study: Path, cores: str, others: Sequence[str]) -> int:
    """Pass Snakemake's messages on; after one of our errors, that line is the last."""
    read_yaml(study)
    study = study.absolute()
    command = [
        *(sys.executable, "-m", "snakemake"),
        *("--snakefile", str(workflow_root() / "Snakefile")),
        *("--configfile", str(study), "--directory", str(study.parent)),
        *("--cores", cores, *others),
    ]
    error = None
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as process:
        for line in process.stderr or ():
            if error is None:
                sys.stderr.write(line)
                error = line if line.startswith(ERROR_PREFIX) else None
    return process.returncode
