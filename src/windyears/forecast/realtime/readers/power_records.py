"""Reading a study's measurements and forecasts onto one grid of time steps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.forecast import Forecast, ForecastTable, PointTable, WindTable
from windyears.errors import InputError
from windyears.forecast.realtime.readers.forecast_runs import (
    ForecastRows,
    build_runs,
    check_clashes,
    split_models,
)
from windyears.forecast.realtime.readers.point_tables import (
    Sheet,
    named,
    read_forecasts,
    read_measurements,
)
from windyears.forecast.realtime.records import PowerRecords, TimeGrid
from windyears.language import message
from windyears.readers.record import UNSTATED_CLOCK
from windyears.readers.tables.reading import listed
from windyears.stats.groups import commonest
from windyears.stats.steps import time_step

_MEASURED, _WIND = "forecast.measured", "forecast.measured_wind"
# Data finer than the first are averaged to the second, which is ONS's step. The first and third
# are judgements: at three hours, a forecast of six still has two leads.
_FINEST_MINUTES, _USUAL_MINUTES, _COARSEST_MINUTES = 5, 30, 180
_NOT_POWER = (
    r"(installed_|monitored_)?(capacity|capacidade(_instalada)?)(_[kmg]w)?"
    r"|(wind_?)?(ws|wd|speed|direction|velocidade|direcao)(_(do_)?vento)?(_\d+(_m)?)?(_m_?s|_deg)?"
    r"|temperatur[ea]|availability|disponibilidade|status|flag|quality"
)
# 48 MB of float32 for each copy that cleaning makes.
_MOST_CELLS = 12_000_000


def read_records(settings: Forecast, files: Mapping[str, Sequence[str | Path]]) -> PowerRecords:
    """Read the measurements, then put every forecast on their points and time steps.

    Args:
        files: The files of each of `settings.tables`, by its key in the study.

    Returns:
        Power and wind as the files give them, on UTC and not yet cleaned.
    """
    sheet = read_measurements(files[_MEASURED], settings.measured, _MEASURED)
    warnings = sheet.warnings
    if not (settings.measured.columns or settings.measured.point):
        sheet = _only_power(sheet)
    points, others, by_cell, values = _by_point(sheet, settings.measured)
    grid = _grid(sheet.times, settings.step_minutes)
    size = int(np.ceil(grid.position(sheet.times.max()))) + 1
    if size * len(points) > _MOST_CELLS or size > max(100_000, 20 * len(sheet.times)):
        cause = (
            f"{len(points)} point(s) from {grid.start} to {sheet.times.max()} are too many steps"
        )
        raise InputError(_MEASURED, cause, "Look for a wrong date, or keep a shorter period")
    power = _on_grid(sheet, by_cell, values, grid, (len(points), size), warnings)
    if np.isnan(power).all():
        raise InputError(_MEASURED, "every value is missing", "Check the file and `columns`")
    wind = None
    if settings.measured_wind:
        wind = _read_wind(files[_WIND], settings.measured_wind, grid, points, size, warnings)
    pieces: dict[tuple[str, bool], list[ForecastRows]] = {}
    for key, table in settings.tables.items():
        if isinstance(table, ForecastTable):
            said = read_forecasts(files[key], table, key)
            is_joint = list(files[key]) == list(files[_MEASURED])
            if is_joint:
                said = _without_measured(said, sheet, settings.measured)
            for piece in split_models(said, table, points, () if is_joint else others):
                if len(piece.times):
                    pieces.setdefault((piece.model, isinstance(table, WindTable)), []).append(piece)
            warnings += said.warnings + _assumed_clock(said)
    runs = []
    for (model, is_wind), parts in pieces.items():
        built = build_runs(parts, grid, is_wind, warnings)
        is_twin = is_wind and (model, False) in pieces
        runs.append(replace(built, name=f"{model} (wind)") if is_twin else built)
    warnings += _assumed_clock(sheet)
    return PowerRecords(grid, points, power, tuple(runs), wind, warnings)


def _only_power(sheet: Sheet) -> Sheet:
    """An export of measurements often has other quantities, which must not pass for points."""
    others = [name for name in sheet.numbers if named([name], _NOT_POWER)]
    if not others or len(others) == len(sheet.numbers.columns):
        return sheet
    sheet.warnings.append(
        message(
            "{key}: {names:t} is not named as power, and was left out. Set `{key}.columns` to "
            "choose.",
            key=sheet.key,
            names=listed(others),
        )
    )
    return replace(sheet, numbers=sheet.numbers.drop(columns=others))


def _assumed_clock(sheet: Sheet) -> list[str]:
    if sheet.clock != UNSTATED_CLOCK:
        return []
    return [
        message(
            "{key} states no clock and was taken as UTC. Set `{key}.utc_offset`, to 0 if that "
            "is right.",
            key=sheet.key,
        )
    ]


def _by_point(
    sheet: Sheet, table: PointTable
) -> tuple[tuple[str, ...], list[str], np.ndarray, np.ndarray]:
    """The points chosen, those not, and `values(row, column)` with each one's point, or -1."""
    key, columns = sheet.key, list(sheet.numbers)
    if sheet.points is None:
        chosen = list(dict.fromkeys(sheet.column(name, "columns") for name in table.columns or ()))
        if table.point and not chosen and table.point in columns:
            chosen = [table.point]
        chosen = chosen or columns
        if table.point and len(chosen) > 1:
            cause = f"it is one point, but there are several columns: {listed(chosen)}"
            raise InputError(f"{key}.point", cause, f"Choose one with `{key}.columns`")
        points = [table.point] if table.point else chosen
        others = [name for name in columns if name not in chosen]
        return tuple(points), others, np.arange(len(points)), sheet.numbers[chosen].to_numpy()
    chosen = [sheet.column(name, "columns") for name in table.columns or ()] or columns
    if len(chosen) > 1:
        cause = f"a long table needs one column of values, and has {listed(chosen)}"
        raise InputError(key, cause, f"Choose one with `{key}.columns`")
    names = pd.unique(sheet.points).tolist()
    if table.point and table.point not in names:
        raise InputError(
            f"{key}.point", f"no row is of {table.point!r}", f"Use one of {listed(names)}"
        )
    points = [table.point] if table.point else names
    by_row = pd.Index(points).get_indexer(sheet.points)[:, None]
    others = [name for name in names if name not in points]
    return tuple(points), others, by_row, sheet.numbers[chosen].to_numpy()


def _grid(times: np.ndarray, minutes: int | None) -> TimeGrid:
    stamps = np.unique(times).astype(int)
    if len(stamps) < 2 and minutes is None:
        raise InputError(_MEASURED, "one time step is too few", "Give a longer record")
    own = time_step(stamps) or minutes or 0
    if own > _COARSEST_MINUTES:
        cause = f"its step is {own / 60:g} hours"
        raise InputError(_MEASURED, cause, "Give measurements at most three hours apart")
    step = minutes or (own if own >= _FINEST_MINUTES else _USUAL_MINUTES)
    if step < own:
        cause = f"the measurements are {own} minutes apart"
        raise InputError("forecast.step_minutes", cause, "Raise it to that, or remove it")
    phase = commonest(stamps % step) if step == own else 0
    return TimeGrid(np.datetime64(int(stamps[0] + (phase - stamps[0]) % step), "m"), step)


def _on_grid(
    sheet: Sheet,
    points: np.ndarray,
    values: np.ndarray,
    grid: TimeGrid,
    shape: tuple[int, int],
    warnings: list[str],
) -> np.ndarray:
    """(point, step): the mean of the values stamped after the step before, up to this one."""
    stamps, stamp = np.unique(sheet.times, return_inverse=True)
    row, column = np.nonzero(np.isfinite(values) & (points >= 0))
    place = np.broadcast_to(points, values.shape)[row, column], stamp[row]
    laid = np.full((shape[0], len(stamps)), np.nan, np.float32)
    laid[place] = held = values[row, column].astype(np.float32)
    cure = f"Name the column that tells the points apart in `{sheet.key}.point_column`"
    if not sheet.has_seconds:
        check_clashes(int((laid[place] != held).sum()), len(held), sheet.key, cure, warnings)
    step = np.ceil(grid.position(stamps)).astype(int)
    inside = (step >= 0) & (step < shape[1])
    steps, starts = np.unique(step[inside], return_index=True)
    found, laid = np.full(shape, np.nan, np.float32), laid[:, inside]
    if len(steps) < laid.shape[1]:
        with np.errstate(invalid="ignore"):
            counts = np.add.reduceat(np.isfinite(laid), starts, axis=1)
            found[:, steps] = np.add.reduceat(np.nan_to_num(laid), starts, axis=1) / counts
    else:
        found[:, steps] = laid
    return found


def _read_wind(
    paths: Sequence[str | Path],
    table: PointTable,
    grid: TimeGrid,
    points: tuple[str, ...],
    size: int,
    warnings: list[str],
) -> np.ndarray:
    sheet = read_measurements(paths, table, _WIND)
    warnings += sheet.warnings + _assumed_clock(sheet)
    names, _, by_cell, values = _by_point(sheet, table)
    place = pd.Index(points).get_indexer(points if len(names) == len(points) == 1 else names)
    if (place < 0).all():
        cause = f"none of {listed(names, 3)} is a measured point"
        raise InputError(_WIND, cause, f"Name the columns like {listed(points, 3)}, or set `point`")
    by_cell = np.where(by_cell < 0, -1, place[by_cell])
    return _on_grid(sheet, by_cell, values, grid, (len(points), size), warnings)


def _without_measured(said: Sheet, measured: Sheet, table: PointTable) -> Sheet:
    """One file may hold both; its measurements must not pass for a perfect forecast."""
    if not table.columns:
        cause = "this file holds the forecasts too"
        raise InputError(_MEASURED, cause, f"Name the measured ones in `{_MEASURED}.columns`")
    names = [measured.column(name, "columns") for name in table.columns]
    return replace(said, numbers=said.numbers.drop(columns=names, errors="ignore"))
