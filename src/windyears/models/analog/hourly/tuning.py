"""Tune the hourly model by simulated moments (Duffie and Singleton, 1993).

Nearest-neighbour draws favour ordinary days, and sums of parts are more normal than real wind. How
much depends on the climate and on how many sites share an analog, so trial runs measure it.
"""

from copy import deepcopy

import numpy as np

from windyears.models.analog.daily.simulation import (
    DRAWN_DAYS,
    YEAR_DAYS,
    draw_scores,
    to_daily_means,
)
from windyears.models.analog.hourly.cross_site import CrossSiteTarget
from windyears.models.analog.hourly.quantile_map import SpeedDistribution, apply_quantile_map
from windyears.models.analog.hourly.rescaling import Rescaling, rescale
from windyears.models.analog.hourly.simulation import simulate_hours
from windyears.models.analog.hourly.variability import TOLERANCES, variability
from windyears.models.analog.parameters import store_sites
from windyears.models.analog.record import DailyRecord, by_year, with_gaps_of
from windyears.models.analog.scores import even_scores
from windyears.models.analog.seasons import monthly_factor, seasonal_kernel
from windyears.stats.month_means import month_means
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS, MONTH_OF_DAY

# All of these are judgements.
# The share of its Newton step that each round takes. Later ones average out the trials' noise.
_DAMPING = (1.0, 1.0, 0.7, 0.5)
# Where sites share analogs, the first three rounds also mix their residuals. That disturbs the
# ramps, so there are two more rounds to mend them.
_MIXING_ROUNDS, _DAMPING_WITH_MIXING = 3, (1.0, 1.0, *_DAMPING)
# A trial has 100 years, or fewer to keep all sites within 5000 years (175 MB), but at least 25.
_MOST_YEARS, _MOST_SITE_YEARS, _FEWEST_YEARS = 100, 5000, 25
# The amount of each rescaling at which its slopes are measured, against none.
_FINITE_DIFFERENCE = 0.3
# The total rescaling that counts as much as one unit of miss, and the most for one step. With more
# freedom the tuning chases a short record's chance moments, and bends the days out of shape.
_RESCALING_TOLERANCE, _LARGEST_STEP = 0.03, 0.25
# The miss in the daily cycle is smoothed over this many days each way, a quarter in all.
_CYCLE_HALF_WIDTH = 45


class SiteTarget:
    """One site's measured hours, with which trial years (year, 365, 24) in m/s are compared."""

    def __init__(self, record: DailyRecord) -> None:
        self.hours = by_year(record, np.where(record.measured, record.speed, np.nan))
        self.variability = variability(self.hours)
        self.distribution = SpeedDistribution(self.hours)

    def comparable(self, trial: np.ndarray) -> np.ndarray:
        """Pass the trial through its own T, in place, and return a copy with history's gaps."""
        apply_quantile_map(trial, *self.distribution.fit_map(trial))
        return with_gaps_of(self.hours, trial)

    def variability_miss(self, trial: np.ndarray) -> np.ndarray:
        """ln(history / trial) of each moment; zero where history does not know it."""
        return np.nan_to_num(np.log(self.variability / variability(trial)))

    def daily_cycle_miss(self, trial: np.ndarray) -> np.ndarray:
        """(365, 24) in m/s: history's mean daily cycle less the trial's, both about their means."""
        kernel = seasonal_kernel(np.full(DAYS, _CYCLE_HALF_WIDTH))
        wanted, simulated = (
            (kernel @ np.nansum(hours, 0)) / (kernel @ np.isfinite(hours).sum(0) + 1e-9)
            for hours in (self.hours, trial)
        )
        miss = wanted - simulated
        return miss - miss.mean(1, keepdims=True)


class HourlyTargets:
    """All that trial runs are compared with, and how many years each of them has."""

    def __init__(self, records: list[DailyRecord]) -> None:
        self.sites = [SiteTarget(record) for record in records]
        self.cross_site = CrossSiteTarget(records)
        self.years = int(np.clip(_MOST_SITE_YEARS // len(records), _FEWEST_YEARS, _MOST_YEARS))


def tune_hours(parameters: Bundle, targets: HourlyTargets, rng: np.random.Generator) -> None:
    """Change ρ, Γ and c in place, until trial years vary within the day as history does.

    Each round draws new years and then, at every site, adds the miss in the daily cycle to c and
    takes a damped Newton step in the six rescalings. The slopes are measured once, at the start.
    Early rounds also mix ρ between the sites of a group (`cross_site.py`).

    Every trial is noisy and dear, so this is a fixed few steps of stochastic approximation, not a
    search that a general optimiser could run to convergence.
    """
    slopes = _measure_slopes(parameters, targets.sites, rng)
    so_far = np.zeros((len(targets.sites), len(Rescaling._fields)))
    share_analogs = len(np.unique(parameters["group"])) < len(targets.sites)
    for index, damping in enumerate(_DAMPING_WITH_MIXING if share_analogs else _DAMPING):
        speed = simulate_hours(
            parameters, _stratified_means(parameters, targets.years, rng), 1, rng
        )
        for site, target in enumerate(targets.sites):
            trial = target.comparable(speed[:, site])
            parameters["climate"][site] += damping * target.daily_cycle_miss(trial)
            miss = target.variability_miss(trial)
            step = damping * _newton_step(slopes[site], miss, so_far[site])
            rescale(parameters, site, Rescaling(*step))
            so_far[site] += step
        if share_analogs and index < _MIXING_ROUNDS:
            targets.cross_site.mix_residuals(parameters, speed)
        del speed


def _newton_step(slopes: np.ndarray, miss: np.ndarray, so_far: np.ndarray) -> np.ndarray:
    """The step Δ, (Rescaling,), shortened if need be to _LARGEST_STEP, that minimises::

        Σ ((miss - slopes Δ) / TOLERANCES)² + Σ ((so_far + Δ) / _RESCALING_TOLERANCE)²

    The second sum keeps the residuals near history's where the moments hardly care.
    """
    tolerances = np.array(list(TOLERANCES.values()))
    system = np.vstack([slopes / tolerances[:, None], np.eye(len(so_far)) / _RESCALING_TOLERANCE])
    aim = np.concatenate([miss / tolerances, -so_far / _RESCALING_TOLERANCE])
    step = np.linalg.lstsq(system, aim)[0]
    return step / max(1, np.abs(step).max() / _LARGEST_STEP)


def _measure_slopes(
    parameters: Bundle, targets: list[SiteTarget], rng: np.random.Generator
) -> np.ndarray:
    """(site, moment, Rescaling): d ln(moment) / d rescaling, by finite differences.

    All these trials have the same daily means and random numbers, so few years suffice.
    """
    means = _stratified_means(parameters, _FEWEST_YEARS, rng)

    def misses(rescaling: np.ndarray) -> np.ndarray:
        changed = Bundle(dict(parameters.variables))
        for name in ("residual", "size"):
            changed.variables[name] = deepcopy(changed.variables[name])
        for site in range(len(targets)):
            rescale(changed, site, Rescaling(*rescaling))
        speed = simulate_hours(changed, means, 1, np.random.default_rng(1))
        pairs = zip(targets, speed.swapaxes(0, 1), strict=True)
        return np.array([one.variability_miss(one.comparable(trial)) for one, trial in pairs])

    units = np.eye(len(Rescaling._fields))
    unchanged = misses(np.zeros(len(units)))
    changes = [unchanged - misses(_FINITE_DIFFERENCE * unit) for unit in units]
    return np.stack(changes, axis=2) / _FINITE_DIFFERENCE


def _stratified_means(parameters: Bundle, years: int, rng: np.random.Generator) -> np.ndarray:
    """Daily means (DRAWN_DAYS, site, year) for a trial.

    Each month's scores keep their ranks but are made exactly normal, so that a few years have the
    model's own distribution and no chance windy spell is tuned away.
    """
    scores = draw_scores(parameters, years, 1, rng)
    for month in range(12):
        days = MONTH_OF_DAY[DRAWN_DAYS % DAYS] == month
        even = even_scores(days.sum() * years)
        for site in range(scores.shape[1]):
            values = scores[days, site]
            values.put(values.argsort(axis=None), even)
            scores[days, site] = values
    return to_daily_means(parameters, scores)


def fit_quantile_maps(parameters: Bundle, targets: HourlyTargets, rng: np.random.Generator) -> None:
    """Store T and λ of eq. 9, from one more trial of the tuned model.

    T is one map for the whole year, so it moves the monthly means a little, as does the reflection
    at zero. λ brings them back to those of the trial's daily means m, which are history's.
    """
    means = _stratified_means(parameters, targets.years, rng)
    speed = simulate_hours(parameters, means, 1, rng)
    fits = []
    for site, target in enumerate(targets.sites):
        table, span = target.distribution.fit_map(speed[:, site])
        trial = speed[:, site].reshape(-1, HOURS)
        apply_quantile_map(trial, table, span)
        wanted = month_means(means[YEAR_DAYS, site].mean(1))
        level = monthly_factor(trial.mean(0).reshape(DAYS, 24).mean(1), wanted)
        fits.append({"correction": table, "span": span, "level": level})
    store_sites(parameters, fits)
