"""The flags that say how a file is read, which `inspect` and `init` share."""

import argparse
from pathlib import Path
from typing import Any, get_args

from windyears.config.paths import find_files
from windyears.config.table import PowerUnit
from windyears.errors import InputError

# Each flag is the setting of the same name.
SETTINGS: dict[str, dict[str, Any]] = {
    "column": {"metavar": "C", "help": "the column of speed or power, when there are several"},
    "utc_offset": {"metavar": "H", "type": float, "help": "hours that the file is ahead of UTC"},
    "time_zone": {"metavar": "ZONE", "help": "for daylight saving, such as America/Sao_Paulo"},
    "height": {"metavar": "M", "type": float, "help": "metres above ground of the speed"},
    "unit": {
        "choices": ["m/s", "km/h", "knots", "mph", *get_args(PowerUnit)],
        "help": "the unit of the speed, or of the power or energy",
    },
    "direction_column": {"metavar": "C", "help": "the direction column"},
    "time_column": {"metavar": "C", "action": "append", "help": "repeat it for date, then time"},
    "date_order": {"choices": ["dmy", "mdy", "ymd"], "help": "the order of day, month and year"},
    "stamps": {"choices": ["start", "middle", "end"], "help": "a stamp's place in its interval"},
    "step_minutes": {"metavar": "N", "type": float, "help": "the length of a record's interval"},
    "flags": {"metavar": "C", "nargs": "*", "help": "status columns that drop rows, or none"},
    "missing": {"metavar": "CODE", "action": "append", "help": "a code for a missing value"},
    "where": {"metavar": "C=VALUE", "action": "append", "help": "keep the rows with this value"},
    "sheet": {"metavar": "NAME", "action": "append", "help": "the sheet of a workbook"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark, . or ,"},
    "encoding": {"metavar": "NAME", "help": "the text's encoding, such as cp850"},
    "interpolation": {"choices": ["bilinear", "nearest"], "help": "between a grid's nodes"},
}
PLACE = {"latitude": "degrees north", "longitude": "degrees east"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def given_settings(arguments: argparse.Namespace, prefix: str = "") -> dict[str, Any]:
    """The settings whose flags were given, each flag's name following `prefix`."""
    values = {name: getattr(arguments, prefix + name, None) for name in SETTINGS}
    given = {name: value for name, value in values.items() if value is not None}
    if "where" in given:
        if not all("=" in one for one in given["where"]):
            cause = "it needs a column and a value"
            raise InputError(flag(f"{prefix}where"), cause, "Write it as turbine=T07")
        given["where"] = dict(one.split("=", 1) for one in given["where"])
    return given


def named_files(patterns: list[str]) -> list[Path]:
    """The files of these paths and globs, from the working directory."""
    found = []
    for pattern in patterns:
        if Path(pattern).is_dir():
            cure = f"Name its files, such as '{Path(pattern) / '*.csv'}'"
            raise InputError(pattern, "this is a folder", cure)
        try:
            found += find_files(pattern, pattern, [Path()])
        except InputError as error:
            raise InputError(pattern, "there is no such file", "Check the path") from error
    return list(dict.fromkeys(found))
