"""Eqs. 5 to 8: fill daily means with hours, a day at a time for all scenarios and sites at once."""

import numpy as np

from windyears.models.analog.daily.simulation import DRAWN_DAYS, LEAD_DAYS
from windyears.models.analog.hourly.filters import HUMP
from windyears.models.analog.hourly.neighbours import AnalogChooser
from windyears.models.analog.hourly.regression import LARGEST_LOG_SCALE
from windyears.models.analog.hourly.regressors import (
    CONSTANT,
    CYCLE_DAYS,
    DAILY_MEANS,
    HARMONICS,
    LOWEST_LOGGED,
    MEAN_OFFSETS,
    NONLINEAR,
    RECENT_CYCLE,
    REGRESSORS,
    ROUGHNESS_DAYS,
    YESTERDAY,
    Feature,
    fill_nonlinear,
    roughness,
)
from windyears.models.analog.parameters import stand_in_sites
from windyears.models.analog.seasons import SEASON_OF_DAY
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# All that is linear in r comes from one matrix product a day. Its rows are:
# r B, the explained anomaly of each hour;
_EXPLAINED = slice(0, 24)
# tomorrow's RECENT_CYCLE regressors;
_NEXT_CYCLE = slice(_EXPLAINED.stop, _EXPLAINED.stop + RECENT_CYCLE.stop - RECENT_CYCLE.start)
# r Γ at each hour, and its mean over the hours.
_LOG_SCALE = slice(_NEXT_CYCLE.stop, _NEXT_CYCLE.stop + 24)
_MEAN_LOG_SCALE = _LOG_SCALE.stop
_PRODUCTS = _MEAN_LOG_SCALE + 1
# The days over which a year is joined to the one before it. Judgement.
_JOINING_DAYS = 10


def simulate_hours(
    parameters: Bundle,
    means: np.ndarray,
    years: int,
    rng: np.random.Generator,
    same_draws: bool = False,
) -> np.ndarray:
    """v of eq. 8: float32 speeds (scenario, site, 365, 24) in m/s.

    Consecutive years are made side by side too, each from its own spin-up, which leaves a step at
    New Year. So the first days of each are made again, with the same analogs, from where the year
    before really ended. That version fades into the first, whose weight grows as time squared.

    Args:
        parameters: The fitted model.
        means: m, (DRAWN_DAYS, site, scenario) in m/s, with scenario = run * years + year.
        years: How many consecutive years a run has.
        rng: Draws the candidates for analogs.
        same_draws: Whether all groups of sites take the same random numbers.
    """
    chooser = AnalogChooser(parameters, means.shape[2], rng, same_draws)
    simulation = _HourlySimulation(parameters, means, chooser)
    speed = np.empty((means.shape[2], means.shape[1], DAYS, 24), np.float32)
    analogs = []
    for day in range(-LEAD_DAYS, DAYS):
        hours, analog = simulation.step(day)
        if day >= 0:
            speed[:, :, day] = hours.T
            analogs.append(analog)
    if years > 1:
        simulation.pass_to_next_year()
        has_a_year_before = np.arange(len(speed)) % years > 0
        for day in range(_JOINING_DAYS):
            joined = simulation.step(day, analogs[day])[0].T[has_a_year_before]
            first = speed[has_a_year_before, :, day]
            elapsed = np.linspace(day, day + 1, 24, dtype=np.float32) / _JOINING_DAYS
            speed[has_a_year_before, :, day] = joined + elapsed**2 * (first - joined)
    return speed


class _HourlySimulation:
    """What passes from one day to the next. Arrays are (term, site, scenario), and are reused."""

    def __init__(self, parameters: Bundle, means: np.ndarray, chooser: AnalogChooser) -> None:
        sites, rows, _ = parameters["residual"].shape
        shape = means.shape[1:]
        # c, as (365, 24, site, 1).
        self.daily_cycle = parameters["climate"].transpose(1, 2, 0)[..., None]
        self.means = means
        self.stand_ins = stand_in_sites(parameters)
        self.mean_anomalies = means - self.daily_cycle.mean(1)[DRAWN_DAYS % DAYS]
        self.mean_offsets = np.array(MEAN_OFFSETS)
        self.usual = parameters["usual"].T[..., None]
        # B, as (season, site, 24, REGRESSORS). That of `season` is in the matrix.
        self.regression = parameters["regression"].transpose(1, 0, 3, 2)
        self.matrix, self.season = _product_matrix(parameters), -1
        self.residuals = parameters["residual"].reshape(-1, 24)
        self.site_offset = np.arange(sites)[:, None] * rows
        self.chooser = chooser
        self.hump = HUMP.astype(np.float32)[:, None, None]
        self.roughness_rates = 1 / np.array(ROUGHNESS_DAYS, np.float32)[:, None, None]
        self.features = np.empty((len(Feature), *shape), np.float32)
        self.products = np.empty((_PRODUCTS, *shape), np.float32)

        # The day before the spin-up is the mean daily cycle around its own mean, as rough as usual.
        day_before = -LEAD_DAYS - 1
        self.regressors = np.zeros((REGRESSORS, *shape), np.float32)
        self.regressors[YESTERDAY] = self.mean_anomalies[day_before - DRAWN_DAYS[0]]
        self.regressors[CONSTANT] = 1
        self.hours = self.regressors[YESTERDAY] + self.daily_cycle[day_before]
        usual_speed, usual_roughness = self.usual
        # Under a strong cycle, a calm day's night is below zero. Where eq. 5 could not take its
        # logarithm, that day is reflected as in eq. 8.
        np.abs(self.hours, out=self.hours, where=self.hours[-1] < LOWEST_LOGGED * usual_speed)
        self.roughness = np.zeros((len(ROUGHNESS_DAYS), *shape), np.float32) + usual_roughness

    def step(self, day: int, analog: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Make `day`, counted from 1 January, with a given `analog` or else a new one.

        Returns:
            Its hours (24, site, scenario), valid until the next step, and the analog.
        """
        today = day - DRAWN_DAYS[0]
        regressors, features, products = self.regressors, self.features, self.products
        hours = self.hours  # Yesterday's, until they are overwritten below.

        # Eq. 5. YESTERDAY and RECENT_CYCLE were set at the end of the last step.
        features[Feature.LAST_HOUR] = hours[-1]
        features[Feature.LAST_RAMP] = hours[-1] - hours[-2]
        features[Feature.MEAN] = self.means[today]
        features[Feature.NEXT_MEAN] = self.means[today + 1]
        self.roughness += (roughness(hours, axis=0) - self.roughness) * self.roughness_rates
        fill_nonlinear(regressors[NONLINEAR], features, self.roughness, self.usual)
        regressors[DAILY_MEANS] = self.mean_anomalies.take(today + self.mean_offsets, axis=0)
        if self.season != SEASON_OF_DAY[day]:
            self.season = SEASON_OF_DAY[day]
            self.matrix[:, _EXPLAINED] = self.regression[self.season]
        np.matmul(self.matrix, regressors.swapaxes(0, 1), out=products.swapaxes(0, 1))

        # Eq. 6.
        features[Feature.LOG_SCALE] = products[_MEAN_LOG_SCALE]
        if analog is None:
            analog = self.chooser.choose(day, features.swapaxes(0, 1))

        # Eq. 7.
        residual = self.residuals.take(analog + self.site_offset, axis=0)
        scale = np.exp(products[_LOG_SCALE].clip(-LARGEST_LOG_SCALE, LARGEST_LOG_SCALE))
        np.multiply(residual.transpose(2, 0, 1), scale, out=hours)

        # Eq. 8. Speed is the length of a vector: wind that dies away returns from the other side.
        hours -= self.hump * np.add.reduce(hours)
        hours += products[_EXPLAINED]
        hours += self.daily_cycle[day]
        np.abs(hours, out=hours)
        # Output is often near zero, and what reflection adds would feed tomorrow's swings.
        if (stand_ins := hours[:, self.stand_ins]).size:
            stand_ins *= self.means[today, self.stand_ins] / (stand_ins.mean(0) + 1e-9)

        np.subtract(hours, self.daily_cycle[day], out=regressors[YESTERDAY])
        regressors[RECENT_CYCLE] = products[_NEXT_CYCLE]
        return hours, analog

    def pass_to_next_year(self) -> None:
        """Give each scenario the state in which the scenario before it ended."""
        for carried in (self.regressors, self.hours, self.roughness):
            carried[:] = np.roll(carried, 1, axis=-1)


def _product_matrix(parameters: Bundle) -> np.ndarray:
    """(site, _PRODUCTS, REGRESSORS), but for the _EXPLAINED rows, which change with the season."""
    size = parameters["size"]
    matrix = np.zeros((len(size), _PRODUCTS, REGRESSORS), np.float32)
    # A running average over τ days keeps 1 - 1/τ of itself, and takes in 1/τ of the new day.
    rate = np.repeat(1 / np.array(CYCLE_DAYS), HARMONICS.shape[1])
    matrix[:, _NEXT_CYCLE, RECENT_CYCLE] = np.diag(1 - rate)
    matrix[:, _NEXT_CYCLE, YESTERDAY] = (np.tile(HARMONICS, len(CYCLE_DAYS)) * rate).T
    matrix[:, _LOG_SCALE] = size.swapaxes(1, 2)
    matrix[:, _MEAN_LOG_SCALE] = size.mean(2)
    return matrix
