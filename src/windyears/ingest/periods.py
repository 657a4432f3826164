"""The day, week, month or year that each of a record's stamps lies in."""

import numpy as np


def periods_of(times: np.ndarray, unit: str) -> tuple[np.ndarray, np.ndarray]:
    """The periods that hold any of these sorted stamps, and (stamp,) each one's place among them.

    It is `np.unique(times.astype("datetime64[unit]"), return_inverse=True)`, but works out the
    calendar for each period instead of each stamp, which is far faster.
    """
    dtype = f"datetime64[{unit}]"
    if not len(times):
        return np.zeros(0, dtype), np.zeros(0, int)
    periods = np.arange(times[0].astype(dtype), times[-1].astype(dtype) + 1)
    counts = np.diff(np.searchsorted(times, periods.astype(times.dtype)), append=len(times))
    held = counts > 0
    return periods[held], np.repeat(np.arange(held.sum()), counts[held])
