"""Making the weighted years and days of one model, and listing them."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.reduction import Reduction
from windyears.power.pool import Periods, Pool
from windyears.power.portfolio import Portfolio
from windyears.select.attributes import STRESS_SIGNS, Attributes, mean_output
from windyears.select.days import weighted_days
from windyears.select.deficit_years import Judge, YearChooser
from windyears.select.reduced import CURVE_SHARES, CURVE_YEARS, Reduced, WeightedDays, WeightedYears
from windyears.select.years import stress_years, weighted_years
from windyears.store.year_reader import year_reader
from windyears.year import HOURS, by_day, day_name, weekday_name

# Duration curves are read from a histogram with this many steps: finer than a figure shows.
_CURVE_STEPS = 2000


def pool_of(
    portfolio: Portfolio, yearly: Attributes, profiles_of: Callable[[int | np.ndarray], np.ndarray]
) -> Pool:
    """The generated years. If the study gives no demand, it is flat at their mean output."""
    generated, output = yearly.generated(), mean_output(yearly)
    portfolio = portfolio.or_flat_demand(output)
    means = peaks = portfolio.fixed_demand
    if means is None or peaks is None:
        means, peaks = (generated.values[name][:, -1] for name in ("demand_mean", "demand_peak"))
    demand = float(means.mean(dtype=float)), float(peaks.max())
    plants = [yearly.sites.index(name) for name in portfolio.plants]
    factors = generated.values["capacity_factor"][:, plants].mean(0, dtype=float)
    by_kind = {kind: float(one[0]) for kind, one in portfolio.by_kind(factors).items()}
    return Pool(portfolio, profiles_of, len(generated.numbers), output, *demand, by_kind)


def reduce_scenarios(
    shards: Sequence[str | Path],
    yearly: Attributes,
    quarterly: Attributes,
    portfolio: Portfolio,
    settings: Reduction,
    judge_of: Callable[[Pool, np.ndarray], Judge],
) -> Reduced:
    """Select weighted years and days from the generated years alone.

    Args:
        shards: The scenario files, in scenario order.
        yearly: The pool's attributes by year.
        quarterly: The same by quarter.
        portfolio: The plants and the demand.
        settings: The method, the sizes of the sets, and the stress years.
        judge_of: Makes a `plan.judge.PlanJudge` from its first two arguments.
    """
    stress = settings.stress_years, settings.stress_probability
    year_sizes = sorted(
        size for size in {settings.years, *settings.compare_years} if size > len(stress[0])
    )
    day_sizes = sorted({settings.days, *settings.compare_days})
    with year_reader(shards) as profiles_of:
        pool, forced = pool_of(portfolio, yearly, profiles_of), stress_years(yearly, *stress)
        judge = judge_of(pool, forced.rows)
        chooser = YearChooser(judge, yearly, quarterly, forced)
        if settings.method == "deficits":
            years = chooser.sets(settings.years, year_sizes, settings.tolerance)
        else:
            years = weighted_years(yearly, quarterly, year_sizes, *stress)
        larger = {size: years.pop(size) for size in sorted(years.keys() - year_sizes)}
        our_years, designs = years[settings.years], judge.best_designs()
        losses = judge.given_losses(our_years.scenarios, our_years.probabilities)
        # The years that it holds are most of this job's memory.
        del judge, chooser
        days = weighted_days(pool, yearly, day_sizes)
        our_days = days[settings.days]
        spread = np.linspace(0, pool.count - 1, min(pool.count, CURVE_YEARS)).astype(int)
        sets = [
            pool.years(spread, np.ones(len(spread))),
            pool.years(our_years.scenarios, our_years.probabilities),
            pool.days(our_days.scenarios, our_days.days, our_days.probabilities),
        ]
        energies = _energies(pool, yearly, our_years, our_days)
    curves = np.stack([duration_curves(periods, pool.planned) for periods in sets], 1)
    chosen = settings.years, settings.days
    return Reduced(years, days, chosen, pool.mean_demand, curves, energies, larger, designs, losses)


def duration_curves(periods: Periods, capacity: float) -> np.ndarray:
    """(3, share): the output, its hourly change and net demand that `CURVE_SHARES` of hours exceed.

    `capacity` and net demand are for each MW of mean demand.
    """
    curves, net = [], periods.demand - capacity * periods.output
    # Net demand spans about this many times the mean demand.
    span = max(capacity, 1)
    for values, unit in ((periods.output, 1), (np.abs(np.diff(periods.output)), 1), (net, span)):
        weights = np.repeat(periods.probabilities, values.shape[1])
        steps = np.rint(values * (_CURVE_STEPS / unit)).astype(int).ravel()
        below = np.bincount(steps - steps.min(), weights).cumsum()
        level = np.searchsorted(below / below[-1], 1 - CURVE_SHARES) + steps.min()
        curves.append(level * unit / _CURVE_STEPS)
    return np.array(curves)


def _energies(
    pool: Pool, yearly: Attributes, years: WeightedYears, days: WeightedDays
) -> np.ndarray:
    """(3, plant or load) GWh a year in all scenarios, in the weighted years and in the days."""
    portfolio = pool.portfolio
    rows = [yearly.sites.index(name) for name in portfolio.plants + portfolio.loads]
    energy = yearly.generated().values["energy"][:, rows, 0].astype(float)
    in_days = np.zeros(len(rows))
    for number, day, probability in zip(days.scenarios, days.days, days.probabilities, strict=True):
        profiles = pool.profiles_of(number)
        output = portfolio.capacities[:, None] * portfolio.factors(profiles)
        megawatts = by_day(np.concatenate([output, portfolio.load_values(profiles)]))[:, day]
        in_days += probability * megawatts.mean(1) * HOURS / 1000
    return np.stack([energy.mean(0), years.probabilities @ energy[years.scenarios], in_days])


def year_table(years: WeightedYears, yearly: Attributes) -> pd.DataFrame:
    """selection/weighted_years.csv: each year, with the portfolio's attributes of stress."""
    names = [name for name in STRESS_SIGNS if name in yearly.values]
    return pd.DataFrame(
        {"scenario": years.scenarios, "probability": years.probabilities, "role": years.roles}
        | {name: yearly.values[name][years.scenarios, -1, 0] for name in names}
    )


def day_table(days: WeightedDays, calendar_year: int | None = None) -> pd.DataFrame:
    """selection/weighted_days.csv, where periods and days count from 1.

    With the `calendar_year` that demand follows, it also has each day's weekday.
    """
    table = pd.DataFrame(
        {
            "period": np.arange(len(days.days)) + 1,
            "scenario": days.scenarios,
            "day_of_year": days.days + 1,
            "date": [day_name(day) for day in days.days],
            "probability": days.probabilities,
            "days_per_year": days.counts,
            "role": days.roles,
        }
    )
    if calendar_year:
        table["weekday"] = [weekday_name(day, calendar_year) for day in days.days]
    return table
