"""Reading scenarios: single years by number, or all of them in blocks."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from windyears.store.bundle import open_stored
from windyears.store.years import History

_MOST_OPEN_SHARDS = 16


def in_blocks(pieces: Iterable[np.ndarray], size: int) -> Iterator[np.ndarray]:
    """The same rows in blocks of one size, so that no rounding depends on the size of a shard."""
    waiting: list[np.ndarray] = []
    room = size
    for piece in pieces:
        while len(piece) >= room:
            yield np.concatenate([*waiting, piece[:room]]) if waiting else piece[:room]
            waiting, piece, room = [], piece[room:], size
        if len(piece):
            waiting.append(piece)
            room -= len(piece)
    if waiting:
        yield np.concatenate(waiting)


@contextmanager
def year_reader(
    shards: Sequence[str | Path], history: History | None = None
) -> Iterator[Callable[[int], np.ndarray]]:
    """Yield a function from a scenario's number, or minus a calendar year, to its wind."""
    firsts = []
    for path in shards:
        with open_stored(path, "scenarios") as file:
            firsts.append(int(file["scenario"][0]))
    opened: dict[int, Any] = {}
    with ExitStack() as stack:

        def speed_of(number: int) -> np.ndarray:
            if history is not None and number < 0:
                return history.speed[history.years.tolist().index(-number)]
            shard = bisect_right(firsts, number) - 1
            if shard not in opened:
                if len(opened) == _MOST_OPEN_SHARDS:
                    stack.close()
                    opened.clear()
                opened[shard] = stack.enter_context(open_stored(shards[shard], "scenarios"))
            return opened[shard]["wind_speed"][number - firsts[shard]]

        yield speed_of
