"""Replaying a period as if in real time, and scoring every method at each lead."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.config.forecast import Forecast
from windyears.errors import InputError
from windyears.forecast.realtime.bands import bands, teaching_issues
from windyears.forecast.realtime.leaks import leak_warnings
from windyears.forecast.realtime.methods import FEWEST_CASES, Fitted, fit_methods
from windyears.forecast.realtime.records import ALWAYS, PowerRecords
from windyears.forecast.realtime.replay import Track, regions, replay
from windyears.forecast.realtime.situation import Fleet, prepare
from windyears.language import message
from windyears.store.bundle import Bundle

_SCORES = ["method", "lead_hours", "mae", "rmse", "bias", "issued_mae", "cases"]
# A judgement: ample for four decay constants, and for eight coefficients at each lead.
_MOST_CASES = 20_000
# 400 MB of float32.
_MOST_VALUES = 100_000_000
# A judgement: more would bury the page's tables under figures.
_MOST_DRAWN = 3


@dataclass(frozen=True)
class Backtest:
    fleet: Fleet
    fitted: Fitted
    # The steps at which the scored forecasts were issued.
    issues: np.ndarray
    # Every point and region, and their (name, 3, issue, lead) forecast, lower and upper edge.
    names: list[str]
    issued: np.ndarray
    # Scores by method and lead: the mean over points, and for each point and region.
    errors: pd.DataFrame
    errors_by_point: pd.DataFrame
    bands: pd.DataFrame
    # The few tracks that get figures.
    drawn: list[Track]
    warnings: list[str]

    @property
    def decays(self) -> pd.DataFrame:
        """One row of the decay constants, in hours."""
        return pd.DataFrame(self.fitted.decays, index=[0])

    @property
    def undated(self) -> list[str]:
        """The weather models without issue times, whose forecasts were taken as always known."""
        return [one.name for one in self.fleet.archives if one.known[0] == ALWAYS]

    def as_bundle(self) -> Bundle:
        fleet, bundle = self.fleet, Bundle(info={"decay_hours": self.fitted.decays})
        minutes = fleet.grid.time(self.issues).astype("datetime64[m]").astype(int)
        bundle.add("point", "point", self.names)
        bundle.add("issue_time", "issue_time", minutes, "minutes since 1970-01-01 00:00:00")
        bundle.add("lead_hours", "lead_hours", fleet.lead_hours, "h")
        for index, name in enumerate(("forecast", "p10", "p90")):
            bundle.add(
                name, "point issue_time lead_hours", self.issued[:, index], fleet.settings.unit
            )
        return bundle


def backtest(records: PowerRecords, settings: Forecast) -> Backtest:
    """Fit before `test_from`, by default the middle, then issue a forecast at every later step.

    With e = forecast - measured, the scores at each lead are mae = mean |e|, rmse = √(mean e²) and
    bias = mean e, in the unit of the measurements. A case counts if its issue time and its outcome
    were measured, and a weather model covers it.
    """
    split, end = _period(records, settings)
    fleet = prepare(records, settings)
    fitted = fit_methods(fleet, 0, split, _MOST_CASES, regression=True)
    issues = np.arange(min(teaching_issues(fleet, split), default=split), end)
    scored = slice(split - issues[0], None)
    names = [*fleet.points, *regions(fleet)]
    drawn_names = [*reversed(regions(fleet)), *fleet.points][:_MOST_DRAWN]
    shape = len(names), 3, end - split, len(fleet.lead_hours)
    if math.prod(shape) > _MOST_VALUES:
        cause = f"{end - split} forecasts for each of {len(names)} points are too many to hold"
        raise InputError("forecast", cause, "Set a later `test_from`, or a longer `step_minutes`")
    issued = np.empty(shape, dtype=np.float32)
    scores, coverage, drawn = [], [], []
    warnings = leak_warnings(fleet) + fleet.warnings + fitted.warnings
    for row, track in zip(issued, replay(fleet, fitted, issues, compare=True), strict=True):
        row[0], row[1:] = track.forecast[scored], bands(fleet, track, issues, split)[:, scored]
        later = track.cut(scored)
        if not np.isfinite(later.errors[settings.method]).any():
            warnings.append(
                message("{name} has no measured and forecast hours to score.", name=track.name)
            )
            continue
        scores.append(_scores(later, fleet))
        coverage.append(_coverage(later, row[1:], fleet))
        drawn += [later] if track.name in drawn_names else []
    if not scores:
        cause = f"no forecast covers a measurement from {records.grid.time(split)} on"
        cure = "Check that the files share a period; wind forecasts need three days to learn from"
        raise InputError("forecast", cause, cure)
    drawn.sort(key=lambda track: drawn_names.index(track.name))
    by_point, covered = (pd.concat(one, ignore_index=True) for one in (scores, coverage))
    means = _mean_over_points(by_point)
    return Backtest(
        fleet, fitted, issues[scored], names, issued, means, by_point, covered, drawn, warnings
    )


def _period(records: PowerRecords, settings: Forecast) -> tuple[int, int]:
    """The first step that is scored, and the last that is measured."""
    measured = np.flatnonzero(np.isfinite(records.power).any(0))
    if len(measured) < FEWEST_CASES:
        cause = f"it holds {len(measured)} time steps"
        raise InputError("forecast.measured", cause, f"A backtest needs {FEWEST_CASES} or more")
    first, last = int(measured[0]), int(measured[-1])
    if settings.test_from is None:
        return int(measured[len(measured) // 2]), last
    split = int(np.ceil(records.grid.position(np.datetime64(settings.test_from))))
    if not first <= split < last:
        span = " to ".join(map(str, records.grid.time(measured[[0, -1]])))
        cause = f"it lies outside the measurements ({span})"
        raise InputError("forecast.test_from", cause, "Choose a time between these")
    return split, last


def _scores(track: Track, fleet: Fleet) -> pd.DataFrame:
    rows = []
    for method, errors in track.errors.items():
        ours = track.errors[fleet.settings.method]
        for hours, error, own in zip(fleet.lead_hours.tolist(), errors.T, ours.T, strict=True):
            if (held := np.isfinite(error)).any():
                error = error[held].astype(float)
                mae, rmse = np.abs(error).mean(), np.sqrt(np.square(error).mean())
                # A model with gaps is scored on fewer cases; this is the fair match.
                issued_mae = np.abs(own[held]).mean(dtype=float)
                rows.append((method, hours, mae, rmse, error.mean(), issued_mae, len(error)))
    return _labelled(track, pd.DataFrame(rows, columns=_SCORES))


def _coverage(track: Track, edges: np.ndarray, fleet: Fleet) -> pd.DataFrame:
    error = track.errors[fleet.settings.method]
    # On the scale of the errors, so that a measurement on an edge is inside to the last bit.
    highest, lowest = track.forecast - edges[0], track.forecast - edges[1]
    held = np.isfinite(error) & np.isfinite(highest)
    inside, width = held & (lowest <= error) & (error <= highest), edges[1] - edges[0]
    cases = held.sum(0)
    some = cases > 0
    table = {
        "lead_hours": fleet.lead_hours[some],
        "coverage_percent": 100 * inside.sum(0)[some] / cases[some],
        "mean_width": np.where(held, width, 0).sum(0, dtype=float)[some] / cases[some],
        "cases": cases[some],
    }
    return _labelled(track, pd.DataFrame(table))


def _labelled(track: Track, table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(**track.label)[[*track.label, *table]]


def _mean_over_points(scores: pd.DataFrame) -> pd.DataFrame:
    """Scores over all the points' cases together."""
    points, keys = scores[scores["kind"] == "point"], ["method", "lead_hours"]
    terms = points.assign(rmse=points["rmse"] ** 2).set_index(keys)
    cases = terms.pop("cases")
    sums = (
        terms[["mae", "rmse", "bias", "issued_mae"]]
        .mul(cases, axis=0)
        .groupby(keys, sort=False)
        .sum()
    )
    counts = cases.groupby(keys, sort=False).sum()
    means = sums.div(counts, axis=0)
    return means.assign(rmse=np.sqrt(means["rmse"]), cases=counts).reset_index()


def share_in_band(bands: pd.DataFrame) -> float:
    """The percentage of measurements inside the band, over these rows of `Backtest.bands`."""
    if bands.empty:
        return np.nan
    return float(np.average(bands["coverage_percent"], weights=bands["cases"]))
