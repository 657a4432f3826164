"""Predictors and the tower side by side at each resolution, split into training and test."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from windyears.config.downscaling import Downscaling
from windyears.errors import InputError
from windyears.store.predictors import Predictors, read_columns, read_predictors
from windyears.store.series import WindSeries, read_series

# These limits are judgements, and none is from Perruci (2018). With a year of training, twelve
# blocks are months: far longer than the weather's memory.
FOLDS = 4
_BLOCKS = 3 * FOLDS
# Enough for blocks of five days, and for a test that spans a few weather systems.
_FEWEST_TRAINING_DAYS, _FEWEST_TEST_DAYS = 60, 20
# By default two thirds of the days are for training.
_FEWEST_DAYS = _FEWEST_TRAINING_DAYS * 3 // 2
# Three quarters of a day, so that its mean is not that of the night alone.
_FEWEST_HOURS_A_DAY = 18
# A row needs every predictor, so each may cost at most a tenth of the rows.
_LEAST_COVERAGE = 0.9
# For memory: 10 million values are 80 MB in float64. It moves no result.
_VALUES_AT_ONCE = 10_000_000
# Models widen even a single column to about this many terms.
_LEAST_WIDTH = 200
# More than any lag or running mean reaches.
_MARGIN_HOURS = 72


@dataclass(frozen=True)
class Cases:
    """What a model may learn from. It holds no observation of the test period."""

    resolution: str
    predictors: Predictors
    # The tower's speed at each step, NaN outside the training rows.
    target: np.ndarray

    @property
    def training(self) -> np.ndarray:
        return np.flatnonzero(np.isfinite(self.target))


@dataclass(frozen=True)
class Split:
    """The cases of every resolution, finest first, and the observations kept from them."""

    test_from: np.datetime64
    cases: list[Cases]
    # By resolution, the tower's speed at each step, NaN outside the test period.
    test: dict[str, np.ndarray]


def blocked_folds(count: int) -> np.ndarray:
    """The fold of each training row: long blocks dealt in turn, so each fold meets each season."""
    return np.arange(count) * _BLOCKS // count % FOLDS


def read_split(
    predictors: str | Path, tower_file: str | Path, settings: Mapping[str, Any]
) -> Split:
    """`split_cases` from ingested files; `settings` has `site`, `utc_offset` and `downscaling`."""
    tower, test_from = read_series(tower_file), Downscaling(**settings["downscaling"]).test_from
    first, last = tower.times[[0, -1]].astype("datetime64[D]")
    steps = np.searchsorted(read_predictors(predictors, ()).times, [first, last + 1])
    span = read_predictors(predictors, steps=slice(*steps))
    return split_cases(span, tower, test_from, settings["utc_offset"], settings["site"])


def split_cases(
    predictors: Predictors, tower: WindSeries, test_from: date | None, utc_offset: int, site: str
) -> Split:
    """Pair the predictors with the tower at each resolution, and set the test period aside.

    Args:
        predictors: The reanalysis, on the study's clock.
        tower: Its hourly speeds in m/s, on the same clock.
        test_from: The first day of the test period; by default the last third of the common days.
        utc_offset: The study's clock in hours, to find the six-hourly stamps.
        site: Named in errors.

    Raises:
        InputError: If the finest resolution has too few days, or a speed never changes. A coarser
            resolution with too few days is left out.
    """
    usable = _usable(predictors, _measured(tower, predictors.times, 1), site)
    views = dict(_resolutions(usable, utc_offset))
    observed = {
        name: np.where(
            np.isfinite(view.values).all(1), _measured(tower, view.times, view.step_hours), np.nan
        )
        for name, view in views.items()
    }
    days = {
        name: np.unique(view.times[np.isfinite(observed[name])].astype("datetime64[D]"))
        for name, view in views.items()
    }
    common = next(iter(days.values()))
    if len(common) < _FEWEST_DAYS:
        raise _too_short(site, len(common))
    border = np.datetime64(test_from or common[2 * len(common) // 3], "D")
    cases, test = [], {}
    for name, view in views.items():
        before, after = (days[name] < border).sum(), (days[name] >= border).sum()
        if before >= _FEWEST_TRAINING_DAYS and after >= _FEWEST_TEST_DAYS:
            cases.append(Cases(name, view, np.where(view.times < border, observed[name], np.nan)))
            test[name] = np.where(view.times >= border, observed[name], np.nan)
        elif not cases:
            cause = (
                f"{border} leaves {site} {before} days to train on and {after} to test on, of its "
                f"common period {common[0]} to {common[-1]}"
            )
            cure = f"Leave at least {_FEWEST_TRAINING_DAYS} and {_FEWEST_TEST_DAYS} days"
            raise InputError("downscaling.test_from", cause, cure)
    if np.nanstd(cases[0].target) < 1e-6:
        cause = "its speed never changes in the training period"
        raise InputError(f"sites.{site}.tower", cause, "Check the column and the anemometer")
    return Split(border, cases, test)


def whole_record(path: str | Path, like: Predictors) -> Iterator[tuple[Predictors, slice]]:
    """The record in overlapping pieces with the columns of `like`, and each piece's own rows."""
    count, columns = len(read_predictors(path, ()).times), read_columns(path)
    places = [columns.index(column) for column in like.columns]
    length = max(_VALUES_AT_ONCE // max(len(places), _LEAST_WIDTH), 1000)
    for first in range(0, count, length):
        start = max(first - _MARGIN_HOURS, 0)
        piece = read_predictors(path, places, slice(start, first + length + _MARGIN_HOURS))
        yield piece, slice(first - start, first - start + length)


def _with_columns(predictors: Predictors, places: list[int]) -> Predictors:
    columns = tuple(predictors.columns[place] for place in places)
    return replace(predictors, values=predictors.values[:, places], columns=columns)


def _usable(predictors: Predictors, measured: np.ndarray, site: str) -> Predictors:
    """Without the columns that are constant, or so gappy that they would cost many rows."""
    held = np.isfinite(predictors.values)
    main = np.array(
        [one.chosen and one.component in ("speed", "column") for one in predictors.columns]
    )
    rows = held[:, main].any(1)
    if not (rows & np.isfinite(measured)).any():
        raise _too_short(site, 0)
    places = [
        place
        for place, values in enumerate(predictors.values.T)
        if held[rows, place].mean() >= _LEAST_COVERAGE and np.nanmax(values) > np.nanmin(values)
    ]
    if not main[places].any():
        cause = "its speed never changes while the tower measures"
        raise InputError(f"sites.{site}.reanalysis", cause, "Check the file and the column")
    return _with_columns(predictors, places)


def _too_short(site: str, days: int) -> InputError:
    cause = f"it shares {days} days with the reanalysis, and downscaling needs {_FEWEST_DAYS}"
    return InputError(f"sites.{site}.tower", cause, "Give records that overlap for a year or more")


def _resolutions(predictors: Predictors, utc_offset: int) -> Iterator[tuple[str, Predictors]]:
    """The predictors at their own step, then six-hourly and as daily means where that allows."""
    step, times = predictors.step_hours, predictors.times
    yield {1: "hourly", 6: "six_hourly", 24: "daily"}.get(step, f"{step}_hourly"), predictors
    if step in (1, 2, 3):
        # 00, 06, 12 and 18 UTC, as in Perruci (2018), chapter 5.
        rows = (times.astype(int) - utc_offset) % 6 < step
        values = predictors.values[rows]
        yield "six_hourly", replace(predictors, times=times[rows], step_hours=6, values=values)
    if step < 24 and 24 % step == 0:
        days, starts, counts = np.unique(
            times.astype("datetime64[D]"), return_index=True, return_counts=True
        )
        means = np.add.reduceat(predictors.values, starts) / np.float32(24 // step)
        means[counts < 24 // step] = np.nan
        midnights = days.astype("datetime64[h]")
        yield "daily", replace(predictors, times=midnights, step_hours=24, values=means)


def _measured(tower: WindSeries, times: np.ndarray, step_hours: int) -> np.ndarray:
    """The tower's mean over each day, or else over the hour centred on each stamp."""
    first = (times.astype("datetime64[h]") - tower.times[0]).astype(int)
    if step_hours < 24:
        speed = tower.speed if tower.centred_speed is None else tower.centred_speed
        return np.pad(speed.astype(float), 1, constant_values=np.nan).take(first + 1, mode="clip")
    padded = np.pad(tower.speed.astype(float), 1, constant_values=np.nan)
    hours = padded.take(first[:, None] + 1 + np.arange(24), mode="clip")
    count = np.isfinite(hours).sum(1)
    return np.nansum(hours, 1) / np.where(count >= _FEWEST_HOURS_A_DAY, count, np.nan)
