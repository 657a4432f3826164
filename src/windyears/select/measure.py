"""Measuring the attributes of whole years of profiles.

A *row* is a site or a series, in the order of the profiles. With several, the portfolio is one
more, and comes last.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from windyears.config.selection import Measures
from windyears.power.pool import SITE_YEARS_IN_CACHE
from windyears.power.portfolio import Portfolio
from windyears.stats.amplitude import amplitude_of, hours_first
from windyears.stats.runs import find_runs, longest_in_rows
from windyears.stats.samples import quantiles_present
from windyears.stats.smoothing import window_sums
from windyears.year import DAYS, HOURS, MONTH_START, QUARTER_START

# A historical period joins the pool only with this share of whole days. A judgement: it allows a
# short outage, but not the loss of a fortnight of a quarter.
LEAST_WHOLE_DAYS = 0.9
PERIOD_STARTS = {"quarter": QUARTER_START, "month": MONTH_START, "year": np.array([0, DAYS])}
_OF_OUTPUT = ("capacity_factor", "capacity_factor_sd", "worst_week", "mean_ramp", "largest_ramp")
# What makes no sense for each kind of row. A solar lull would be the night.
_LACKING = {
    "site": (),
    "wind": ("mean_speed",),
    "solar": ("mean_speed", "longest_lull"),
    "demand": ("mean_speed", "longest_lull", *_OF_OUTPUT),
}

# Arrays by name.
Named = dict[str, np.ndarray]


def row_kinds(portfolio: Portfolio) -> dict[str, str]:
    """Each row's name, and whether it is a `site` or a series of `wind`, `solar` or `demand`.

    The portfolio counts as a site if all its plants are, else as wind if any is wind, else as
    solar; and without plants, as demand.
    """
    kinds = dict.fromkeys(portfolio.sites, "site")
    kinds |= zip(portfolio.series, portfolio.kinds, strict=True)
    if not portfolio.plants:
        return kinds | {portfolio.name: "demand"}
    if portfolio.plants == portfolio.sites:
        return kinds | {portfolio.name: "site"}
    return kinds | {portfolio.name: "wind" if "wind" in portfolio.plant_kinds else "solar"}


def row_power(portfolio: Portfolio, profiles: np.ndarray) -> np.ndarray:
    """(..., row, 8760) capacity factors; MW in a row of demand."""
    factors = portfolio.factors(profiles)
    whole = portfolio.combine(factors) if portfolio.plants else portfolio.demand(profiles)
    sites = len(portfolio.sites)
    parts = [factors[..., :sites, :], profiles[..., sites:, :], whole[..., None, :]]
    return np.concatenate(parts if profiles.shape[-2] > 1 else parts[:2], -2)


def row_values(portfolio: Portfolio, profiles: np.ndarray) -> np.ndarray:
    """(..., row, 8760) what amplitudes are of: m/s in a row of sites, and else as `row_power`."""
    if profiles.shape[-2] == 1:
        return profiles
    if row_kinds(portfolio)[portfolio.name] == "site":
        whole = portfolio.combine(profiles[..., : len(portfolio.sites), :])
    else:
        whole = row_power(portfolio, profiles)[..., -1, :]
    return np.concatenate([profiles, whole[..., None, :]], -2)


def measure_years(
    profiles: np.ndarray, portfolio: Portfolio, periods: Sequence[str], measures: Measures
) -> dict[str, Named]:
    """For each of `periods`, each attribute of `profiles(year, profile, 8760)`.

    Returns:
        (year, row, period) float32; NaN where a row has no such attribute, or too many gaps. No
        lull or week reaches outside its period.
    """
    kinds = row_kinds(portfolio)
    step, days = max(1, SITE_YEARS_IN_CACHE // len(kinds)), []
    calm = np.empty((len(profiles), len(kinds), HOURS), bool)
    for first in range(0, len(profiles), step):
        some = profiles[first : first + step]
        power, values = row_power(portfolio, some), hours_first(row_values(portfolio, some))
        mean = values.mean(0)
        days.append(_daily(power) | {"value": mean, "amplitude": amplitude_of(values, mean)})
        np.less(power, measures.lull_below, out=calm[first : first + step])
    daily = {name: np.concatenate([one[name] for one in days]) for name in days[0]}
    lulls = find_runs(calm.reshape(-1, HOURS))
    capacities = dict(zip(portfolio.plants, portfolio.capacities, strict=True))
    capacities[portfolio.name] = portfolio.capacities.sum()
    # A row of demand is in MW already.
    scales = np.array([1 if kind == "demand" else capacities[row] for row, kind in kinds.items()])
    found = {}
    for period in periods:
        found[period] = _of_rows(daily, lulls, period, scales, measures.amplitude_quantile)
        for row, kind in enumerate(kinds.values()):
            for name in _LACKING[kind]:
                found[period][name][:, row] = np.nan
    if portfolio.has_demand:
        for period, more in _of_demand(profiles, portfolio, periods):
            found[period] |= more
    return found


def _daily(hourly: np.ndarray) -> Named:
    """From (year, row, 8760) to each day's mean, mean square and ramps."""
    hours = hours_first(hourly)
    ramps = np.empty_like(hours)
    np.subtract(hours[1:], hours[:-1], out=ramps[1:])
    ramps[0, ..., 0] = np.nan
    ramps[0, ..., 1:] = hours[0, ..., 1:] - hours[-1, ..., :-1]
    np.abs(ramps, out=ramps)
    # After a gap, and on 1 January, a day has 23 ramps.
    first_known = np.isfinite(ramps[0])
    ramps[0][~first_known] = 0
    return {
        "mean": hours.mean(0),
        "square": (hours * hours).mean(0),
        "mean_ramp": ramps.sum(0) / (23 + first_known.astype(np.float32)),
        "largest_ramp": ramps.max(0),
    }


def _of_rows(
    daily: Named, lulls: tuple[np.ndarray, ...], period: str, scales: np.ndarray, quantile: float
) -> Named:
    """The attributes of speed and output.

    `lulls` are from `find_runs`, over all years and rows. `scales(row)` turns power into MW.
    """
    parts, (lull_row, lull_start, lull_hours) = [], lulls
    lull_end = lull_start + lull_hours
    for first, end in pairwise(PERIOD_STARTS[period]):
        days = {name: values[..., first:end] for name, values in daily.items()}
        q3aia, amplitude = quantiles_present(days["amplitude"], [0.75, quantile])
        mean = _mean(days["mean"])
        within = lull_end.clip(24 * first, 24 * end) - lull_start.clip(24 * first, 24 * end)
        values = {
            "q3aia": q3aia,
            "amplitude": amplitude,
            "mean_speed": _mean(days["value"]),
            "capacity_factor": mean,
            "capacity_factor_sd": _sd(days),
            "energy": mean * scales * (end - first) * 24 / 1000,
            "worst_week": np.fmin.reduce(_weeks(days["mean"]), -1),
            "longest_lull": longest_in_rows(lull_row, within, mean.size).reshape(mean.shape),
            "mean_ramp": _mean(days["mean_ramp"]),
            "largest_ramp": np.fmax.reduce(days["largest_ramp"], -1),
        }
        parts.append(_if_whole(values, days["mean"]))
    return _stacked(parts)


def _of_demand(
    profiles: np.ndarray, portfolio: Portfolio, periods: Sequence[str]
) -> Iterator[tuple[str, Named]]:
    """Each period with the attributes of demand, and the portfolio's of net demand, in MW."""
    rows = list(row_kinds(portfolio))
    loads = [rows.index(name) for name in (*portfolio.loads, portfolio.name)]
    whole = np.stack([portfolio.demand(profiles), portfolio.net_demand(profiles)], 1)
    hourly = np.concatenate([portfolio.load_values(profiles), whole], 1, dtype=np.float32)
    daily = _daily(hourly) | {"peak": hours_first(hourly).max(0)}
    for period in periods:
        parts = []
        for first, end in pairwise(PERIOD_STARTS[period]):
            days = {name: values[..., first:end] for name, values in daily.items()}
            values = {
                "mean": _mean(days["mean"]),
                "sd": _sd(days),
                "peak": np.fmax.reduce(days["peak"], -1),
                "worst_week": np.fmax.reduce(_weeks(days["mean"]), -1),
                "mean_ramp": _mean(days["mean_ramp"]),
                "largest_ramp": np.fmax.reduce(days["largest_ramp"], -1),
            }
            parts.append(_if_whole(values, days["mean"]))
        measured = _stacked(parts)
        names = ["demand_mean", "demand_peak", *(f"net_demand_{name}" for name in measured)]
        shape = len(profiles), len(rows), len(parts)
        found = {name: np.full(shape, np.nan, np.float32) for name in names}
        for name in ("mean", "peak"):
            found[f"demand_{name}"][:, loads] = measured[name][:, :-1]
        for name, one in measured.items():
            found[f"net_demand_{name}"][:, -1] = one[:, -1]
        yield period, found


def _mean(days: np.ndarray) -> np.ndarray:
    """The mean over the whole days."""
    total = days.sum(-1)
    if not np.isnan(total).any():
        return total.astype(float) / days.shape[-1]
    return np.nansum(days, -1) / np.maximum(np.isfinite(days).sum(-1), 1)


def _sd(days: Mapping[str, np.ndarray]) -> np.ndarray:
    return np.maximum(_mean(days["square"]) - _mean(days["mean"]) ** 2, 0) ** 0.5


def _weeks(means: np.ndarray) -> np.ndarray:
    """The mean of every seven days in a row."""
    return window_sums(means, [7])[0] / 7


def _if_whole(values: Named, means: np.ndarray) -> Named:
    enough = np.isfinite(means).sum(-1) >= LEAST_WHOLE_DAYS * means.shape[-1]
    return {name: np.where(enough, one, np.nan) for name, one in values.items()}


def _stacked(parts: Sequence[Named]) -> Named:
    return {
        name: np.stack([one[name] for one in parts], -1).astype(np.float32) for name in parts[0]
    }
