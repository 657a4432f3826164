"""Scenarios from any generator, lined up with a history."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windyears.config.paths import find_files
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.history import over, read_file, select
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.tables.names import find_column
from windyears.readers.tables.reading import listed
from windyears.stats.month_means import chain_years
from windyears.store.bundle import open_stored
from windyears.store.monthly import MonthlySeries

MOST_GENERATORS = 8
_SUFFIXES = {".nc", ".nc4", ".csv", ".tsv", ".gz", ".zip", ".xlsx", ".xls", ".ods"}


def find_generators(arguments: Sequence[str]) -> dict[str, list[Path]]:
    """The files of each generator, by name. An argument is `[NAME=]` a file, folder or glob.

    Our own shards from one folder stay together, even when the shell has listed them one by one.
    """
    groups: dict[object, tuple[str, list[Path]]] = {}
    for position, argument in enumerate(arguments):
        name, pattern = "", argument
        if "=" in argument and not Path(argument).exists():
            name, pattern = argument.split("=", 1)
        files = _files(pattern)
        shards = not name and _shard_facts(files[0]) is not None
        source = files[0].parent if shards or len(files) > 1 else files[0]
        key = name or (source if shards else position)
        groups.setdefault(key, (name or _name(source), []))[1].extend(files)
    listed_files = [path for _, files in groups.values() for path in files]
    plain = all(isinstance(key, int) for key in groups) and len(listed_files) == len(groups)
    if len(groups) > MOST_GENERATORS and plain and len({one.parent for one in listed_files}) == 1:
        # Too many to compare, so the shell has listed one generator's folder.
        return {_name(listed_files[0].parent): list(dict.fromkeys(listed_files))}
    if len(groups) > MOST_GENERATORS:
        cause = f"{len(groups)} generators are given, and at most {MOST_GENERATORS} are compared"
        cure = "If the files are of one generator, give their folder or a glob in quotes"
        raise InputError("SCENARIOS", cause, cure)
    generators: dict[str, list[Path]] = {}
    for name, files in groups.values():
        distinct, taken = name, {one.casefold() for one in generators}
        while distinct.casefold() in taken:
            distinct += f"-{len(generators) + 1}"
        generators[distinct] = list(dict.fromkeys(files))
    return generators


def read_scenarios(
    files: Sequence[Path], request: MonthlyRequest, consecutive_years: int | None = None
) -> MonthlySeries:
    """One generator's files, one after another, with the series named as history names them.

    Args:
        request: Its `known` holds history's names.
        consecutive_years: How many scenarios of a single year to chain into one.

    Returns:
        `values(scenario, series, month)`, monthly means in the files' own unit.
    """
    parts = [_as_history_names(read_file(path, request), path, request) for path in files]
    # Files may hold different years: only the calendar month matters.
    january = parts[0].start - parts[0].first_month
    parts = [MonthlySeries(one.names, one.values, january + one.first_month) for one in parts]
    span = min(one.start for one in parts), max(one.months[-1] for one in parts)
    names, values = _joined(files, parts, span)
    if missing := int(np.isnan(values).sum()):
        request.warnings.append(
            message(
                "{file}: {missing} months of the scenarios are missing.",
                file=files[0],
                missing=missing,
            )
        )
    shards = [facts for path in files if (facts := _shard_facts(path))]
    if len(shards) == len(files):
        consecutive_years = shards[0][1]
        values = _whole_series(values, shards, files[0])
    if values.shape[2] == 12 and consecutive_years:
        if len(values) % consecutive_years:
            cause = f"{len(values)} years do not make whole series of {consecutive_years}"
            raise InputError(files[0], cause, "Correct --consecutive-years")
        values = chain_years(values, consecutive_years)
    return MonthlySeries(names, values, span[0])


def _joined(
    files: Sequence[Path], parts: list[MonthlySeries], span: tuple[np.datetime64, np.datetime64]
) -> tuple[tuple[str, ...], np.ndarray]:
    """Files of the same series add scenarios; files of other series add series."""
    groups: dict[tuple[str, ...], list[np.ndarray]] = {}
    for path, part in zip(files, parts, strict=True):
        if part.names not in groups and any(set(part.names) & set(names) for names in groups):
            cause = "it has only some of the series of an earlier file"
            raise InputError(path, cause, "Give the same series in each file of a generator")
        groups.setdefault(part.names, []).append(over(part, *span))
    stacks = [np.concatenate(group) for group in groups.values()]
    if len(set(map(len, stacks))) > 1:
        cause = "the files of its generator hold more scenarios of some series than of others"
        raise InputError(files[0], cause, "Give every series in every scenario")
    return sum(groups, ()), np.concatenate(stacks, axis=1)


def _files(pattern: str) -> list[Path]:
    place = Path(pattern).expanduser()
    if not place.is_dir():
        try:
            return find_files(pattern, pattern, [Path()])
        except InputError as error:
            raise InputError(pattern, "there is no such file", "Check the path") from error
    for inner in (place / "scenarios", place / "scenarios.nc"):
        if inner.exists():
            return _files(str(inner))
    files = [
        one for one in place.iterdir() if one.suffix.lower() in _SUFFIXES and one.name[0] != "."
    ]
    if not files:
        raise InputError(place, "the folder has no CSV or NetCDF file", "Check the path")
    return sorted(files)


def _name(source: Path) -> str:
    stem = source.absolute().name
    if not source.is_dir():
        stem = Path(stem.removesuffix(".gz")).stem
    return (source.absolute().parent.name if stem == "scenarios" else stem) or "scenarios"


def _shard_facts(path: Path) -> tuple[np.ndarray, int] | None:
    """For one of our shards: its scenarios' numbers, and the years in a series."""
    try:
        with open_stored(path, "scenarios") as file:
            return file["scenario"][:], json.loads(file.settings).get("consecutive_years", 1)
    except InputError:
        return None


def _whole_series(
    values: np.ndarray, shards: list[tuple[np.ndarray, int]], where: Path
) -> np.ndarray:
    numbers, years = np.concatenate([numbers for numbers, _ in shards]), shards[0][1]
    if len(np.unique(numbers)) < len(numbers) or any(one != years for _, one in shards):
        cause = "the shards given with it are from different runs"
        raise InputError(where, cause, "Give each model's folder as an argument of its own")
    order = np.argsort(numbers)
    series = numbers[order] // years
    whole = order[np.bincount(series)[series] == years]
    if not len(whole):
        raise InputError(where, f"it holds no whole series of {years} years", "Give all the shards")
    return values[whole]


def _as_history_names(
    scenarios: MonthlySeries, path: Path, request: MonthlyRequest
) -> MonthlySeries:
    own = list(scenarios.names)
    places = {name: find_column(name, own) for name in request.known}
    found = {name: own[place] for name, place in places.items() if place is not None}
    # Names that differ only in case or accents must not share one series.
    exact = set(own) & set(request.known)
    found = {name: one for name, one in found.items() if name == one or one not in exact}
    if not found and len(own) == len(request.known) == 1:
        found = {request.known[0]: own[0]}
        request.warnings.append(
            message(
                "{own!r} in the scenarios is taken for history's {known!r}.",
                own=own[0],
                known=request.known[0],
            )
        )
    if not found:
        cause = f"its series, {listed(own, 6)}, are none of history's, {listed(request.known, 6)}"
        cure = "Name them alike, or pick one of each with --history.columns and --scenarios.columns"
        raise InputError(path, cause, cure)
    return MonthlySeries(
        tuple(found), select(scenarios, list(found.values())).values, scenarios.start
    )
