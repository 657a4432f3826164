"""Draw a block of years: daily means, then their hours, then each site's last correction."""

import numpy as np

from windyears.models.analog.days import draw_scores, to_means
from windyears.models.analog.hours import fill_hours
from windyears.models.blocks import Block
from windyears.store.bundle import Bundle
from windyears.year import HOURS

_YEARS_AT_ONCE = 8


def generate(parameters: Bundle, block: Block) -> np.ndarray:
    """float32 speeds (block.size, site, 8760) in m/s."""
    rng = block.rng()
    scores = draw_scores(parameters, block.series, block.years, rng)
    speed = fill_hours(parameters, to_means(parameters, scores), block.years, rng)
    speed = speed.reshape(block.size, -1, HOURS)
    for series in range(speed.shape[1]):
        correct(speed[:, series], parameters["correction"][series], parameters["span"][series])
        speed[:, series] *= np.repeat(parameters["level"][series], 24)
    source = parameters["series_of_site"]
    return speed if len(source) == speed.shape[1] else speed.take(source, axis=1)


def correct(speed: np.ndarray, table: np.ndarray, span: np.ndarray) -> None:
    """Pass `speed(year, hour)` in place through a table on even steps from span[0] to span[1]."""
    rise = np.diff(table, append=table[-1])
    for first in range(0, len(speed), _YEARS_AT_ONCE):
        part = speed[first : first + _YEARS_AT_ONCE]
        position = (part - span[0]) * ((len(table) - 1) / (span[1] - span[0]))
        np.clip(position, 0, len(table) - 1, out=position)
        floor = np.floor(position)
        cell = floor.astype(np.intp)
        position -= floor
        position *= rise.take(cell, mode="wrap")
        np.add(position, table.take(cell, mode="wrap"), out=part)
