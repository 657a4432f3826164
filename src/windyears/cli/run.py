"""`windyears run`: the packaged workflow, in the study's folder."""

import argparse
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from windyears.cli.watch import Watcher
from windyears.config.paths import workflow_root
from windyears.config.yaml_file import parse_yaml, read_text
from windyears.errors import InputError
from windyears.flow.interpreter import check_platform, interpreter_for_shell
from windyears.flow.study_file import pointer_to


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, help="the study's YAML file")
    parser.add_argument("--cores", "-c", help="cores to use (default: all)")
    parser.add_argument(
        "--directory", "-d", type=Path, help="where results/ goes (default: the study's folder)"
    )
    parser.add_argument("--slurm", action="store_true", help="submit the jobs to SLURM")
    parser.add_argument(
        "--verbose",
        action="count",
        default=0,
        help="show Snakemake's own output in place of the progress bar; twice, its debugging too",
    )
    parser.epilog = "Other arguments, such as a target or --dry-run, go to Snakemake."
    parser.set_defaults(snakemake_arguments=[])


def run(arguments: argparse.Namespace) -> None:
    sys.exit(run_snakemake(arguments, arguments.snakemake_arguments))


def run_snakemake(arguments: argparse.Namespace, others: Sequence[str]) -> int:
    """Run Snakemake to its end, show how it goes, and return its exit status."""
    check_platform()
    study, folder = arguments.study.absolute(), working_folder(arguments)
    text, encoding = read_text(arguments.study)
    parse_yaml(text, arguments.study)
    _check_writable(folder)
    configfile = study if encoding == "utf-8" else pointer_to(study, folder)
    command = [
        *(interpreter_for_shell(), "-m"),
        "snakemake" if arguments.verbose else "windyears.flow.launch",
        *["--verbose"] * (arguments.verbose > 1),
        *("--configfile", str(configfile), *_where_jobs_run(arguments)),
        *("--snakefile", str(workflow_root() / "Snakefile"), "--directory", str(folder), *others),
    ]
    keep_going = bool({"-k", "--keep-going"} & set(others) or arguments.verbose or arguments.slurm)
    return _follow(command, Watcher(folder, keep_going))


def _follow(command: Sequence[str], watcher: Watcher) -> int:
    def on_interruption(*_: object) -> None:
        watcher.is_interrupted = True

    # Snakemake must outlive an interruption to unlock the folder. Ctrl-C reaches it directly.
    usual = signal.signal(signal.SIGINT, on_interruption)
    try:
        with subprocess.Popen(
            command, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        ) as process:
            signal.signal(signal.SIGTERM, lambda *_: process.terminate())
            for line in process.stderr or ():
                watcher.read(line)
    finally:
        watcher.display.stop()
        signal.signal(signal.SIGINT, usual)
    watcher.finish(process.returncode)
    if watcher.is_interrupted and process.returncode:
        return 128 + signal.SIGINT
    return process.returncode


def working_folder(arguments: argparse.Namespace) -> Path:
    """The folder that holds `results/`."""
    return Path(arguments.directory or arguments.study.parent).absolute()


def _check_writable(folder: Path) -> None:
    for place in (folder, folder / ".snakemake", folder / "results"):
        try:
            if place == folder or place.exists():
                place.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=place).close()
        except OSError as error:
            cause = f"nothing can be written here ({error.strerror})"
            raise InputError(place, cause, "Choose another folder with `--directory`") from error


def _where_jobs_run(arguments: argparse.Namespace) -> list[str]:
    if not arguments.slurm:
        return ["--cores", arguments.cores or "all"]
    if not find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("--slurm", "the executor is not installed", "Install the `slurm` extra")
    cores = ["--cores", arguments.cores] if arguments.cores else []
    return ["--profile", str(workflow_root() / "profiles" / "slurm"), *cores]
