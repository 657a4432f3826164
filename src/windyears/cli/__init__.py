"""The `windyears` command."""

import argparse
import importlib
import os
import sys
from collections.abc import Iterable, Sequence

from windyears import __version__
from windyears.errors import ERROR_PREFIX, WARNING_PREFIX, InputError, one_line

# Each is a module here with `add_arguments(parser)` and `run(arguments)`, imported only if chosen.
COMMANDS = {
    "init": "write a runnable study to a folder: the example, or one of your own site",
    "run": "run a study",
    "inspect": "say what a file of wind or power holds and how it is read",
    "adherence": "test and compare scenarios from any generator",
    "genx": "write a GenX case on the weighted days, from your own case",
    "nowcast": "issue one real-time power forecast",
    "verify": "check a results folder against its manifest",
    "repair": "finish a study after a crash, remaking damaged results",
}


def main(argv: Sequence[str] | None = None) -> None:
    try:
        arguments = _parse(list(sys.argv[1:] if argv is None else argv))
        arguments.run(arguments)
    except InputError as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        sys.exit(1)
    except BrokenPipeError:
        # The reader, such as `head`, has enough; keep Python from complaining as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        sys.exit(130)


def print_warnings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(WARNING_PREFIX + one_line(sentence), file=sys.stderr)


def _parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="windyears", description="Synthetic hourly wind years.")
    parser.add_argument("--version", action="version", version=f"windyears {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = importlib.import_module(f"windyears.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments, others = parser.parse_known_args(words)
    if "snakemake_arguments" in arguments:
        arguments.snakemake_arguments = others
    elif others:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    return arguments
