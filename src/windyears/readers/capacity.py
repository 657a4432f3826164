"""A dated table of installed capacity."""

from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.installed import CapacityTable
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables import read_frame
from windyears.readers.tables.names import find_column
from windyears.readers.tables.power_units import FACTORS, is_energy, unit_in_name
from windyears.readers.tables.reading import listed


def read_capacity(
    path: str | Path, options: CapacityTable, key: str
) -> tuple[pd.Series, list[str]]:
    """MW by rising date, and warnings. Dates are taken as written, on the study's clock."""
    frame = read_frame([path], options, key)
    warnings = frame.attrs["warnings"]
    names = [name for name in frame if frame[name].dtype.kind == "f" and name not in options.where]
    place = find_column(options.column, names) if options.column else None
    if place is None and (options.column or len(names) != 1):
        cause = f"no column of numbers is named {options.column!r}"
        cause = cause if options.column else "it has not just one column of numbers"
        raise InputError(path, cause, f"Set `{key}.column` to one of {listed(names, 30)}")
    name = names[place or 0]
    unit = options.unit or unit_in_name(name)
    if not unit:
        warnings.append(
            message(
                "{name!r} states no unit, so it was read as MW. Set `{key}.unit`.",
                name=name,
                key=key,
            )
        )
    megawatts = frame[name].dropna().sort_index() * FACTORS[unit or "MW"]
    if is_energy(unit or "") or (megawatts < 0).any() or not (megawatts > 0).any():
        cause = f"{name!r} is not a capacity: it is energy, negative or never above zero"
        raise InputError(path, cause, f"Check `{key}.column`")
    by_date = megawatts.groupby(level=0)
    if (differ := by_date.nunique() > 1).any():
        cause = f"{np.datetime64(differ.idxmax(), 'D')} has several capacities"
        raise InputError(path, cause, f"Give the fleet's total, or pick rows with `{key}.where`")
    return by_date.first(), warnings
