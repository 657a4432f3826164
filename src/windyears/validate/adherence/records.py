"""Records like history, made of scenarios: as long as it is, with its gaps, and cut as it is."""

import math
from dataclasses import dataclass

import numpy as np

from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.formulas import FEWEST_VALUES

# A judgement of cost: a p-value near 0.05 then has a standard error of 0.007.
RECORDS = 1000
# Judgements, as records beyond the significance: the fewest to judge by, and to draw if possible.
_FEWEST_IN_TAIL, _AMPLE_IN_TAIL = 2, 10


@dataclass(frozen=True)
class Records:
    """Each record is a row of pieces. Record 0 is history, and the others are drawn."""

    # (piece, series, year, 12), NaN at the gaps that every record shares.
    history: np.ndarray
    # (piece, series, year, 12), the scenarios' pieces.
    pool: np.ndarray
    # (record, piece), an index into `pool`, or -1 for history's own piece.
    chosen: np.ndarray
    # The calendar month in which each year starts: January is 0.
    first_month: int

    @property
    def piece_years(self) -> int:
        return self.history.shape[2]

    def of(self, series: int) -> np.ndarray:
        """One series' (record, piece, year, 12)."""
        observed = self.history[:, series]
        values = self.pool[self.chosen, series].astype(np.float32, copy=False)
        own = np.nonzero(self.chosen < 0)
        values[own] = observed[own[1]]
        values[:, np.isnan(observed)] = np.nan
        return values


def draw_records(
    history: MonthlySeries, scenarios: MonthlySeries, significance: float
) -> Records | None:
    """Make records that chance alone sets apart from history, if the generator is right.

    History is cut into k pieces as long as a scenario, and the scenarios are dealt out to them, m
    to each. A record takes, for each piece, one of its m scenarios or history's own. So history is
    one of (m + 1)^k records that are equally likely if pieces are independent, and its rank among
    a sample of them is a permutation test: exact, however few the scenarios. Without history's own
    pieces, records that share scenarios would be more like one another than like history.

    If that gives too few records to reach `significance`, the pieces are halved until it does.

    Returns:
        None if even pieces of one year give too few.
    """
    observed, generated = _in_years(history, scenarios.first_month), _whole_years(scenarios)
    # A month that no scenario holds, or that history has too few of, is a gap on both sides.
    usable = np.isfinite(generated).any((0, 2)) & (np.isfinite(observed).sum(1) >= FEWEST_VALUES)
    observed = np.where(usable[:, None], observed, np.nan)
    if not usable.any():
        return None
    years = min(observed.shape[1], generated.shape[2])
    while True:
        padded = np.pad(
            observed, ((0, 0), (0, -observed.shape[1] % years), (0, 0)), constant_values=np.nan
        )
        pieces, pool = _cut(padded[None], years), _cut(generated, years)
        pieces = pieces[np.isfinite(pieces).any((1, 2, 3))]
        whole = np.flatnonzero((np.isfinite(pool).all(2) | ~usable).all((1, 2)))
        if (len(whole) // len(pieces) + 1) ** len(pieces) >= _FEWEST_IN_TAIL / significance:
            chosen = _choose(whole, len(pieces), significance)
            return Records(pieces, pool, chosen, scenarios.first_month)
        if years == 1:
            return None
        years //= 2


def _choose(pool: np.ndarray, pieces: int, significance: float) -> np.ndarray:
    """`Records.chosen`, from the indices that may be used: all records if few, else a sample."""
    dealt = np.append(np.full(pieces, -1), pool[: len(pool) // pieces * pieces]).reshape(-1, pieces)
    wanted = max(RECORDS, math.ceil(_AMPLE_IN_TAIL / significance))
    if len(dealt) ** pieces <= wanted:
        rows = np.indices([len(dealt)] * pieces).reshape(pieces, -1).T
    else:
        random = np.random.default_rng(0)
        # Each candidate is used about equally often, and so never twice if there are enough.
        others = np.resize(np.roll(np.arange(len(dealt)), -1), wanted - 1)
        shuffled = random.permuted(np.tile(others[:, None], pieces), axis=0)
        rows = np.vstack([np.zeros(pieces, int), shuffled])
    return dealt[rows, np.arange(pieces)]


def _in_years(history: MonthlySeries, first_month: int) -> np.ndarray:
    """(series, year, 12), in years that start in `first_month`."""
    lead = (history.first_month - first_month) % 12
    ends = (lead, -(lead + history.length) % 12)
    # Single precision, so that a value stays tied with its copy in a file of float32.
    values = np.pad(history.values[0].astype(np.float32), ((0, 0), ends), constant_values=np.nan)
    return values.reshape(len(values), -1, 12)


def _whole_years(scenarios: MonthlySeries) -> np.ndarray:
    """(scenario, series, year, 12) from the first month on. Under a year is filled with NaN."""
    values = scenarios.values[..., : max(scenarios.length // 12, 1) * 12]
    if scenarios.length < 12:
        values = np.pad(
            values, ((0, 0), (0, 0), (0, 12 - scenarios.length)), constant_values=np.nan
        )
    return values.reshape(*values.shape[:2], -1, 12)


def _cut(values: np.ndarray, years: int) -> np.ndarray:
    """(scenario, series, year, 12) as (piece, series, `years`, 12), less what is left over."""
    count, series, length, _ = values.shape
    pieces = values[:, :, : length // years * years].reshape(count, series, -1, years, 12)
    return pieces.swapaxes(1, 2).reshape(-1, series, years, 12)
