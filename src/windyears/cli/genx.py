"""`windyears genx`: a new GenX case on the weighted days, from the user's own."""

import argparse
from pathlib import Path

from windyears.cli import print_warnings
from windyears.config.generation import MODELS
from windyears.errors import InputError
from windyears.export.genx_case import write_case
from windyears.store.locate import find_export


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, help="your case of one whole year; it is only read")
    parser.add_argument("new", type=Path, help="the folder to write, which must not exist")
    parser.add_argument(
        "--results", type=Path, default=Path(), help="the study's results (default: here)"
    )
    parser.add_argument("--model", choices=MODELS, help="by default analog")
    parser.add_argument(
        "--resource",
        action="append",
        default=[],
        metavar="PLANT=NAME",
        help="give a plant's availability to the case's resource NAME; may be repeated",
    )
    parser.add_argument(
        "--study-demand", action="store_true", help="use the study's demand in place of the case's"
    )


def run(arguments: argparse.Namespace) -> None:
    pairs = [given.rpartition("=") for given in arguments.resource]
    names = {plant: name for plant, _, name in pairs if plant and name}
    if len(names) < len(pairs):
        raise InputError("--resource", "it is not PLANT=NAME, or a plant comes twice", "Correct it")
    export = find_export(arguments.results, "genx", arguments.model)
    print_warnings(write_case(arguments.case, arguments.new, export, names, arguments.study_demand))
    whose = "the study's demand" if arguments.study_demand else "the case's own demand"
    print(f"Wrote {arguments.new}: {export.parents[1].name}'s weighted days, with {whose}.")
