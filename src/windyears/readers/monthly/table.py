"""Wide and long tables as monthly series."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.frames import read_steps
from windyears.readers.monthly.request import (
    MonthlyRequest,
    as_label,
    names_a_scenario,
    names_a_series,
)
from windyears.readers.monthly.steps import Steps, check_size
from windyears.readers.tables.names import words
from windyears.readers.tables.reading import listed
from windyears.readers.tables.spellings import fold
from windyears.stats.month_means import month_means
from windyears.store.monthly import MonthlySeries

_WEIGHTS = {"probability", "prob", "probabilidade", "weight", "peso"}
_NUMBERED = r"(?:(?:s|c|sim|scen|scenario|cen[aá]rio|serie|run|member)[ _]?)?(?P<number>\d+)"


def read_table(path: Path, request: MonthlyRequest) -> MonthlySeries:
    """Series lie in columns or are named in one. So are scenarios, when they are being read."""
    frame, steps = read_steps(path, request)
    frame = frame.drop(columns=[name for name in frame if _numbers_the_rows(frame[name])])
    scenario_column, label_columns = _keys(frame, steps, path, request)
    keys = [*label_columns, *filter(None, [scenario_column])]
    columns = [name for name in frame if frame[name].dtype.kind == "f" and name not in keys]
    if not columns:
        raise InputError(path, "it has no column of numbers", "Give a value beside each date")
    if unused := [name for name in frame if name not in keys + columns]:
        request.warnings.append(
            message(
                "{path}: {names:t} holds text, and was left out.", path=path, names=listed(unused)
            )
        )
    if request.known:
        columns = request.choose(_without_weights(columns, path, request), path)
    scenario, _ = _codes(frame, [scenario_column] if scenario_column else [], path)
    label, labels = _codes(frame, label_columns, path)
    values, start = _monthly_means(frame[columns], scenario, label, labels, steps, path, request)

    # The axes are scenario, label, column and month.
    if not keys and (grouped := _by_series(columns, request)):
        places = np.array(list(grouped.values()))
        return MonthlySeries(tuple(grouped), values[0, 0][places.T], start)
    named = any(map(request.recognises, columns))
    if (
        request.known
        and not scenario_column
        and not named
        and (label_columns or len(request.known) == 1)
    ):
        names = labels if label_columns else [columns[0] if len(columns) == 1 else request.known[0]]
        return MonthlySeries(tuple(names), values[0].swapaxes(0, 1), start)
    if len(columns) > 1 and label_columns:
        names = [f"{one} {column}" for one in labels for column in columns]
    else:
        names = labels if label_columns else columns
    return MonthlySeries(tuple(names), values.reshape(len(values), len(names), -1), start)


def _without_weights(columns: list[str], path: Path, request: MonthlyRequest) -> list[str]:
    weights = [one for one in columns if fold(one) in _WEIGHTS and not request.recognises(one)]
    if not weights or weights == columns or request.options.columns:
        return columns
    request.warnings.append(
        message(
            "{path}: {names:t} was left out: all scenarios count alike.",
            path=path,
            names=listed(weights),
        )
    )
    return [name for name in columns if name not in weights]


def _by_series(columns: list[str], request: MonthlyRequest) -> dict[str, list[int]]:
    """Each series' columns, if they are its scenarios: `NE_1`, `s2_NE`, or `NE` many times."""
    known = {tuple(words(name)): name for name in request.known}
    found: dict[str, dict[int, int]] = {}
    for place, name in enumerate(columns):
        if tuple(words(name)) in known:
            # The reader numbers a repeated name from its second use on.
            name = f"{name} 1"
        for pattern in (
            rf"(?P<series>.+?)[\W_]+{_NUMBERED}\)?",
            rf"{_NUMBERED}[\W_]+(?P<series>.+)",
        ):
            match = re.fullmatch(pattern, name, re.IGNORECASE)
            if match and (series := known.get(tuple(words(match["series"])))):
                found.setdefault(series, {})[int(match["number"])] = place
                break
    numbers = {frozenset(places) for places in found.values()}
    if len(numbers) != 1 or len(numbers.pop()) < 2:
        return {}
    return {name: [places[number] for number in sorted(places)] for name, places in found.items()}


def _numbers_the_rows(column: pd.Series) -> bool:
    if column.dtype.kind != "f" or len(column) < 3 or names_a_scenario(str(column.name)):
        return False
    return bool(column.iloc[0] in (0, 1) and (np.diff(column) == 1).all())


def _keys(
    frame: pd.DataFrame, steps: Steps, path: Path, request: MonthlyRequest
) -> tuple[str | None, list[str]]:
    """The column that names each row's scenario, and those that name its series."""
    candidates = [
        name
        for name in frame
        if frame[name].dtype.kind != "f"
        or ((names_a_series(name) or names_a_scenario(name)) and not (frame[name] % 1 > 0).any())
    ]
    repeats = _repeats(frame, [], steps)
    if request.known:
        # Numbered scenarios overlap numbered series, so take the column that fits best.
        fits = {name: _known_share(frame[name], request) for name in candidates}
        ranked = sorted(candidates, key=lambda name: (-fits[name], "serie" in name.lower()))
        labels = [name for name in ranked[:1] if fits[name]]
        others = [name for name in candidates if name not in labels]
        scenario = next(filter(names_a_scenario, others), None)
        if scenario is None and _repeats(frame, labels, steps):
            # NEWAVE, for one, calls a scenario a `serie`.
            unnamed = [one for one in others if not names_a_series(one) or "serie" in one.lower()]
            # Failing that, any whole numbers that tell the rows apart, such as an `id`.
            numbered = (
                name
                for name in frame.select_dtypes("float")
                if name not in labels
                and not request.recognises(name)
                and (frame[name] % 1 == 0).all()
                and frame[name].value_counts().nunique() == 1
                and (labels or not names_a_series(name) or any(map(request.recognises, frame)))
                and not _repeats(frame, [*labels, name], steps)
            )
            scenario = next(iter(unnamed), None) or next(numbered, None)
        rest = [name for name in others if name != scenario and names_a_series(name)]
        named = any(map(request.recognises, frame))
        return scenario, labels or ([] if named else rest[:1])
    if scenario := next((one for one in filter(names_a_scenario, candidates) if repeats), None):
        cause = f"its column {scenario!r} marks scenarios, but this should be history"
        raise InputError(path, cause, "Give the historical record here")
    if not repeats:
        # One station of a long table, as `where` leaves it, keeps its name.
        return None, [one for one in candidates if names_a_series(one)][:1]
    # Names before codes. Other codes for the same thing are no series, so they go.
    candidates.sort(key=lambda name: frame[name].dtype.kind == "f")
    labels = [one for one in candidates if not _repeats(frame, [one], steps)][:1]
    labels = labels or [name for name in candidates if frame[name].nunique() > 1]
    for name in candidates:
        if name not in labels and frame[name].dtype.kind == "f":
            del frame[name]
    return None, labels


def _known_share(column: pd.Series, request: MonthlyRequest) -> float:
    if names_a_scenario(str(column.name)):
        return 0.0
    labels = [as_label(value) for value in column.unique()[:200].tolist()]
    return sum(map(request.recognises, labels)) / max(len(labels), len(request.known))


def _repeats(frame: pd.DataFrame, keys: list[str], steps: Steps) -> bool:
    return bool(
        pd.MultiIndex.from_arrays([steps.moment, *(frame[key] for key in keys)]).has_duplicates
    )


def _codes(frame: pd.DataFrame, keys: list[str], path: Path) -> tuple[np.ndarray, list[str]]:
    """Each row's place among the distinct values of `keys`, and those values as names."""
    if not keys:
        return np.zeros(len(frame), int), [""]
    for key in keys:
        if frame[key].isna().any():
            cause = f"{frame[key].isna().sum()} rows have nothing under {key!r}"
            raise InputError(path, cause, "Fill that column in on every row")
    codes = frame.groupby(keys, sort=False).ngroup().to_numpy()
    firsts = frame[keys].iloc[np.unique(codes, return_index=True)[1]]
    return codes, [" ".join(map(as_label, row)) for row in firsts.itertuples(index=False)]


def _monthly_means(
    frame: pd.DataFrame,
    scenario: np.ndarray,
    label: np.ndarray,
    labels: list[str],
    steps: Steps,
    path: Path,
    request: MonthlyRequest,
) -> tuple[np.ndarray, np.datetime64]:
    """(scenario, label, column, month), and the first month."""
    keys = pd.MultiIndex.from_arrays([scenario, label, steps.moment])
    again = keys.duplicated()
    if again.any():
        spread = (
            frame.set_axis(keys)[keys.duplicated(keep=False)].groupby(level=[0, 1, 2]).nunique()
        )
        differing = spread.index[spread.max(axis=1) > 1]
        # An hour repeats once a year when the clocks go back.
        if len(differing) > (0 if steps.are_months else len(frame) / 1000):
            row = keys.isin(differing[:1]).argmax()
            when = np.datetime64(int(steps.month[row]), "M")
            cause = f"one time in {when} has different values {labels[label[row]]}".strip()
            cure = "Keep one row for each time, or tell rows apart in a `site` or `scenario` column"
            raise InputError(path, cause, cure)
    month = steps.month
    if request.known:
        # Each scenario may have years of its own.
        month = month - 12 * (
            pd.Series(month).groupby(scenario).transform("min").to_numpy() // 12 - month.min() // 12
        )
    first, kept = month.min(), ~again
    shape = scenario.max() + 1, label.max() + 1, frame.shape[1], month.max() - first + 1
    check_size(shape[0], shape[1] * shape[2], shape[3], path)
    # Each month of each scenario and label is one bin.
    bins = np.ravel_multi_index((scenario, label, month - first), (*shape[:2], shape[3]))[kept]
    used, firsts, bins = np.unique(bins, return_index=True, return_inverse=True)
    full_steps, at = 1 / steps.share[kept][firsts], np.unravel_index(used, (*shape[:2], shape[3]))
    values = np.full(shape, np.nan)
    # A column at a time, so that the table is not copied whole.
    for place, (_, column) in enumerate(frame.items()):
        means = month_means(column.to_numpy()[kept], request.min_coverage, bins, full_steps)
        values[at[0], at[1], place, at[2]] = means
    return values, np.datetime64(int(first), "M")
