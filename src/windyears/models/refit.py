"""A fit and its years in one go, for checks that store neither."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from windyears.models import generator
from windyears.models.blocks import further_years
from windyears.store.years import History

# As in the study's own blocks: 44 MB of hours, and no more years than one site's block has.
_MOST_SITE_YEARS, _MOST_YEARS = 1250, 250


def fit_and_draw(
    history: History, model: str, settings: Any, years: int, seed: int
) -> Iterator[np.ndarray]:
    """Fit `model` to `history`, and draw independent years in pieces (year, profile, 8760)."""
    checked = generator(model)
    parameters = checked.calibrate(history, settings)
    at_once = _MOST_SITE_YEARS // len(history.sites + history.series)
    block = max(1, min(at_once, _MOST_YEARS, years))
    return further_years(checked.generate, parameters, range(years), seed, block)
