"""`windyears nowcast`: one real-time power forecast, for a scheduler to call."""

import argparse
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from windyears.cli import print_warnings
from windyears.config.load import load_study
from windyears.config.paths import find_files
from windyears.errors import InputError
from windyears.forecast.realtime.nowcast import nowcast
from windyears.forecast.realtime.readers.power_records import read_records
from windyears.store.tables import write_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", type=Path, help="the study's YAML file, with `forecast` settings")
    parser.add_argument(
        "--at", metavar="TIME", help="issue as of this time, UTC unless it says (default: now)"
    )
    parser.add_argument(
        "--output",
        type=Path,
        metavar="FILE",
        help="the CSV file to replace (default: results/nowcast/forecast.csv beside the study)",
    )


def run(arguments: argparse.Namespace) -> None:
    settings, folder = load_study(arguments.study).forecast, arguments.study.absolute().parent
    if settings is None:
        cure = "Add `forecast:` with `measured` and `power_forecasts`"
        raise InputError(arguments.study, "it has no forecast settings", cure)
    when = _moment(arguments.at)
    output = arguments.output or folder / "results" / "nowcast" / "forecast.csv"
    files = {
        key: find_files(table.path, f"{key}.path", [folder, Path.cwd()])
        for key, table in settings.tables.items()
    }
    if output.resolve() in {file.resolve() for found in files.values() for file in found}:
        raise InputError(output, "this is one of the input files", "Choose another `--output`")
    issued = nowcast(read_records(settings, files), settings, when, arguments.at is not None)
    try:
        write_table(output, issued.table)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError(output, cause, "Choose another `--output`") from error
    print_warnings(issued.warnings)
    points = issued.table.loc[issued.table["kind"] == "point", "point"].nunique()
    print(f"Issued as of {issued.issue_time} UTC for {points} point(s): {output}")


def _moment(text: str | None) -> np.datetime64:
    try:
        moment = datetime.now(UTC) if text is None else datetime.fromisoformat(text)
    except ValueError as error:
        raise InputError(
            "--at", f"{text!r} is not a time", "Write it as 2023-02-08T12:30"
        ) from error
    return np.datetime64(
        moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment, "m"
    )
