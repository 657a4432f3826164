"""Monthly factors for the models of EPE, Brazil's energy planner, from all scenarios."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.stats import rankdata

from windyears.export.layout import EPE_FILES
from windyears.power.pool import SITE_YEARS_IN_CACHE, in_blocks
from windyears.power.portfolio import Portfolio
from windyears.store.tables import write_columns
from windyears.year import DAYS, MONTH_START

# The peak factor is passed in this share of the peak block's hours. A judgement, in step with the
# 5 % of Brazil's criteria for power.
_FIRM_SHARE = 0.95
# It is found from a histogram with so many steps for a capacity factor of 1, and rounded down.
_STEPS = 1000
_MONTHS = [slice(*hours) for hours in pairwise(24 * MONTH_START)]


def write_epe(
    folder: Path,
    portfolio: Portfolio,
    pieces: Iterable[np.ndarray],
    shares: Sequence[float],
    load_blocks: Sequence[Sequence[int]],
) -> None:
    """Write each plant's and each source's factors by month, and by month and load block.

    A month's hours are ranked by their own scenario's demand, and cut into blocks by `shares`::

        contribution factor[month, block] = the block's mean capacity factor / the month's

    Args:
        pieces: All scenarios, as `profiles(year, profile, 8760)`.
        shares: Each block's share of the hours, from the highest demand down.
        load_blocks: In a study without demand, the hours of the day from heavy to light.
    """
    sources = sorted(set(portfolio.plant_kinds))
    of_source = (np.c_[sources] == np.array(portfolio.plant_kinds)) * portfolio.capacities
    mixing = of_source / of_source.sum(1, keepdims=True)
    day = np.empty(24)
    for place, hours_of_day in enumerate(load_blocks):
        day[list(hours_of_day)] = -place
    fixed = np.tile(day, DAYS) if portfolio.fixed_demand is None else portfolio.fixed_demand

    edges = np.cumsum([0, *shares]) / sum(shares)
    fixed_weights = _monthly_weights(fixed[None], edges)
    # The rows are the plants themselves, then each source's, weighted by capacity.
    rows, years = len(portfolio.plants) + len(sources), 0
    totals, peaks = np.zeros((rows, 12, len(shares))), np.zeros((rows, 12, _STEPS + 1))
    for profiles in in_blocks(pieces, max(1, 8 * SITE_YEARS_IN_CACHE // rows)):
        plants = portfolio.factors(profiles)
        factors, by_month = np.concatenate([plants, mixing @ plants], 1), fixed_weights
        if portfolio.loads:
            by_month = _monthly_weights(portfolio.demand(profiles), edges)
        years += len(profiles)
        for month, (hours, weights) in enumerate(zip(_MONTHS, by_month, strict=True)):
            totals[:, month] += (factors[..., hours] @ weights).sum(0)
            peaks[:, month] += _histograms(factors[..., hours], weights[..., 0])

    by_block = totals / years
    monthly = by_block @ np.diff(edges)
    peak = (peaks.cumsum(2) / years <= 1 - _FIRM_SHARE).sum(2) / _STEPS
    relative = np.divide(
        by_block, monthly[..., None], np.ones_like(by_block), where=monthly[..., None] > 0
    )

    def labels(shape: tuple[int, ...]) -> dict[str, np.ndarray]:
        row, month = np.indices(shape).reshape(len(shape), -1)[:2]
        return {
            "plant": np.array([*portfolio.plants, *[""] * len(sources)])[row],
            "source": np.array([*portfolio.plant_kinds, *sources])[row],
            "month": month + 1,
        }

    of_months = {"capacity_factor": monthly.round(5).ravel(), "peak_factor": peak.ravel()}
    write_columns(folder / EPE_FILES[0], labels(monthly.shape) | of_months)
    block = np.tile(np.arange(len(shares)), monthly.size)
    columns = {
        "block": block + 1,
        "share_of_hours": np.diff(edges).round(6)[block],
        "capacity_factor": by_block.round(5).ravel(),
        "contribution_factor": relative.round(5).ravel(),
    }
    write_columns(folder / EPE_FILES[1], labels(by_block.shape) | columns)


def _histograms(factors: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(row, step) the sums of `weights(year or 1, hour)` by `factors(year, row, hour)`."""
    years, rows, hours = factors.shape
    weights = np.broadcast_to(weights, (years, hours))
    year, hour = np.nonzero(weights)
    steps = (factors[year, :, hour] * _STEPS + 1e-3).astype(int).clip(0, _STEPS)
    bins = steps + (_STEPS + 1) * np.arange(rows)
    found = np.bincount(bins.ravel(), weights[year, hour].repeat(rows), rows * (_STEPS + 1))
    return found.reshape(rows, -1)


def _monthly_weights(demand: np.ndarray, edges: np.ndarray) -> list[np.ndarray]:
    return [_block_weights(demand[:, hours], edges) for hours in _MONTHS]


def _block_weights(demand: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """(year, hour, block) each hour's weight in a block's mean, from `demand(year, hour)`.

    Hours of equal demand share their ranks alike, so no hour or date is favoured in a tie.
    """
    start, stop = (rankdata(-demand, way, axis=1)[..., None] for way in ("min", "max"))
    start, bounds = start - 1, edges * demand.shape[1]
    overlap = (np.minimum(stop, bounds[1:]) - np.maximum(start, bounds[:-1])).clip(0)
    return overlap / (stop - start) / np.diff(bounds)
