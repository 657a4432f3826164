"""Tune the hourly model by simulated moments (Duffie and Singleton, 1993).

Nearest-neighbour draws favour ordinary days, and sums of parts are more normal than real wind. How
much depends on the climate and on how many sites share an analog, so trial runs measure it.
"""

from collections.abc import Mapping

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
from windyears.models.analog.parameters import copies_of_site, store_site
from windyears.models.analog.record import DailyRecord, by_year, with_gaps_of
from windyears.models.analog.scores import even_scores
from windyears.models.analog.seasons import monthly_factor, seasonal_kernel
from windyears.stats.month_means import month_means
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS, MONTH_OF_DAY

# All of these are judgements.
# The share of its Newton step that each round takes. Later ones average out the trials' noise.
_DAMPING = (1.0, 1.0, 0.7, 0.5)
# A trial has 100 years, or fewer to keep all sites within 5000 years (175 MB), but at least 25.
_MOST_YEARS, _MOST_SITE_YEARS, _FEWEST_YEARS = 100, 5000, 25
# Sites that share analogs start from their own tuning, so shorter trials serve. Each round's years
# and damping. The first three also mix the residuals, which disturbs ramps; two more mend those.
_ROUNDS_TOGETHER = ((25, 1.0), (25, 1.0), (25, 1.0), (50, 0.7), (50, 0.5))
_MIXING_ROUNDS = 3
# With several sites the daily spin-up is dear, so this many years of a trial share one.
_YEARS_IN_A_ROW = 5
# The amount of each rescaling at which its slopes are measured, against none.
_FINITE_DIFFERENCE = 0.3
# The total rescaling that counts as much as one unit of miss, and the most for one step. With more
# freedom the tuning chases a short record's chance moments, and bends the days out of shape.
_RESCALING_TOLERANCE, _LARGEST_STEP = 0.03, 0.25
# The miss in the daily cycle is smoothed over 45 days each way, a quarter in all.
_CYCLE_KERNEL = seasonal_kernel(np.full(DAYS, 45))


class SiteTarget:
    """One site's measured hours, with which trial years (year, 365, 24) in m/s are compared."""

    def __init__(self, record: DailyRecord) -> None:
        self.hours = by_year(record, np.where(record.measured, record.speed, np.nan))
        self.variability = variability(self.hours)
        self.distribution = SpeedDistribution(self.hours)
        self.daily_cycle = _daily_cycle(self.hours)

    def comparable(self, trial: np.ndarray) -> np.ndarray:
        """Pass the trial through its own T, in place, and return a copy with history's gaps."""
        apply_quantile_map(trial, *self.distribution.fit_map(trial))
        return with_gaps_of(self.hours, trial)

    def variability_miss(self, trial: np.ndarray) -> np.ndarray:
        """ln(history / trial) of each moment; zero where history does not know it."""
        return np.nan_to_num(np.log(self.variability / variability(trial)))

    def daily_cycle_miss(self, trial: np.ndarray) -> np.ndarray:
        """(365, 24) in m/s: history's mean daily cycle less the trial's, both about their means."""
        miss = self.daily_cycle - _daily_cycle(trial)
        return miss - miss.mean(1, keepdims=True)


def _daily_cycle(hours: np.ndarray) -> np.ndarray:
    """(365, 24): the seasonal mean of `hours(year, 365, 24)`, which have gaps."""
    held = np.isfinite(hours)
    total, count = np.add.reduce(np.where(held, hours, 0)), held.sum(0, np.int16)
    return (_CYCLE_KERNEL @ total) / (_CYCLE_KERNEL @ count + 1e-9)


def tune_alone(parameters: Bundle, target: SiteTarget) -> tuple[np.ndarray, np.ndarray]:
    """Change the only site's ρ, Γ and c, until trial years vary within the day as history does.

    Each round draws new years, adds the miss in the daily cycle to c, and takes a damped Newton
    step in the six rescalings. The slopes are measured once, at the start. Every trial is noisy and
    dear, so this is a fixed few steps of stochastic approximation, not a search that a general
    optimiser could run to convergence. A last trial gives T and λ, which are stored.

    Returns:
        The slopes (moment, Rescaling), and the sum of the steps, (Rescaling,).
    """
    rng = np.random.default_rng(0)
    slopes, so_far = _measure_slopes(parameters, target, rng), np.zeros(len(Rescaling._fields))
    for damping in _DAMPING:
        _, speed = _trial(parameters, _MOST_YEARS, rng)
        so_far += _step(parameters, 0, target, speed[:, 0], slopes, so_far, damping)
    means, speed = _trial(parameters, _MOST_YEARS, rng)
    store_site(parameters, **_last_correction(target, means[:, 0], speed[:, 0]))
    return slopes, so_far


def tune_together(
    parameters: Bundle,
    targets: Mapping[int, SiteTarget],
    cross_site: CrossSiteTarget,
    slopes: np.ndarray,
    so_far: np.ndarray,
) -> None:
    """Carry on from `tune_alone` at the sites that share analogs, and mix their ρ.

    Args:
        parameters: Of all sites. The ρ, Γ, c, T and λ of those with a target change in place.
        targets: By the site's number.
        cross_site: Their correlations in history, towards which ρ is mixed.
        slopes, so_far: What `tune_alone` returned, with an axis of all sites in front.
    """
    rng = np.random.default_rng(0)
    for index, (years, damping) in enumerate(_ROUNDS_TOGETHER):
        _, speed = _trial(parameters, years, rng)
        for site, target in targets.items():
            trial = speed[:, site]
            so_far[site] += _step(
                parameters, site, target, trial, slopes[site], so_far[site], damping
            )
        if index < _MIXING_ROUNDS:
            cross_site.mix_residuals(parameters, speed)
        del speed, trial
    means, speed = _trial(parameters, _MOST_YEARS, rng)
    for site, target in targets.items():
        for name, values in _last_correction(target, means[:, site], speed[:, site]).items():
            parameters[name][site] = values


def _trial(
    parameters: Bundle, years: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """At most these `years`: m, (DRAWN_DAYS, site, year), and v, (year, site, 365, 24), in m/s."""
    sites = len(parameters["group"])
    years = min(years, max(_MOST_SITE_YEARS // sites, _FEWEST_YEARS))
    in_a_row = _YEARS_IN_A_ROW if sites > 1 else 1
    means = _stratified_means(parameters, draw_scores(parameters, years // in_a_row, in_a_row, rng))
    return means, simulate_hours(parameters, means, 1, rng)


def _step(
    parameters: Bundle,
    site: int,
    target: SiteTarget,
    trial: np.ndarray,
    slopes: np.ndarray,
    so_far: np.ndarray,
    damping: float,
) -> np.ndarray:
    """Mend a site's c, ρ and Γ by what its `trial` missed, and return the rescaling."""
    trial = target.comparable(trial)
    parameters["climate"][site] += damping * target.daily_cycle_miss(trial)
    step = damping * _newton_step(slopes, target.variability_miss(trial), so_far)
    rescale(parameters, site, Rescaling(*step))
    return step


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


def _measure_slopes(parameters: Bundle, target: SiteTarget, rng: np.random.Generator) -> np.ndarray:
    """(moment, Rescaling): d ln(moment) / d rescaling at the only site, by finite differences.

    The site as it is, and a copy for each rescaling, run side by side. All have the same daily
    means and random numbers, so few years suffice.
    """
    changes = _FINITE_DIFFERENCE * np.eye(len(Rescaling._fields) + 1)[:, 1:]
    means = _stratified_means(parameters, draw_scores(parameters, _FEWEST_YEARS, 1, rng))
    means = means.repeat(len(changes), axis=1)
    copies = copies_of_site(parameters, len(changes))
    for site, change in enumerate(changes):
        rescale(copies, site, Rescaling(*change))
    speed = simulate_hours(copies, means, 1, np.random.default_rng(1), same_draws=True)
    unchanged, *changed = (
        target.variability_miss(target.comparable(trial)) for trial in speed.swapaxes(0, 1)
    )
    return np.stack([unchanged - miss for miss in changed], axis=1) / _FINITE_DIFFERENCE


def _stratified_means(parameters: Bundle, scores: np.ndarray) -> np.ndarray:
    """Daily means for a trial, from `scores(DRAWN_DAYS, site, year)`, which are changed.

    Each month's scores keep their ranks but are made exactly normal, so that a few years have the
    model's own distribution and no chance windy spell is tuned away.
    """
    for month in range(12):
        days = MONTH_OF_DAY[DRAWN_DAYS % DAYS] == month
        even = even_scores(days.sum() * scores.shape[2])
        for site in range(scores.shape[1]):
            values = scores[days, site]
            values.put(values.argsort(axis=None), even)
            scores[days, site] = values
    return to_daily_means(parameters, scores)


def _last_correction(
    target: SiteTarget, means: np.ndarray, speed: np.ndarray
) -> dict[str, np.ndarray]:
    """T and λ of eq. 9 by their stored names, from a site's part of a `_trial` of the tuned model.

    T is one map for the whole year, so it moves the monthly means a little, as does the reflection
    at zero. λ brings them back to those of the trial's daily means m, which are history's.
    """
    table, span = target.distribution.fit_map(speed)
    hours = speed.reshape(-1, HOURS)
    apply_quantile_map(hours, table, span)
    wanted = month_means(means[YEAR_DAYS].mean(1))
    level = monthly_factor(hours.mean(0).reshape(DAYS, 24).mean(1), wanted)
    return {"correction": table, "span": span, "level": level}
