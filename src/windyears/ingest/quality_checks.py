"""Checks of whole records, which change nothing: the clock, drift, and jumps at fixed hours."""

from dataclasses import dataclass

import numpy as np

from windyears.ingest.periods import periods_of
from windyears.stats.groups import group_means
from windyears.store.series import WindSeries

# Hours to try: no time zone is further from UTC.
SHIFTS = np.arange(-14, 15)
# ERA5's assimilation windows end at these hours, UTC.
WINDOW_ENDS = (9, 21)
# A judgement: below this, a tower and the reanalysis hardly share their weather.
WEAK_CORRELATION = 0.3
# In hours. Weather forgets itself within a week, so weeks count as independent.
_WEEK = 168
# Judgements: the least from which to take a standard error, and a trend.
_FEWEST_WEEKS = 4
_FEWEST_YEARS = 8
# They give a p-value of 0.01 a standard error of 0.002.
_SIMULATIONS = 2000
# Judgements, tried on the records in docs/measurements/quality.md. A shift must gain so much
# correlation, by so many standard errors; a drift must be this unlikely, and this share of the
# mean.
_LEAST_GAIN, _STANDARD_ERRORS = 0.01, 3
_DRIFT_LEVEL, _LEAST_DRIFT = 0.01, 0.03


@dataclass(frozen=True)
class Clock:
    """The correlation with the reanalysis when each of `SHIFTS` is added to the tower's stamps."""

    correlation: np.ndarray
    best_shift: int
    # The best shift gains 0.01 or more, by at least three standard errors between weeks.
    suspect: bool

    def at(self, shift: int) -> float:
        return float(self.correlation[shift - SHIFTS[0]])


@dataclass(frozen=True)
class Drift:
    """A straight line or a single step through the annual means, whichever fits better."""

    years: np.ndarray
    means: np.ndarray
    fitted: np.ndarray
    # The first year after the step; None for a trend.
    step_year: int | None
    p_value: float

    @property
    def change(self) -> float:
        return float((self.fitted[-1] - self.fitted[0]) / self.means.mean())

    @property
    def suspect(self) -> bool:
        return self.p_value < _DRIFT_LEVEL and abs(self.change) >= _LEAST_DRIFT


def check_clock(tower: WindSeries, reanalysis: WindSeries) -> Clock | None:
    """Correlate the tower with the reanalysis at each of `SHIFTS`; both are on the study's clock.

    Each record's mean daily cycle is taken out first: it differs between 10 m and 100 m even on
    the right clock. For standardised x and y the correlation is the mean of 1 - (x - y)² / 2, and
    that mean in each week gives the standard error of what a shift gains.

    Returns:
        None with under four weeks in common.
    """
    speed = tower.speed if tower.centred_speed is None else tower.centred_speed
    measured = _anomaly(speed, tower.times)
    padded = np.append(_anomaly(reanalysis.speed, reanalysis.times), np.nan)
    place = (tower.times - reanalysis.times[0]).astype(int)
    week = np.arange(len(place)) // _WEEK
    correlation, by_week = [], []
    for shift in SHIFTS:
        modelled = padded[(place + shift).clip(-1, len(padded) - 1)]
        both = np.isfinite(measured + modelled)
        x, y = measured[both], modelled[both]
        if len(x) < 100 or min(x_sd := x.std(), y_sd := y.std()) < 1e-9:
            return None
        x, y = (x - x.mean()) / x_sd, (y - y.mean()) / y_sd
        correlation.append(np.mean(x * y))
        # The mean of these terms is the correlation, and they vary less than the products.
        by_week.append(group_means(1 - (x - y) ** 2 / 2, week[both], week[-1] + 1))
    best, unshifted = int(np.argmax(correlation)), -SHIFTS[0]
    gains = by_week[best] - by_week[unshifted]
    gains = gains[np.isfinite(gains)]
    if len(gains) < _FEWEST_WEEKS:
        return None
    clear = gains.mean() > _STANDARD_ERRORS * gains.std(ddof=1) / np.sqrt(len(gains))
    suspect = clear and correlation[best] >= max(
        correlation[unshifted] + _LEAST_GAIN, WEAK_CORRELATION
    )
    return Clock(np.array(correlation), int(SHIFTS[best]), bool(suspect))


def check_drift(series: WindSeries) -> Drift | None:
    """Fit a line, and a step at each year, to the annual means, and test the best of them.

    The statistic is the largest |correlation| between the means and any of these shapes. Its
    p-value is from simulated AR(1) years with the residuals' persistence, so it allows for the
    search for the step's year.

    Returns:
        Means and fit in m/s; None with under eight years that are 80 % complete.
    """
    held = np.isfinite(series.speed)
    times, speed = series.times[held], series.speed[held]
    years, year = periods_of(times, "Y")
    years = years.astype(int) + 1970
    whole = np.bincount(year) * max(1.0, series.info.get("step_hours", 1)) >= 0.8 * 8760
    if whole.sum() < _FEWEST_YEARS:
        return None
    # Means of departures from the season, so that a missing winter does not look like a calm year.
    years, means = years[whole], speed.mean() + group_means(_anomaly(speed, times), year)[whole]
    if means.std() < 1e-9:
        return None
    shapes = np.array([years, *(years >= first for first in years[2:-1])], dtype=float)
    shapes = _unit(shapes)
    fits = shapes @ _unit(means)
    best = int(np.abs(fits).argmax())
    fitted = means.mean() + shapes[best] * (shapes[best] @ means)
    rest = _unit(means - fitted + 1e-12 * means)
    # The lag-one correlation of residuals is biased low by about this much.
    persistence = rest[1:] @ rest[:-1]
    persistence = np.clip(persistence + (3 + 5 * persistence) / len(years), 0, 0.9)
    covariance = persistence ** np.abs(years[:, None] - years)
    noise = np.random.default_rng(0).standard_normal((_SIMULATIONS, len(years)))
    simulated = np.abs(_unit(noise @ np.linalg.cholesky(covariance).T) @ shapes.T).max(axis=1)
    p_value = (1 + np.sum(simulated >= abs(fits[best]))) / (1 + _SIMULATIONS)
    return Drift(years, means, fitted, int(years[best + 1]) if best else None, float(p_value))


def coverage_by_hour(series: WindSeries) -> np.ndarray:
    """(24,) the share of days with a value at each hour. A weak battery fails at night."""
    return group_means(np.isfinite(series.speed).astype(float), series.times.astype(int) % 24, 24)


def hourly_changes(series: WindSeries, utc_offset: int) -> np.ndarray:
    """(24,) the mean absolute change of speed from each UTC hour to the next, in m/s."""
    change = np.abs(np.diff(series.speed))
    hour = (series.times[:-1].astype(int) - utc_offset) % 24
    return group_means(change, hour, 24)


def jump_ratios(changes: np.ndarray) -> np.ndarray:
    """Each hour's change over the mean of those an hour before and after."""
    around = (np.roll(changes, 1) + np.roll(changes, -1)) / 2
    return np.divide(changes, around, out=np.full(24, np.nan), where=around > 0)


def _anomaly(speed: np.ndarray, times: np.ndarray) -> np.ndarray:
    """Departures from the mean of the same month and hour."""
    months, month = periods_of(times, "M")
    group = (months.astype(int) % 12)[month] * 24 + times.astype(int) % 24
    return speed - group_means(speed, group, 12 * 24)[group]


def _unit(rows: np.ndarray) -> np.ndarray:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    return centred / np.linalg.norm(centred, axis=-1, keepdims=True)
