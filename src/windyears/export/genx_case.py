"""A new, complete GenX case on the weighted days, from a user's own case of a whole year."""

import csv
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.export.own_profiles import missed_mean
from windyears.readers.genx import (
    SETTINGS_FILE,
    TIME_COLUMN,
    CaseTable,
    GenxCase,
    has_hours,
    read_case,
    read_case_table,
)
from windyears.store.atomic import PARTIAL_SUFFIX
from windyears.store.tables import read_table
from windyears.year import DAYS, HOURS, day_of_year

_VARIABILITY = "Generators_variability.csv"
# The second of each pair is GenX's older name, which it still reads.
_DEMAND_FILES, _ZONE = ("Demand_data.csv", "Load_data.csv"), re.compile(r"(Demand|Load)_MW_z\d+")

Columns = dict[str, list[str]]


@dataclass(frozen=True)
class _Cut:
    """From a case's own time steps to the weighted days."""

    steps: int
    # (day × 24,) each: the case's step for each new one, from 0, and the days that it stands for.
    rows: np.ndarray
    weights: np.ndarray


def write_case(
    source: Path, target: Path, export: Path, names: Mapping[str, str], study_demand: bool
) -> list[str]:
    """Copy the case `source` to `target`, with every table of hours cut to the weighted days.

    The case's own profiles and fuel prices are taken on the days' dates. Resources that have the
    name of one of the study's plants get its availability. `source` is only read.

    Args:
        export: A model's `export/genx` folder.
        names: From a plant's name in the export to that of its resource in the case.
        study_demand: Whether the study's demand replaces the case's, shared among the zones as
            the case's is in each hour.

    Returns:
        Warnings.
    """
    if target.exists() or target.resolve().is_relative_to(source.resolve()):
        cause = "it exists already" if target.exists() else "it lies inside the case"
        raise InputError(target, cause, "Name a new folder, outside the case")
    case = read_case(source)
    system = case.part("SystemFolder")
    tables = {path: read_case_table(path) for path in _files(case) if _is_hourly(path)}
    demand = _table_named(tables, system, *_DEMAND_FILES)
    variability = _table_named(tables, system, _VARIABILITY)
    _table_named(tables, system, "Fuels_data.csv")
    cut = _cut_of(demand, read_table(export.parents[1] / "selection/weighted_days.csv"))

    new = {path: _cut_table(table, cut) for path, table in tables.items() if table is not demand}
    ours, warnings = _our_resources(case, read_table(export / _VARIABILITY), names)
    new[variability.path] |= ours
    total = read_table(export / _DEMAND_FILES[0])["Demand_MW_z1"] if study_demand else None
    new[demand.path] = _cut_demand(demand, cut, total)
    kept = [(variability, name) for name in variability.columns if name not in {*ours, TIME_COLUMN}]
    kept += [(demand, name) for name in demand.columns if _ZONE.fullmatch(name) and total is None]
    missed = (
        missed_mean(name, _numbers(table, name, cut), cut.rows, cut.weights) for table, name in kept
    )
    warnings += filter(None, missed)
    warnings += [
        f"{name} has no column in {_VARIABILITY}, so GenX runs it at full power at any hour."
        for name, file in case.resources().items()
        if file.lower() == "vre" and name not in new[variability.path]
    ]
    _write(case, target, new, export / "Period_map.csv")
    return warnings


def _files(case: GenxCase) -> list[Path]:
    """All but hidden files, and what GenX wrote in earlier runs."""
    reduced = case.part("TimeDomainReductionFolder")
    found: list[Path] = []
    waiting, seen = [case.folder], set()
    while waiting:
        if (folder := waiting.pop()).resolve() in seen:
            continue
        seen.add(folder.resolve())
        for path in sorted(folder.glob("[!.]*")):
            if path.is_file():
                found.append(path)
            elif path != reduced and not re.fullmatch(r"results(_\d+)?", path.name, re.I):
                waiting.append(path)
    return found


def _is_hourly(path: Path) -> bool:
    return path.suffix.lower() == ".csv" and has_hours(path)


def _table_named(tables: Mapping[Path, CaseTable], folder: Path, *names: str) -> CaseTable:
    for name in names:
        if folder / name in tables:
            return tables[folder / name]
    cause = f"it is missing, or has no column {TIME_COLUMN}"
    raise InputError(folder / names[0], cause, "Give a case that GenX can run")


def _cut_of(demand: CaseTable, days: pd.DataFrame) -> _Cut:
    steps = sum(map(bool, demand.columns.get(TIME_COLUMN, [])))
    periods = demand.columns.get("Rep_Periods", [""])[:1]
    if steps not in (HOURS, HOURS + 24) or periods not in (["1"], ["1.0"]):
        cause = f"it has {steps} time steps in {''.join(periods) or 'no'} period(s)"
        raise InputError(demand.path, cause, "Give a case of one whole year, hour by hour")
    dates = np.datetime64("2001-01-01" if steps == HOURS else "2004-01-01") + np.arange(steps // 24)
    own_day = np.searchsorted(day_of_year(dates), days["day_of_year"].to_numpy() - 1)
    rows = (24 * own_day[:, None] + np.arange(24)).ravel()
    return _Cut(steps, rows, np.repeat(days["days_per_year"].to_numpy(), 24))


def _hour_rows(table: CaseTable, cut: _Cut) -> tuple[int, list[str]]:
    """How many rows come before the first hour, as a fuel's CO2 does; and the new time index."""
    index = [cell.removesuffix(".0") for cell in table.columns.get(TIME_COLUMN, [])]
    head = int(index[:1] == ["0"])
    if index[head : head + cut.steps] != [str(step + 1) for step in range(cut.steps)]:
        cause = f"its {TIME_COLUMN} does not count from 1 to {cut.steps}, as the demand's does"
        raise InputError(table.path, cause, "Correct it, or move it out of the case")
    return head, ["0"] * head + [str(step + 1) for step in range(len(cut.rows))]


def _cut_table(table: CaseTable, cut: _Cut) -> Columns:
    head, index = _hour_rows(table, cut)
    rows = [*range(head), *(head + cut.rows)]
    columns = {name: [cells[row] for row in rows] for name, cells in table.columns.items()}
    return columns | {TIME_COLUMN: index}


def _cut_demand(table: CaseTable, cut: _Cut, total: pd.Series | None) -> Columns:
    """The price of lost load and the demand's segments stay in the first rows."""
    hourly, length = _cut_table(table, cut), len(cut.rows)
    zones = [name for name in table.columns if _ZONE.fullmatch(name)]
    if not zones or "Sub_Weights" not in table.columns:
        cause = "it has no column Sub_Weights, or none such as Demand_MW_z1"
        raise InputError(table.path, cause, "Give a case that GenX can run")
    if total is not None:
        own = np.array([_numbers(table, name, cut)[cut.rows] for name in zones])
        shares = np.divide(own, own.sum(0), np.full_like(own, 1 / len(own)), where=own.sum(0) > 0)
        hourly |= dict(zip(zones, map(_texts, shares * total.to_numpy()), strict=True))
    # The days together weigh as much as the case's year did.
    year = pd.to_numeric(table.columns["Sub_Weights"][0], errors="coerce")
    if not year > 0:
        raise InputError(table.path, "its first Sub_Weights is no number of hours", "Write 8760")
    heads = {
        "Rep_Periods": [str(length // 24)],
        "Timesteps_per_Rep_Period": ["24"],
        "Sub_Weights": _texts(cut.weights[::24] * year / DAYS),
    }
    return {
        name: hourly[name]
        if all(cells[: cut.steps]) or name in zones
        else (heads.get(name, cells) + [""] * length)[:length]
        for name, cells in table.columns.items()
    }


def _our_resources(
    case: GenxCase, plants: pd.DataFrame, names: Mapping[str, str]
) -> tuple[Columns, list[str]]:
    """Our columns under the case's names, and a warning for each plant that the case lacks."""
    plants, resources = plants.drop(columns=TIME_COLUMN), case.resources()
    variable = ", ".join(name for name, file in resources.items() if file.lower() == "vre")
    for ours, theirs in names.items():
        if ours not in plants:
            cure = f"Use one of {', '.join(plants)}"
            raise InputError("--resource", f"the export has no {ours!r}", cure)
        if theirs not in resources:
            cure = f"Its wind and solar are {variable or 'none'}"
            raise InputError("--resource", f"the case has no resource {theirs!r}", cure)
    targets = {ours: names.get(ours, ours) for ours in plants}
    if len(set(targets.values())) < len(targets):
        raise InputError("--resource", "two plants lead to one resource", "Give each its own")
    lacking = [ours for ours, theirs in targets.items() if theirs not in resources]
    if lacking and len(lacking) == len(targets):
        cause = f"none of its resources is one of the study's plants, {', '.join(plants)}"
        cure = f"Add `--resource {lacking[0]}=NAME`. Its wind and solar are {variable or 'none'}"
        raise InputError(case.folder, cause, cure)
    columns = {targets[ours]: _texts(plants[ours]) for ours in targets if ours not in lacking}
    return columns, [f"The case has no resource {name}, so it was left out." for name in lacking]


def _numbers(table: CaseTable, name: str, cut: _Cut) -> np.ndarray:
    cells = table.columns[name][_hour_rows(table, cut)[0] :][: cut.steps]
    values = pd.to_numeric(pd.Series(cells), errors="coerce").to_numpy(float)
    if not (known := np.isfinite(values)).all():
        cause = f"{name} is {cells[known.argmin()]!r} at time step {known.argmin() + 1}"
        raise InputError(table.path, cause, "Give a number, with a decimal point")
    return values


def _texts(values: np.ndarray | pd.Series) -> list[str]:
    return [f"{value:.10g}" for value in values]


def _write(case: GenxCase, target: Path, tables: Mapping[Path, Columns], period_map: Path) -> None:
    """Under another name first, so that no half of a case is left behind."""
    partial = target.with_name(f".{target.name}{PARTIAL_SUFFIX}")

    def copy_of(path: Path) -> Path:
        copy = partial / path.relative_to(case.folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        return copy

    shutil.rmtree(partial, ignore_errors=True)
    try:
        for path in _files(case):
            if path not in tables:
                shutil.copyfile(path, copy_of(path))
        for path, columns in tables.items():
            # Not `write_columns`, which would put an apostrophe before a user's negative number.
            with copy_of(path).open("w", encoding="utf-8", newline="") as file:
                rows = zip(*columns.values(), strict=True)
                csv.writer(file, lineterminator="\n").writerows([columns, *rows])
        shutil.copyfile(period_map, copy_of(case.part("SystemFolder") / period_map.name))
        copy_of(case.folder / SETTINGS_FILE).write_text(_without_reduction(case), encoding="utf-8")
        partial.rename(target)
    except OSError as error:
        cause = f"it cannot be written ({error.strerror})"
        raise InputError(target, cause, "Choose another folder") from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _without_reduction(case: GenxCase) -> str:
    """The settings' text, comments and all, with GenX's own choice of periods switched off."""
    if case.settings.get("TimeDomainReduction", 0) == 0:
        return case.settings_text
    return re.sub(
        r"""(\bTimeDomainReduction["']?\s*:\s*)[^\s,}#]+""", r"\g<1>0", case.settings_text
    )
