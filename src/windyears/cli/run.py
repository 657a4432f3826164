"""`windyears run`: the packaged workflow, in the study's folder."""

import argparse
import signal
import subprocess
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from windyears.config.load import read_yaml
from windyears.config.paths import workflow_root
from windyears.errors import ERROR_PREFIX, InputError
from windyears.flow.ending import where_results_are
from windyears.flow.interpreter import interpreter_for_shell


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, help="the study's YAML file")
    parser.add_argument("--cores", "-c", help="cores to use (default: all)")
    parser.add_argument(
        "--directory", "-d", type=Path, help="where results/ goes (default: the study's folder)"
    )
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to SLURM")
    parser.epilog = "Other arguments, such as a target or --dry-run, go to Snakemake."
    parser.set_defaults(snakemake_arguments=[])


def run(arguments: argparse.Namespace) -> None:
    sys.exit(run_snakemake(arguments, arguments.snakemake_arguments))


def run_snakemake(arguments: argparse.Namespace, others: Sequence[str]) -> int:
    """Pass Snakemake's messages on. After one of our errors, that line is the last."""
    read_yaml(arguments.study)
    folder = (arguments.directory or arguments.study.parent).absolute()
    command = [
        *(interpreter_for_shell(), "-m", "snakemake"),
        *("--configfile", str(arguments.study.absolute()), *_where_jobs_run(arguments)),
        *("--snakefile", str(workflow_root() / "Snakefile"), "--directory", str(folder), *others),
    ]
    keep_going = bool({"-k", "--keep-going", "--verbose"} & set(others)) or arguments.slurm
    failed = idle = False
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as process:
        # Snakemake must outlive an interruption to unlock the folder. Ctrl-C reaches it directly.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        for line in process.stderr or ():
            if line.startswith("LockException"):
                cure = "Wait for it; if it was killed, run `windyears repair` on the study"
                line = (
                    f"{ERROR_PREFIX}{InputError(folder, 'another run holds this folder', cure)}\n"
                )
            if keep_going or not failed:
                sys.stderr.write(line)
            failed |= line.startswith(ERROR_PREFIX)
            idle |= line.startswith("Nothing to be done")
    if idle and not process.returncode:
        print(where_results_are(folder), file=sys.stderr)
    return process.returncode


def _where_jobs_run(arguments: argparse.Namespace) -> list[str]:
    if not arguments.slurm:
        return ["--cores", arguments.cores or "all"]
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("--slurm", "the executor is not installed", "Install the `slurm` extra")
    cores = ["--cores", arguments.cores] if arguments.cores else []
    return ["--profile", str(workflow_root() / "profiles" / "slurm"), *cores]
