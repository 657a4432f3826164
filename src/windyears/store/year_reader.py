"""Reading years by number, many times over, from shards that stay open."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from windyears.store.bundle import open_stored
from windyears.store.years import History, read_profiles

# A judgement: far below any system's limit on open files.
_MOST_OPEN_SHARDS = 16


@contextmanager
def year_reader(
    shards: Sequence[str | Path], history: History | None = None
) -> Iterator[Callable[[int | np.ndarray], np.ndarray]]:
    """Yield a function from a year's number to its (profile, 8760): speeds, then series.

    From an array of scenario numbers, it gives (year, profile, 8760). Those in a row are read at
    once, which is several times as fast for a few sites.

    Args:
        shards: The scenario files, in scenario order.
        history: If given, minus a calendar year is the number of that historical year.
    """
    past = np.empty(0) if history is None else history.profiles
    opened: dict[int, Any] = {}
    with ExitStack() as stack:

        def file_of(shard: int) -> Any:
            if shard not in opened:
                if len(opened) == _MOST_OPEN_SHARDS:
                    stack.close()
                    opened.clear()
                opened[shard] = stack.enter_context(open_stored(shards[shard], "scenarios"))
            return opened[shard]

        firsts = np.array([file_of(shard)["scenario"][0] for shard in range(len(shards))])

        def read(numbers: np.ndarray) -> np.ndarray:
            held_by = np.searchsorted(firsts, numbers, "right") - 1
            rows = numbers - firsts[held_by]
            breaks = 1 + np.flatnonzero((np.diff(rows) != 1) | (np.diff(held_by) != 0))
            runs = [
                read_profiles(file_of(held_by[first]), slice(rows[first], rows[end - 1] + 1))
                for first, end in pairwise([0, *breaks, len(numbers)])
            ]
            return runs[0] if len(runs) == 1 else np.concatenate(runs)

        def profiles_of(numbers: int | np.ndarray) -> np.ndarray:
            if isinstance(numbers, np.ndarray):
                return read(numbers)
            if history is not None and numbers < 0:
                return past[history.years.tolist().index(-numbers)]
            return read(np.array([numbers]))[0]

        yield profiles_of
