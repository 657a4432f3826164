"""What the columns of a table of measurements or forecasts mean: times, points and models."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.forecast import ForecastTable, PointTable
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables.frame import read_frame
from windyears.readers.tables.names import find_column, is_time_name, words
from windyears.readers.tables.reading import listed
from windyears.readers.tables.spellings import is_date

# Names are matched whole, as their words joined by underscores.
_POINT = (
    r"(connection_|wind_|nome?_)?(point|site|farm|plant|station|zone|ponto|usina|parque)(_id|_name)?"
    r"|ponto_(de_)?conexao"
)
_MODEL = r"(weather_|nwp_)?(model|modelo|nwp|provider|source|fonte)(_name)?"
_ISSUE = (
    r"(forecast_|data_(hora_)?(d[ae]_)?)?"
    r"(issued?|run|init|reference|base|origin|created|published|emissao|rodada)"
    r"(_?(time|date|datetime|at))?(_utc)?"
)
_VALID = r"(valid|target|delivery)(_?(time|date|datetime))?(_utc)?"
_LEAD = (
    r"(forecast_)?(lead|horizon|horizonte)(_?time)?(_?(h|hours?|horas|min|minutes|minutos))?"
    r"|hors|fhr|forecast_hour|hours_ahead"
)
_MEASURED = (
    r"(power_|geracao_|val_)?(measured|observed|obs|actual|real|medid[ao]|verificad[ao]|realizad[ao])"
    r"(_power|_geracao)?(_[kmg]w)?"
)
# A judgement: 46 days leave room for extended-range forecasts; more shows a wrong date or unit.
_LONGEST_LEAD_HOURS = 24 * 46
_MINUTE = np.timedelta64(1, "m")


@dataclass(frozen=True)
class Sheet:
    """A table's rows: their times (UTC, to the minute), labels and columns of numbers."""

    key: str
    times: np.ndarray
    numbers: pd.DataFrame
    # Each row's point, weather model and issue time, where the table has such a column.
    points: np.ndarray | None
    warnings: list[str]
    # Whether several rows to a minute are simply a fine record.
    has_seconds: bool
    # How the clock was known, in words.
    clock: str
    models: np.ndarray | None = None
    issued: np.ndarray | None = None

    def column(self, name: str, setting: str) -> str:
        return _exact(name, list(self.numbers), f"{self.key}.{setting}")


def named(names: Collection[str], pattern: str) -> str | None:
    """The first of `names` whose words, joined by underscores, match the whole pattern."""
    return next((name for name in names if re.fullmatch(pattern, _joined(name))), None)


def read_measurements(paths: Sequence[str | Path], table: PointTable, key: str) -> Sheet:
    """A wide or long table of measurements. `key` is the place of `table` in the study."""
    return _sheet(read_frame(paths, table, key), table, key)


def read_forecasts(paths: Sequence[str | Path], table: ForecastTable, key: str) -> Sheet:
    """Rows by the time forecast, with issue times from a second column of times or of leads."""
    frame = read_frame(paths, table, key)
    stamps = frame.attrs["time_columns"]
    issue = _chosen(table.issue_column, [*stamps, *frame], _ISSUE, f"{key}.issue_column")
    lead = _chosen(table.lead_column, list(frame), _LEAD, f"{key}.lead_column")
    times, issued = _times(frame), None

    def times_in(column: str) -> np.ndarray:
        options = table.model_copy(update={"time_column": [column]})
        other = read_frame(paths, options, key, only=[])
        if len(other) != len(frame):
            cause = f"some rows have only one of {stamps[0]!r} and {column!r}"
            raise InputError(key, cause, "Give each row its issue time and the time forecast")
        return _times(other)

    texts = _texts(frame)
    rest = [name for name in frame if name != lead and (name in texts or not lead)]
    valid = named(rest, _VALID) or next(filter(is_time_name, rest), None)
    if issue and issue not in stamps:
        issued = times_in(issue)
    elif issue and valid:
        times, issued = times_in(valid), times
    elif lead:
        ahead = _lead_times(frame[lead], key)
        # Stamps are issue times, unless their name or their pattern says otherwise.
        few = 0.75 * len(np.unique(times))
        if not issue and (named(stamps, _VALID) or len(np.unique(times - ahead)) < few):
            issued = times - ahead
        else:
            times, issued = times + ahead, times
    elif issue:
        cause = f"{issue!r} holds issue times, but nothing says which time is forecast"
        raise InputError(key, cause, f"Set `{key}.time_column` or `{key}.lead_column`")
    if issued is not None and (np.abs(times - issued) > _LONGEST_LEAD_HOURS * 60 * _MINUTE).any():
        cause = f"a forecast is over {_LONGEST_LEAD_HOURS} hours from its issue time"
        raise InputError(key, cause, "Check the dates, and give leads in hours")
    model = named(texts, _MODEL)
    used = [name for name in (issue, lead, model, valid if issue else None) if name in frame]
    outcomes = [] if table.columns else [name for name in frame if named([name], _MEASURED)]
    sheet = _sheet(frame.drop(columns=used + outcomes), table, key)
    if outcomes:
        sheet.warnings.append(
            message(
                "{key}: {names:t} is named as a measurement, and was left out. If it is a "
                "forecast, list it in `{key}.columns`.",
                key=key,
                names=listed(outcomes),
            )
        )
    if issued is None and (dated := [one for one in texts if is_date(str(frame[one].iloc[0]))]):
        sheet.warnings.append(
            message(
                "{key}: {stamps!r} was taken as the time forecast, and {names:t} is unused. "
                "If either holds issue times, name it in `{key}.issue_column`.",
                key=key,
                stamps=stamps[0],
                names=listed(dated),
            )
        )
    models = _labels(frame[model], key) if model else None
    return replace(sheet, times=times, issued=issued, models=models)


def split_name(column: str, points: dict[str, str]) -> tuple[str, str | None]:
    """(model, point) of a name such as `gfs_north` or `north.gfs`; `points` is by folded name."""
    cuts = list(re.finditer(r"[\W_]+", column))
    splits = [("", column)]
    splits += [(column[: cut.start()], column[cut.end() :]) for cut in cuts]
    splits += [(column[cut.end() :], column[: cut.start()]) for cut in cuts]
    found = [
        (model, points[name.casefold()]) for model, name in splits if name.casefold() in points
    ]
    return max(found, key=lambda one: len(one[1]), default=(column, None))


@cache
def _joined(name: str) -> str:
    return "_".join(words(name))


def _sheet(frame: pd.DataFrame, table: PointTable, key: str) -> Sheet:
    # A wide table may well have a point that is called `farm` or `site`.
    candidates = list(frame) if table.point_column else _texts(frame)
    if (name := named(frame, _POINT)) and name not in candidates and _holds_codes(frame[name]):
        candidates.append(name)
    point = _chosen(table.point_column, candidates, _POINT, f"{key}.point_column")
    numbers = frame.drop(columns=[point] if point else []).select_dtypes("number")
    counter = numbers.columns[:1]
    if len(frame) > 2 and len(numbers.columns) > 1 and (numbers[counter[0]].diff()[1:] == 1).all():
        numbers = numbers.drop(columns=counter)
    if numbers.columns.empty:
        raise InputError(key, "no column holds numbers", "Check the file")
    points = _labels(frame[point], key) if point else None
    has_seconds = bool((pd.DatetimeIndex(frame.index).second > 0).mean() > 0.3)
    warnings = list(frame.attrs["warnings"])
    return Sheet(key, _times(frame), numbers, points, warnings, has_seconds, frame.attrs["clock"])


def _texts(frame: pd.DataFrame) -> list[str]:
    return [str(name) for name, kind in frame.dtypes.items() if kind.kind != "f"]


def _holds_codes(column: pd.Series) -> bool:
    repeats = column.nunique() == 1 or column.index.duplicated().mean() > 0.3
    return bool(repeats and (column % 1 == 0).all())


def _labels(column: pd.Series, key: str) -> np.ndarray:
    codes, distinct = pd.factorize(column)
    if (codes < 0).any():
        cause = f"{column.name!r} is empty at {column.index[codes < 0][0]}"
        raise InputError(key, cause, "Fill it in on every row")
    names = [one if isinstance(one, str) else f"{one:.15g}" for one in distinct]
    return np.array(names, object)[codes]


def _times(frame: pd.DataFrame) -> np.ndarray:
    return pd.DatetimeIndex(frame.index).round("min").to_numpy().astype("datetime64[m]")


def _lead_times(column: pd.Series, key: str) -> np.ndarray:
    if column.dtype.kind != "f" or not (column.abs() < 1e6).all():
        raise InputError(
            key, f"{column.name!r} is not a number on every row", "Give leads in hours"
        )
    in_minutes = {"min", "minutes", "minutos"} & set(words(str(column.name)))
    return np.round((1 if in_minutes else 60) * column.to_numpy()).astype(int) * _MINUTE


def _chosen(given: str | None, names: list[str], pattern: str, setting: str) -> str | None:
    return named(names, pattern) if given is None else _exact(given, names, setting)


def _exact(name: str, names: list[str], setting: str) -> str:
    if (place := find_column(name, names)) is None:
        raise InputError(setting, f"there is no column {name!r}", f"Use one of {listed(names)}")
    return names[place]
