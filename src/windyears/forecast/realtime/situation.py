"""Gathering what was known at each issue time, and nothing later."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyears.config.forecast import Forecast
from windyears.errors import InputError
from windyears.forecast.realtime.archive import Archive, build_archive
from windyears.forecast.realtime.clean import Cleaned, clean
from windyears.forecast.realtime.day_ahead import wind_to_power
from windyears.forecast.realtime.persistence import (
    Situation,
    combine,
    model_weights,
    recent_error,
    weighted_mean,
)
from windyears.forecast.realtime.records import ForecastRuns, PowerRecords, TimeGrid
from windyears.language import message
from windyears.stats.samples import mean_present

# A judgement: an older measurement says nothing of the next hours.
_USEFUL_HOURS = 24
# In m/s: the "capacity" of an anemometer, as the default of `quality.max_speed`.
_STRONGEST_WIND = 60.0
# A judgement: a poor forecast's mean is within this factor of the measured one; kW for MW is not.
_UNLIKE_FACTOR = 4


@dataclass(frozen=True)
class Fleet:
    """The points of a study, with cleaned measurements and every model's power forecasts."""

    grid: TimeGrid
    points: tuple[str, ...]
    measured: Cleaned
    is_rated: np.ndarray
    archives: tuple[Archive, ...]
    settings: Forecast
    warnings: list[str]

    @property
    def lead_hours(self) -> np.ndarray:
        leads = self.grid.steps(self.settings.horizon_hours)
        return np.arange(1, leads + 1) * self.grid.minutes / 60

    def outcome(self, point: np.ndarray, issue: np.ndarray, until: int | None = None) -> np.ndarray:
        """(case, lead): what was then measured, before step `until`."""
        size = self.measured.values.shape[1]
        target = issue[:, None] + np.arange(1, len(self.lead_hours) + 1)
        found = self.measured.values[point[:, None], np.minimum(target, size - 1)]
        return np.where(target < min(size, size if until is None else until), found, np.nan)


@dataclass(frozen=True)
class IssueView:
    """The situation of some cases, and the parts that it was made from."""

    now: Situation
    # (model, case, lead) each weather model's own forecast.
    raw: np.ndarray
    # The step of each case's last measurement, or -1.
    latest: np.ndarray


def prepare(records: PowerRecords, settings: Forecast, since: int = 0) -> Fleet:
    """Clean the measurements, turn wind forecasts into power, and archive each model's runs.

    A forecast above twice the capacity, or below minus half of it, is taken for a code and dropped.

    Args:
        since: The first step at which a forecast will be issued. Earlier runs are left out.
    """
    grid, capacity = records.grid, _capacities(records.points, settings)
    for name, members in settings.regions.items():
        _check_points(members, records.points, f"forecast.regions.{name}")
        if name in records.points:
            raise InputError("forecast.regions", f"{name!r} is also a point", "Rename the region")
    measured = clean(records.power, capacity, grid, settings.fill_hours)
    wind = records.wind
    if wind is not None:
        wind = clean(wind, np.full(len(wind), _STRONGEST_WIND), grid, 0).values
    back = max(settings.weight_hours, settings.shift_hours) + _USEFUL_HOURS
    margin = grid.steps(max(back, settings.horizon_hours)) + 2
    archives = []
    for runs in records.runs:
        if runs.is_wind:
            runs = wind_to_power(runs, measured.values, wind, grid, settings, since - margin)
        runs = _recent(runs, since - margin)
        rated = capacity[runs.points, None, None]
        wrong = (runs.values > 2 * rated) | (runs.values < -0.5 * rated)
        values = np.where(wrong, np.nan, np.clip(runs.values, 0, np.fmin(rated, np.inf)))
        archives.append(build_archive(replace(runs, values=values), len(capacity), margin))
    warnings = records.warnings + _dropped(records, measured) + _unlike(records, measured)
    rated = np.isfinite(capacity)
    return Fleet(grid, records.points, measured, rated, tuple(archives), settings, warnings)


def look(fleet: Fleet, point: np.ndarray, issue: np.ndarray) -> IssueView:
    """What was known in each case, with the models weighed and combined (ONS, eqs. 2 and 3).

    The windows of `weight_hours` and `shift_hours` end at the last measurement. If that is over a
    day old, only the models count; with no model, only that measurement does.

    Args:
        point: (case,) places in `fleet.points`.
        issue: (case,) the steps at which the forecasts are issued.
    """
    grid, measured, lead_hours = fleet.grid, fleet.measured, fleet.lead_hours
    weighed = grid.steps(fleet.settings.weight_hours)
    shifted = grid.steps(fleet.settings.shift_hours)
    back = max(weighed, shifted, 2)
    step = np.minimum(issue, measured.values.shape[1] - 1)
    latest = measured.latest[point, step]
    useful = (latest >= 0) & (issue - latest <= grid.steps(_USEFUL_HOURS))
    # The past ends at the last measurement, so every gap in it had closed by the issue time.
    rows, row = np.unique(point, return_inverse=True)
    padded = np.pad(measured.filled[rows], ((0, 0), (back, 0)), constant_values=np.nan)
    past = sliding_window_view(padded, back, axis=1)[row, np.where(useful, latest + 1, 0)]
    said = np.stack([one.read(point, issue, latest + 1 - back, back) for one in fleet.archives])
    raw = np.stack([one.read(point, issue, issue + 1, len(lead_hours)) for one in fleet.archives])
    weights = model_weights(recent_error(past[:, -weighed:], said[..., -weighed:]))
    combined, combined_past = combine(raw, weights), combine(said[..., -shifted:], weights)
    # With no model for the hours ahead, only plain persistence is left.
    last, is_guided = past[:, -1:], np.isfinite(combined).any(1, keepdims=True)
    shift = np.nan_to_num(_mean(past[:, -shifted:] - combined_past)) * is_guided
    combined_now = _first_of(combined_past[:, -1:], combined[:, :1], last - shift)
    combined_now = np.where(is_guided & useful[:, None], combined_now, last)
    # Where the models end, their last word stands.
    for lead in np.flatnonzero(np.isnan(combined).any(0)):
        held = combined[:, lead - 1] if lead else combined_now[:, 0]
        combined[:, lead] = _first_of(combined[:, lead], held)
    ceiling = measured.ceiling[point, step][:, None]
    highest = np.fmax(ceiling, np.fmax.reduce(combined, axis=1, keepdims=True))
    age = np.where(useful, (issue - latest) * grid.minutes / 60, np.inf)
    now = Situation(
        last=np.nan_to_num(last),
        change=np.nan_to_num(last - past[:, -2:-1]) * is_guided,
        ahead=(age[:, None] + lead_hours).astype(np.float32),
        combined=combined,
        combined_now=np.nan_to_num(combined_now),
        shift=shift,
        recent_mean=np.nan_to_num(_mean(past[:, -shifted:])),
        ceiling=np.where(fleet.is_rated[point, None], ceiling, highest),
        is_fresh=(age == 0)[:, None],
    )
    return IssueView(now, raw, latest)


def _recent(runs: ForecastRuns, since: int) -> ForecastRuns:
    """Without the runs that end before step `since`, though never without the last."""
    kept = runs.first + runs.values.shape[2] > since
    kept[-1] = True
    return replace(
        runs, known=runs.known[kept], first=runs.first[kept], values=runs.values[:, kept]
    )


def _mean(values: np.ndarray) -> np.ndarray:
    """Of each case, to the same bits whether or not other cases have gaps."""
    return weighted_mean(values, np.ones(1, np.float32))[:, None]


def _first_of(*choices: np.ndarray) -> np.ndarray:
    chosen = choices[0]
    for choice in choices[1:]:
        chosen = np.where(np.isnan(chosen), choice, chosen)
    return chosen


def _capacities(points: tuple[str, ...], settings: Forecast) -> np.ndarray:
    given = settings.capacity
    if not isinstance(given, dict):
        return np.full(len(points), np.nan if given is None else given, dtype=np.float32)
    _check_points(given, points, "forecast.capacity")
    return np.array([given.get(point, np.nan) for point in points], dtype=np.float32)


def _check_points(names: Iterable[str], points: tuple[str, ...], key: str) -> None:
    for name in names:
        if name not in points:
            cure = f"Use the measured file's names, such as {points[0]!r}"
            raise InputError(key, f"{name!r} is not a measured point", cure)


def _dropped(records: PowerRecords, measured: Cleaned) -> list[str]:
    counts = np.isfinite(records.power).sum(1)
    lost = sum(measured.dropped.values(), np.zeros_like(counts))
    if lost.sum() > counts.sum() / 2:
        cause = "most measurements are negative, frozen or above the capacity"
        raise InputError("forecast.measured", cause, "Check their units and `forecast.capacity`")
    return [
        message(
            "{point}: {lost} of {counts} measurements were dropped as impossible or frozen. "
            "Check their units against `forecast.capacity`, and the meter.",
            point=records.points[point],
            lost=lost[point],
            counts=counts[point],
        )
        for point in np.flatnonzero(lost > 0.02 * counts)
    ]


def _unlike(records: PowerRecords, measured: Cleaned) -> list[str]:
    """Power forecasts whose size suggests another unit, or wind given as power."""
    warnings = []
    for runs in records.runs:
        said = mean_present(runs.values, (1, 2))
        seen = mean_present(measured.values[runs.points])
        both = np.isfinite(said) & (seen > 0)
        if both.any() and not runs.is_wind:
            ratio = said[both].sum() / seen[both].sum()
            if not 1 / _UNLIKE_FACTOR < ratio < _UNLIKE_FACTOR:
                warnings.append(
                    message(
                        "The forecast {name} averages {ratio:.3g} times the measurements. "
                        "Check that it is power, in the same unit.",
                        name=runs.name,
                        ratio=ratio,
                    )
                )
    return warnings
