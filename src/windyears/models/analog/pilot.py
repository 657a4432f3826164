"""Trial runs that measure what the hourly model still gets wrong on this history, and mend it.

Nearest-neighbour draws favour ordinary days, and sums of parts are more normal than real wind.
How much depends on the climate and on how many sites share an analog, so it is measured.
"""

import numpy as np

from windyears.models.analog.days import DRAWN_DAYS, draw_scores, to_means
from windyears.models.analog.generation import correct
from windyears.models.analog.hours import fill_hours
from windyears.models.analog.marginal import normal_probability, normal_score
from windyears.models.analog.record import Record, lay_out, with_gaps_of
from windyears.models.analog.seasons import bell, month_means, monthly_factor
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS, MONTH_OF_DAY

_ROUNDS = 4
_YEARS, _PROBE_YEARS, _MOST_SITE_YEARS = 100, 25, 5000
_KNOTS = 1024
_TAIL_HOURS = 12
_EVENING_RATE = 0.03
# Five adjustments of the residuals (see _adjust) serve five statistics (see _variability).
_KNOBS, _PROBE, _FREE_TURN, _LARGEST_TURN = 5, 0.3, 0.15, 0.25
_TOLERANCE = np.array([0.004, 0.008, 0.008, 0.005, 0.006])
_YEAR_DAYS = slice(-DRAWN_DAYS[0], DAYS - DRAWN_DAYS[0])


def run_pilots(parameters: Bundle, records: list[Record]) -> None:
    """Tune the residuals, the choice of analogs and the daily cycle; add the last correction."""
    rng, sites = np.random.default_rng(0), len(records)
    years = int(np.clip(_MOST_SITE_YEARS // sites, _PROBE_YEARS, _YEARS))
    targets = [_Target(record) for record in records]
    slopes = _probe(parameters, targets, rng)
    for index in range(_ROUNDS):
        speed, analogs = fill_hours(parameters, _even_means(parameters, years, rng), 1, rng)
        if index < _ROUNDS - 1:
            _even_out_use(parameters, analogs)
        for site, target in enumerate(targets):
            made = target.corrected(speed[:, site])
            parameters["climate"][site] += target.cycle_miss(made)
            if index:
                system = np.vstack(
                    [slopes[site] / _TOLERANCE[:, None], np.eye(_KNOBS) / _FREE_TURN]
                )
                miss = np.pad(target.variability_miss(made) / _TOLERANCE, (0, _KNOBS))
                turn = np.linalg.lstsq(system, miss)[0]
                turn /= max(1, np.abs(turn).max() / _LARGEST_TURN)
                parameters["residual"][site] = _adjust(parameters["residual"][site], turn)
        del speed
    _add_correction(parameters, targets, _even_means(parameters, years, rng), rng)


class _Target:
    """One site's measured hours, against which trial years (year, 365, 24) are compared."""

    def __init__(self, record: Record) -> None:
        self.hours = lay_out(record, np.where(record.measured, record.speed, np.nan))
        self.variability = _variability(self.hours)
        values = np.sort(self.hours[np.isfinite(self.hours)])
        furthest = -normal_score(np.array(_TAIL_HOURS / len(values)))
        shares = normal_probability(np.linspace(-furthest, furthest, 65))
        self.shares = np.unique([0, (values == 0).mean(), *shares])
        self.quantiles = values[np.maximum(self.shares * len(values) - 0.5, 0).astype(int)]
        self.ceiling = 1.5 * values[-1]

    def correction(self, made: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The table and span that give these years history's distribution of hourly speeds."""
        values = np.sort(with_gaps_of(self.hours, made), axis=None)
        own = values[(self.shares * np.isfinite(values).sum()).astype(int)]
        top = own[-1] + self.ceiling - self.quantiles[-1]
        steps = np.linspace(own[0], top, _KNOTS)
        table = np.interp(steps, [*own, top], [*self.quantiles, self.ceiling])
        return table.astype(np.float32), np.array([own[0], top], np.float32)

    def corrected(self, made: np.ndarray) -> np.ndarray:
        made = made.copy()
        correct(made.reshape(-1, HOURS), *self.correction(made))
        return with_gaps_of(self.hours, made)

    def variability_miss(self, made: np.ndarray) -> np.ndarray:
        return np.nan_to_num(np.log(self.variability / _variability(made)))

    def cycle_miss(self, made: np.ndarray) -> np.ndarray:
        """What the mean daily cycle (365, 24) lacks."""
        weights = bell(np.full(DAYS, 45))
        wanted, got = (
            (weights @ np.nansum(hours, 0)) / (weights @ np.isfinite(hours).sum(0) + 1e-9)
            for hours in (self.hours, made)
        )
        return wanted - got - (wanted - got).mean(1, keepdims=True)


def _variability(years: np.ndarray) -> np.ndarray:
    """The mean, large and midnight ramps, the mean 6 h change, and a large relative daily range."""
    hours = years.reshape(len(years), HOURS)
    ramps = np.abs(np.diff(hours))
    by_hour = np.ascontiguousarray(years.reshape(-1, 24).T)
    mean = np.nansum(by_hour, 0) / np.maximum(np.isfinite(by_hour).sum(0), 1)
    reach = (np.fmax.reduce(by_hour) - np.fmin.reduce(by_hour)) / (mean + 1e-3)
    samples = (
        (ramps, 0, 1),
        (ramps, 0.985, 0.995),
        (ramps[:, 23::24], 0, 1),
        (np.abs(hours[:, 6:] - hours[:, :-6]), 0, 1),
        (reach, 0.65, 0.85),
    )
    return np.array([_mean_between(*sample) for sample in samples]) + 1e-6


def _mean_between(values: np.ndarray, low: float, high: float) -> float:
    """The mean between two quantiles, which rounded speeds disturb less than one quantile."""
    values = values[np.isfinite(values)]
    if low:
        values = np.sort(values)[int(low * len(values)) : int(high * len(values))]
    return float(values.mean()) if len(values) else np.nan


def _adjust(residuals: np.ndarray, turn: np.ndarray) -> np.ndarray:
    """Enlarge the residuals' swings: all, those within about 12 h, those within about 4 h, the
    first hour's, and those of the roughest days. Every day still sums to zero."""
    hour = np.arange(24)
    matrix = np.eye(24)
    for width, amount in zip((2.5, 0.8), turn[1:3], strict=True):
        # Hours before the day count as zero: a residual starts from where yesterday ended.
        weights = np.exp(-(((hour[:, None] - hour) / width) ** 2) / 2)
        total = weights.sum(0)
        total[:12] = total.max()
        matrix += amount * (np.eye(24) - weights / total)
    matrix[0] += turn[3] * 0.8**hour
    hump = np.sin(np.pi * (hour + 1) / 25) ** 2
    matrix -= np.outer(matrix.sum(1), hump / hump.sum())
    roughness = np.abs(np.diff(residuals)).mean(1, keepdims=True)
    usual = roughness.sum() / max(np.count_nonzero(roughness), 1) + 1e-9
    factor = np.exp(turn[0]) * np.clip(roughness / usual, 0.3, 3) ** turn[4]
    return residuals @ matrix.astype(np.float32) * factor.astype(np.float32)


def _probe(parameters: Bundle, targets: list[_Target], rng: np.random.Generator) -> np.ndarray:
    """How each statistic answers each adjustment: (site, statistic, knob)."""
    means, residuals = _even_means(parameters, _PROBE_YEARS, rng), parameters["residual"]
    trial, misses = Bundle(dict(parameters.variables), parameters.info), []
    trial.add("residual", "series row hour", np.empty_like(residuals))
    for turn in _PROBE * np.eye(_KNOBS + 1, _KNOBS, -1):
        for site, own in enumerate(residuals):
            trial["residual"][site] = _adjust(own, turn)
        speed, _ = fill_hours(trial, means, 1, np.random.default_rng(1))
        pairs = zip(targets, speed.swapaxes(0, 1), strict=True)
        misses.append([target.variability_miss(target.corrected(made)) for target, made in pairs])
    return (np.array(misses[0]) - misses[1:]).transpose(1, 2, 0) / _PROBE


def _even_means(parameters: Bundle, years: int, rng: np.random.Generator) -> np.ndarray:
    """Daily means whose scores are exactly normal in each month, so that few years suffice."""
    scores = draw_scores(parameters, years, 1, rng)
    for month in range(12):
        rows = MONTH_OF_DAY[DRAWN_DAYS % DAYS] == month
        even = normal_score((np.arange(rows.sum() * years) + 0.5) / (rows.sum() * years))
        for site in range(scores.shape[1]):
            values = scores[rows, site]
            values.put(values.argsort(axis=None), even)
            scores[rows, site] = values
    return to_means(parameters, scores)


def _even_out_use(parameters: Bundle, analogs: np.ndarray) -> None:
    """Handicap the days that were chosen too often, so that unusual ones get their turn."""
    for group, place in enumerate(parameters["place"]):
        pool = parameters["pool"][group, : parameters["pool_window"][2, group, 0]]
        site = np.argmax(parameters["group"] == group)
        uses = np.bincount(analogs[:, site].ravel(), minlength=len(place))[pool]
        excess = np.minimum(uses / uses.mean() - 1, 3)
        place[pool, -1] -= _EVENING_RATE * place[pool, :-1].var(0).sum() * excess


def _add_correction(
    parameters: Bundle, targets: list[_Target], means: np.ndarray, rng: np.random.Generator
) -> None:
    """Add the hourly quantile map, and the factors that undo its effect on monthly means."""
    speed, _ = fill_hours(parameters, means, 1, rng)
    tables, spans, levels = [], [], []
    for site, target in enumerate(targets):
        table, span = target.correction(speed[:, site])
        made = speed[:, site].reshape(-1, HOURS)
        correct(made, table, span)
        wanted = month_means(means[_YEAR_DAYS, site].mean(1), np.arange(DAYS))
        levels.append(monthly_factor(made.mean(0).reshape(DAYS, 24).mean(1), wanted))
        tables.append(table)
        spans.append(span)
    parameters.add("correction", "series knot", tables, "m s-1")
    parameters.add("span", "series ends", spans, "m s-1")
    parameters.add("level", "series day", np.array(levels, np.float32))
