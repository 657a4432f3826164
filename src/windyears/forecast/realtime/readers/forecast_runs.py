"""From the rows of forecast tables to each weather model's runs, on the measurements' grid."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.forecast import ForecastTable, WindTable
from windyears.errors import InputError
from windyears.forecast.realtime.readers.point_tables import Sheet, named, split_name
from windyears.forecast.realtime.records import ALWAYS, ForecastRuns, TimeGrid
from windyears.language import message
from windyears.readers.tables.names import find_column
from windyears.readers.tables.reading import listed
from windyears.stats.bridge import interpolate_present
from windyears.stats.steps import time_step

_EAST, _NORTH = r"(wind_)?u(_?\d+(_?m)?)?", r"(wind_)?v(_?\d+(_?m)?)?"
_DIRECTION = r"(wind_)?(wd|wdir|dir|direction|direcao)(_.*|\d.*)?"
_SPEED = r"(wind_?)?(ws|wspd|speed|velocidade|vento)(_?\d+(_?m)?)?(_m_?s)?"
# Judgements: a gap of the first is always interpolated, and one of the model's own step up to the
# second.
_BRIDGED_HOURS, _COARSEST_HOURS = 3, 12
# A judgement: no forecast in m/s comes near this, so a larger value is a code or a power.
_STRONGEST_WIND = 150
# Judgements: the shares of impossible speeds, and of values that contradict others, that are more
# than the odd fault.
_MOST_IMPOSSIBLE, _MOST_CLASHING = 0.05, 0.1
# 240 MB of float32.
_MOST_CELLS = 60_000_000


@dataclass(frozen=True)
class ForecastRows:
    """Rows of one model: `values(row, column)`, with `points` of a shape that spreads over them."""

    key: str
    model: str
    times: np.ndarray
    known: np.ndarray | None
    points: np.ndarray
    values: np.ndarray
    direction: np.ndarray | None = None


def split_models(
    sheet: Sheet, table: ForecastTable, points: Sequence[str], others: Collection[str]
) -> Iterator[ForecastRows]:
    """A table's forecasts by model. `others` are points that are measured but were not chosen."""
    direction = None
    if isinstance(table, WindTable):
        sheet, table, direction = _as_speeds(sheet, table)
    place = {name: index for index, name in enumerate(points)}
    known = sheet.issued
    if known is not None:
        known = known + np.timedelta64(round(60 * table.delay_hours), "m")
    rows_of = {None: np.full(len(sheet.times), True)}
    if sheet.models is not None:
        names = pd.unique(sheet.models).tolist()
        places = [find_column(name, names) for name in table.columns or ()]
        if places and None not in places:
            names = [names[place] for place in places if place is not None]
            table = table.model_copy(update={"columns": None})
        rows_of = {name: sheet.models == name for name in names}
    by_row = None if sheet.points is None else pd.Index(points).get_indexer(sheet.points)
    if by_row is not None and (by_row < 0).all():
        cause = f"none of its points ({listed(pd.unique(sheet.points), 3)}) is measured"
        raise InputError(sheet.key, cause, f"Use the measured names: {listed(points)}")
    by_model = _columns_by_model(sheet, table, points, others)
    for label, chosen in rows_of.items():
        rows = np.flatnonzero(chosen if by_row is None else chosen & (by_row >= 0))
        for model, columns in by_model.items():
            where = np.array([place.get(point, -1) for point in columns.values()])
            yield ForecastRows(
                sheet.key,
                model if label is None else label if len(by_model) == 1 else f"{label} {model}",
                sheet.times[rows],
                None if known is None else known[rows],
                where if by_row is None else by_row[rows, None],
                sheet.numbers[list(columns)].to_numpy(np.float32)[rows],
                None if direction is None else direction[rows, None],
            )


def build_runs(
    pieces: Sequence[ForecastRows], grid: TimeGrid, is_wind: bool, warnings: list[str]
) -> ForecastRuns:
    """Join the pieces of one model, and bring each run to the grid by straight lines.

    A run is known from the first step at or after its issue time. Directions are interpolated as
    unit vectors.

    Args:
        pieces: From `split_models`, all with issue times or all without.
        warnings: Gains a sentence if some rows contradict others.
    """
    key, model = pieces[0].key, pieces[0].model
    if len({piece.known is None for piece in pieces}) > 1:
        cause = f"only some tables of {model!r} have issue times"
        raise InputError(key, cause, "Give all of them issue times, or give each its own `model`")
    times = np.concatenate([piece.times for piece in pieces])
    position = grid.position(times)
    if stated := [piece.known for piece in pieces if piece.known is not None]:
        issued, run = np.unique(np.concatenate(stated), return_inverse=True)
        known = base = np.ceil(grid.position(issued)).astype(int)
    else:
        known, base, run = np.array([ALWAYS]), np.array([0]), np.zeros(len(position), int)
    leads, lead = np.unique((position - base[run]).round(6), return_inverse=True)
    points = np.unique(np.concatenate([piece.points.ravel() for piece in pieces]))
    steps = np.arange(np.floor(leads[0]), np.floor(leads[-1]) + 1)
    if len(points) * len(known) * max(len(steps), len(leads)) > _MOST_CELLS:
        cause = f"the forecasts of {model!r} span too many steps"
        raise InputError(key, cause, "Look for a wrong date, or keep a shorter period")
    has_direction = any(piece.direction is not None for piece in pieces)
    cube = np.full((1 + has_direction, len(points), len(known), len(leads)), np.nan, np.float32)
    cells, first = [], 0
    for piece in pieces:
        row, column = np.nonzero(np.isfinite(piece.values))
        point = np.broadcast_to(np.searchsorted(points, piece.points), piece.values.shape)
        place = (point[row, column], run[first + row], lead[first + row])
        cube[0][place] = values = piece.values[row, column]
        if piece.direction is not None:
            cube[1][place] = piece.direction[row, 0]
        cells.append((place, values))
        first += len(piece.times)
    clashes = sum(int((cube[0][place] != values).sum()) for place, values in cells)
    cure = "Set `issue_column`, `lead_column`, `point_column` or `model` to tell them apart"
    check_clashes(clashes, sum(len(values) for _, values in cells), key, cure, warnings)
    # A run's step lengthens with its lead, so its longest counts.
    own_step = np.diff(leads).max(initial=0) if stated else (time_step(times) or 0) / grid.minutes
    longest = np.clip(own_step, grid.steps(_BRIDGED_HOURS), grid.steps(_COARSEST_HOURS))
    direction = None
    if has_direction:
        angle = np.deg2rad(cube[1])
        east, north = interpolate_present(
            leads, np.stack([np.sin(angle), np.cos(angle)]), steps, longest
        )
        direction = np.rad2deg(np.arctan2(east, north))
    values = interpolate_present(leads, cube[0], steps, longest)
    return ForecastRuns(model, points, known, base + int(steps[0]), values, is_wind, direction)


def check_clashes(clashes: int, count: int, key: str, cure: str, warnings: list[str]) -> None:
    """A few repeated stamps are corrections; many mean that the table is misunderstood."""
    cause = f"{clashes} of {count} values share a time and point with a different value"
    if clashes > _MOST_CLASHING * count:
        raise InputError(key, cause, cure)
    if clashes:
        warnings.append(
            message(
                "{key}: {clashes} of {count} values share a time and point with a different "
                "value. The later row is used.",
                key=key,
                clashes=clashes,
                count=count,
            )
        )


def _columns_by_model(
    sheet: Sheet, table: ForecastTable, points: Sequence[str], others: Collection[str]
) -> dict[str, dict[str, str]]:
    """For each model, its columns and their points."""
    key, is_long = sheet.key, sheet.points is not None
    if table.point is not None and table.point not in points:
        cause = f"{table.point!r} is not a measured point"
        raise InputError(f"{key}.point", cause, f"Use one of {listed(points)}")
    only = table.point or (points[0] if len(points) == 1 or is_long else None)
    folded = {} if is_long else {name.casefold(): name for name in (*others, *points)}
    parsed = {column: split_name(column, folded) for column in sheet.numbers}
    chosen: dict[str, bool] = dict.fromkeys(() if table.columns else parsed, False)
    for wanted in table.columns or ():
        of_model = [
            name
            for name, (model, _) in parsed.items()
            if model.casefold() == wanted.casefold() != name.casefold()
        ]
        chosen |= dict.fromkeys(of_model or [sheet.column(wanted, "columns")], bool(of_model))
    found: dict[str, dict[str, str]] = {}
    strays = []
    for column, by_model_name in chosen.items():
        model, point = parsed[column]
        if point is None and only is None:
            strays.append(column)
        elif point is None or point == table.point or (point in points and not table.point):
            whole = len(points) == 1 and model and not by_model_name
            name = column if whole else model or _file_name(table)
            found.setdefault(name, {})[column] = point or str(only)
    if not found or (strays and table.columns):
        cause = f"it is not clear which point {listed(strays or chosen, 3)} is for"
        cure = (
            f"The measured points are {listed(points, 4)}. Set `{key}.point`, name the columns "
            f"like 'gfs_{points[0]}', or keep one point with `forecast.measured.columns`"
        )
        raise InputError(key, cause, cure)
    if strays:
        sheet.warnings.append(
            message(
                "{key}: {names:t} name no measured point, and are unused.",
                key=key,
                names=listed(strays, 3),
            )
        )
    if table.model and len(found) > 1:
        cause = f"the table holds several models: {listed(found)}"
        raise InputError(f"{key}.model", cause, "Remove it, or choose one with `columns`")
    return {table.model or name: columns for name, columns in found.items()}


def _file_name(table: ForecastTable) -> str:
    """The name of a model whose columns are just points: its file's, or else its folder's."""
    names = (part.split(".")[0].strip("*?_- ") for part in reversed(Path(table.path[0]).parts))
    return next(filter(None, names), "forecast")


def _as_speeds(sheet: Sheet, table: WindTable) -> tuple[Sheet, WindTable, np.ndarray | None]:
    """The table with only its speeds, and the direction that goes with a lone speed."""
    numbers = sheet.numbers
    asked = [name for name in table.columns or () if name in numbers]
    east, north = (named(asked, one) or named(numbers, one) for one in (_EAST, _NORTH))
    vane = named(numbers, _DIRECTION)
    if table.direction_column:
        vane = sheet.column(table.direction_column, "direction_column")
    direction = numbers[vane].to_numpy() if vane else None
    rest = [
        name
        for name in numbers
        if name != vane and not any(named([name], one) for one in (_EAST, _NORTH, _DIRECTION))
    ]
    if not table.columns:
        rest = [name for name in rest if named([name], _SPEED)] or ([] if east and north else rest)
    speeds = numbers[rest]
    if east and north:
        if direction is None:
            direction = np.rad2deg(np.arctan2(-numbers[east], -numbers[north])).to_numpy()
        if not rest or set(asked) == {east, north}:
            speeds = np.hypot(numbers[east], numbers[north]).to_frame(_file_name(table))
            table = table.model_copy(update={"columns": None})
    if speeds.columns.empty:
        raise InputError(sheet.key, "no column is a wind speed", "Give speeds, or both u and v")
    is_lone = len(table.columns or speeds.columns) == 1
    impossible = (speeds < 0) | (speeds > _STRONGEST_WIND)
    used = [name for name in asked if name in speeds] or list(speeds)
    if impossible[used].mean(axis=None) > _MOST_IMPOSSIBLE:
        sheet.warnings.append(
            message(
                "{key}: many speeds are negative or over {strongest_wind}, and are left out. "
                "Check that they are wind, not power.",
                key=sheet.key,
                strongest_wind=_STRONGEST_WIND,
            )
        )
    return replace(sheet, numbers=speeds.mask(impossible)), table, direction if is_lone else None
