"""The installed capacity in each hour of a record."""

from collections.abc import Sequence

import numpy as np

from windyears.config.installed import CapacityTable
from windyears.config.paths import only_file
from windyears.config.series import Series
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.capacity import read_capacity

# A judgement: a regular table has run out when the record goes on for this many of its steps.
_STEPS_BEYOND = 3


def installed_by_hour(
    times: np.ndarray, options: Series, key: str, files: Sequence[str]
) -> tuple[np.ndarray, list[str]]:
    """(hour,) MW from a dated `installed`, NaN before its first date or at 0; and warnings.

    Args:
        times: (hour,) datetime64[h] on the study's clock.
        files: Those that the path of `installed` matched, if it has one.
    """
    key, given, warnings = f"{key}.installed", options.installed, list[str]()
    if isinstance(given, CapacityTable):
        table, warnings = read_capacity(only_file(files, key), given, key)
        dates, megawatts = table.index.to_numpy(), table.to_numpy()
    else:
        assert isinstance(given, dict)
        dates, megawatts = np.array(list(given), "datetime64[D]"), np.array(list(given.values()))
    dates = dates.astype("datetime64[h]")
    if options.installed_change == "linear":
        capacity = np.interp(times.astype(float), dates.astype(float), megawatts)
    else:
        capacity = megawatts[np.searchsorted(dates, times, "right") - 1]
    known = (times >= dates[0]) & (capacity > 0)
    first, last = dates[[0, -1]].astype("datetime64[D]")
    if not known.any():
        cause = f"it gives no capacity for any hour from {times[0]} to {times[-1]}"
        raise InputError(key, cause, "Add a date at or before the record's start")
    # A change of clock leaves a few hours before the first date.
    if (~known).sum() > 24:
        warnings.append(
            message(
                "`installed` begins on {first}, and gives no capacity for {count:,} hours of "
                "the record. They are left out.",
                first=first,
                count=(~known).sum(),
            )
        )
    if len(dates) > _STEPS_BEYOND and times[-1] - dates[-1] > _STEPS_BEYOND * np.diff(dates).max():
        warnings.append(
            message(
                "`installed` ends on {last}, and its last value was held until {time}. If the "
                "fleet grew, add the later dates.",
                last=last,
                time=times[-1].astype("datetime64[D]"),
            )
        )
    return np.where(known, capacity, np.nan), warnings
