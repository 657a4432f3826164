"""Whole years of every site and series: the history, and shards of scenarios.

A *profile* is one site's wind speeds, in m/s, or one series' values: capacity factors for wind and
solar, and MW for demand. Where both lie on one axis, the sites come first.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from windyears.errors import InputError
from windyears.store.bundle import Bundle, Provenance, open_stored, read_bundle, write_bundle
from windyears.store.power_series import PowerSeries
from windyears.store.series import WindSeries
from windyears.year import AXIS_YEAR, HOURS, to_years


@dataclass(frozen=True, kw_only=True)
class _WithSeries:
    """`value(year or scenario, series, 8760)`, with each series' name and kind. It may be empty."""

    series: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    value: np.ndarray = field(default_factory=lambda: np.empty((0, 0, HOURS), np.float32))


@dataclass(frozen=True)
class History(_WithSeries):
    """`speed(year, site, 8760)` in m/s and `value`, on the study's clock, NaN where missing."""

    years: np.ndarray
    sites: tuple[str, ...]
    speed: np.ndarray
    # Metres above ground for each site, None where nobody stated it.
    heights: tuple[float | None, ...] = ()
    utc_offset: int = 0
    # The study's `calendar` settings, if it has series.
    calendar: Mapping[str, Any] = field(default_factory=dict)

    @property
    def profiles(self) -> np.ndarray:
        """(year, profile, 8760)."""
        return _side_by_side(self.speed, self.value)


@dataclass(frozen=True)
class Scenarios(_WithSeries):
    """`speed(scenario, site, 8760)` in m/s and `value`, for consecutive scenario numbers."""

    numbers: np.ndarray
    sites: tuple[str, ...]
    speed: np.ndarray

    @property
    def profiles(self) -> np.ndarray:
        """(scenario, profile, 8760)."""
        return _side_by_side(self.speed, self.value)


def join_records(
    sites: Mapping[str, WindSeries],
    utc_offset: int,
    series: Mapping[str, PowerSeries] | None = None,
) -> History:
    """Lay each record out by calendar year, from the first to the last with a day's data."""
    series = series or {}
    records = [(one.start, one.speed) for one in sites.values()]
    records += [(one.start, one.value) for one in series.values()]
    ends = np.concatenate(
        [start.astype("datetime64[h]") + np.array([0, len(one) - 1]) for start, one in records]
    )
    first, last = np.sort(ends.astype("datetime64[Y]").astype(int))[[0, -1]] + 1970
    years = np.arange(first, last + 1)
    laid = np.stack(
        [to_years(start, one.astype(np.float32), years) for start, one in records], axis=1
    )
    kept = spanned_years(laid)
    return History(
        years[kept],
        tuple(sites),
        laid[kept, : len(sites)],
        tuple(one.height for one in sites.values()),
        utc_offset,
        series=tuple(series),
        kinds=tuple(one.kind for one in series.values()),
        value=laid[kept, len(sites) :],
    )


def spanned_years(profiles: np.ndarray) -> slice:
    """The first to the last of `profiles(year, profile, 8760)` with a day's data; else all."""
    # A change of clock leaves a few hours in the year before or after the record.
    held = np.flatnonzero([(np.isfinite(year).sum(1) >= 24).any() for year in profiles])
    return slice(held[0], held[-1] + 1) if len(held) else slice(None)


def with_years(history: History, rows: np.ndarray | slice) -> History:
    """The history of the years that `rows` picks."""
    value = history.value[rows] if history.series else history.value
    return replace(history, years=history.years[rows], speed=history.speed[rows], value=value)


def with_profiles(history: History, kept: np.ndarray) -> History:
    """The history of the profiles that `kept(profile)` marks."""
    if kept.all():
        return history
    sites, series = map(np.flatnonzero, np.split(kept, [len(history.sites)]))
    return replace(
        history,
        sites=tuple(history.sites[index] for index in sites),
        speed=history.speed[:, sites],
        heights=(),
        series=tuple(history.series[index] for index in series),
        kinds=tuple(history.kinds[index] for index in series),
        value=history.value[:, series],
    )


def write_history(path: str | Path, history: History, provenance: Provenance) -> None:
    bundle = _years_bundle("year", history.years, history)
    bundle.info = {"heights": history.heights, "utc_offset": history.utc_offset}
    if history.calendar:
        bundle.info["calendar"] = history.calendar
    write_bundle(path, "history", bundle, provenance)


def read_history(path: str | Path) -> History:
    """Read `results/history.nc`."""
    info = read_bundle(path, "history", only=()).info
    with open_stored(path, "history") as file:
        return History(
            file["year"][:],
            heights=tuple(info["heights"]),
            utc_offset=info["utc_offset"],
            calendar=info.get("calendar", {}),
            **_read_rows(file, slice(None), len(file["year"])),
        )


def write_scenarios(
    path: str | Path, scenarios: Scenarios, provenance: Provenance, compress: bool = False
) -> None:
    bundle = _years_bundle("scenario", scenarios.numbers, scenarios)
    write_bundle(path, "scenarios", bundle, provenance, compress)


def iter_scenarios(paths: Iterable[str | Path], site_years: int = 250) -> Iterator[Scenarios]:
    """Read shards in pieces, of 9 MB by default, so that memory does not grow with the study.

    A series counts in `site_years` as a site does.
    """
    for path in paths:
        with open_stored(path, "scenarios") as file:
            numbers = file["scenario"][:]
            step = max(1, site_years // len(_names(file, "site") + _names(file, "series")))
            for first in range(0, len(numbers), step):
                rows = slice(first, first + step)
                yield Scenarios(numbers[rows], **_read_rows(file, rows, len(numbers[rows])))


def pick_scenarios(
    paths: Iterable[str | Path], numbers: Sequence[int], variable: str = "wind_speed"
) -> np.ndarray:
    """`speed(len(numbers), site, 8760)` of the scenarios with these numbers, in their order.

    With `variable="value"`, their series instead: (len(numbers), series, 8760).
    """
    wanted, found = {int(number) for number in numbers}, {}
    for path in paths:
        with open_stored(path, "scenarios") as file:
            if variable not in _held(file):
                cure = f"Ask for variable={_held(file)[0]!r}"
                raise InputError(path, f"these scenarios have no {variable!r}", cure)
            for row, number in enumerate(file["scenario"][:].tolist()):
                if number in wanted:
                    found[number] = file[variable][row]
    if absent := sorted(wanted - found.keys()):
        cure = "Give all of a model's shards, and numbers from 0 to one less than its scenarios"
        raise InputError(f"scenario {absent[0]}", "it is in none of these files", cure)
    if not found:
        raise InputError("numbers", "no scenario is asked for", "Give at least one")
    return np.stack([found[int(number)] for number in numbers])


def read_profiles(file: Any, rows: slice) -> np.ndarray:
    """(row, profile, 8760) of an open history or shard."""
    parts = [file[variable][rows] for variable in _held(file)]
    return parts[0] if len(parts) == 1 else np.concatenate(parts, 1)


def _side_by_side(speed: np.ndarray, value: np.ndarray) -> np.ndarray:
    if not value.size:
        return speed
    return np.concatenate([speed, value], axis=1) if speed.size else value


def _held(file: Any) -> list[str]:
    """A study without sites stores no `wind_speed`, and one without series no `value`."""
    return [variable for variable in ("wind_speed", "value") if variable in file.variables]


def _names(file: Any, variable: str) -> tuple[str, ...]:
    return tuple(file[variable][:]) if variable in file.variables else ()


def _read_rows(file: Any, rows: slice, count: int) -> dict[str, Any]:
    """The fields that History and Scenarios share, for these `count` rows of an open file."""
    arrays = {variable: file[variable][rows] for variable in _held(file)}
    nothing = np.empty((count, 0, HOURS), np.float32)
    return {
        "sites": _names(file, "site"),
        "speed": arrays.get("wind_speed", nothing),
        "series": _names(file, "series"),
        "kinds": _names(file, "kind"),
        "value": arrays.get("value", nothing),
    }


def _years_bundle(axis: str, labels: np.ndarray, years: History | Scenarios) -> Bundle:
    bundle = Bundle()
    bundle.add(axis, axis, np.asarray(labels, dtype=np.int32))
    if years.sites:
        bundle.add("site", "site", list(years.sites))
    hours = np.arange(HOURS, dtype=np.int32)
    bundle.add("time", "time", hours, f"hours since {AXIS_YEAR}-01-01 00:00:00", calendar="noleap")
    if years.sites:
        speed = years.speed.astype(np.float32, copy=False)
        bundle.add("wind_speed", f"{axis} site time", speed, "m s-1", standard_name="wind_speed")
    if years.series:
        bundle.add("series", "series", list(years.series))
        bundle.add("kind", "series", list(years.kinds))
        value = years.value.astype(np.float32, copy=False)
        units = "1 (capacity factor) for wind and solar; MW for demand"
        # As a coordinate, `kind` is not repeated for every scenario when shards are joined.
        bundle.add("value", f"{axis} series time", value, units, coordinates="kind")
    return bundle
