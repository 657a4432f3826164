"""Real and synthetic years to look at, chosen by rule and never for their looks."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from windyears.power.portfolio import Portfolio
from windyears.store.years import History, Scenarios
from windyears.validate.comparison import LEAST_COVERAGE
from windyears.year import DAYS, HOURS

WEEK_HOURS = 168
FAN_PERCENTS = (1, 10, 90, 99)
# A judgement: enough for the outer percentiles, and no more work in a larger study.
_FAN_YEARS = 1000
_MWH_PER_GWH = 1000


@dataclass(frozen=True)
class YearPair:
    """One quantity in a real year and in a synthetic one, each (8760,).

    Attributes:
        quantity: `speed`, in m/s at a site; or `net_demand`, `wind`, `solar` or `demand`, in MW.
        real_year: The latest of history's years with the most whole weeks.
    """

    quantity: str
    real_year: int
    real: np.ndarray
    synthetic: np.ndarray


@dataclass(frozen=True)
class Fan:
    """Energy so far in the year, less the scenarios' mean so far, in GWh at the end of each day.

    It is of net demand if the study has a demand, and else of output.

    Attributes:
        count: How many scenarios the bands are of: the first ones.
        bands: (`FAN_PERCENTS`, 365).
        history: (year, 365) of the nearly whole years. A missing hour counts as an average one.
        chosen: (year, 365).
    """

    count: int
    bands: np.ndarray
    history: np.ndarray
    chosen: np.ndarray


def year_pairs(
    history: History, synthetic: np.ndarray, portfolio: Portfolio, site: str | None
) -> list[YearPair]:
    """Each quantity of which history has a whole week, beside `synthetic(profile, 8760)`.

    They are the speed at `site` in a study of sites alone, and else the parts of the system.
    """

    def quantities(profiles: np.ndarray) -> dict[str, np.ndarray]:
        if not portfolio.series:
            return {"speed": profiles[history.sites.index(str(site))]}
        found = {}
        if portfolio.plants and portfolio.has_demand:
            found["net_demand"] = portfolio.net_demand(profiles)
        for kind, factor in portfolio.by_kind(portfolio.factors(profiles)).items():
            own = np.array(portfolio.plant_kinds) == kind
            found[kind] = factor * portfolio.capacities[own].sum()
        return found | ({"demand": portfolio.demand(profiles)} if portfolio.loads else {})

    years, pairs = [quantities(one) for one in history.profiles], []
    for quantity, made in quantities(synthetic).items():
        whole = np.array([np.isfinite(_weekly_means(one[quantity])).sum() for one in years])
        if whole.any():
            row = np.flatnonzero(whole == whole.max())[-1]
            pairs.append(YearPair(quantity, int(history.years[row]), years[row][quantity], made))
    return pairs


def ranked_weeks(hours: np.ndarray) -> np.ndarray:
    """(3,) the first hours of the lowest, median and highest whole week of `hours(8760)`.

    Weeks are counted from 1 January, and ranked by their means.
    """
    means = _weekly_means(hours)
    order = np.argsort(means, kind="stable")[: np.isfinite(means).sum()]
    return WEEK_HOURS * order[[0, len(order) // 2, -1]]


def fan_of_years(
    history: History, pieces: Iterable[Scenarios], chosen: np.ndarray, portfolio: Portfolio
) -> Fan:
    """From the scenarios in `pieces`, and the weighted years `chosen(year, profile, 8760)`."""
    power = portfolio.net_demand if portfolio.has_demand else portfolio.supply
    total = np.zeros(HOURS)
    days: list[np.ndarray] = []
    for piece in pieces:
        hours = power(piece.profiles[: _FAN_YEARS - len(days)])
        total += hours.sum(0, dtype=float)
        days += list(_running_energy(hours))
        if len(days) == _FAN_YEARS:
            break
    mean = total / len(days)
    real = np.array([power(year) for year in history.profiles])
    real = real[np.isfinite(real).mean(1) >= LEAST_COVERAGE]
    return Fan(
        len(days),
        np.percentile(np.array(days) - _running_energy(mean[None]), FAN_PERCENTS, axis=0),
        _running_energy(np.nan_to_num(real - mean)),
        _running_energy(power(chosen) - mean),
    )


def _weekly_means(hours: np.ndarray) -> np.ndarray:
    return hours[: HOURS - HOURS % WEEK_HOURS].reshape(-1, WEEK_HOURS).mean(1)


def _running_energy(megawatts: np.ndarray) -> np.ndarray:
    """From (year, 8760) in MW to (year, 365) in GWh."""
    return megawatts.reshape(-1, DAYS, 24).sum(2, dtype=float).cumsum(1) / _MWH_PER_GWH
