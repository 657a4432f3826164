"""A monthly history from one file, or from several joined on their common months."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.inflows import read_inflows
from windyears.readers.monthly.newave import find_inflows
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.monthly.table import read_table
from windyears.readers.sniff import members
from windyears.store.monthly import MonthlySeries


def read_file(path: Path, request: MonthlyRequest) -> MonthlySeries:
    """A table, NetCDF or NEWAVE's inflows, from its first month with a value to its last."""
    found = members([path])
    if inflows := find_inflows(found):
        return trimmed(read_inflows(inflows, request), path)
    first = found[0]
    if first.kind == "netcdf" and not first.packed:
        from windyears.readers.monthly.netcdf import read_netcdf

        return trimmed(read_netcdf(path, request), path)
    return trimmed(read_table(path, request), path)


def read_monthly_history(paths: Sequence[str | Path], request: MonthlyRequest) -> MonthlySeries:
    """Monthly means of the series in tables or NetCDF files, of monthly or finer values.

    Files of the same series extend one another. Files of other series lie side by side, over the
    months that all of them span. What was assumed is added to `request.warnings`.

    Returns:
        `values(1, series, month)` in the files' own unit, NaN where a month has under
        `request.min_coverage` of its steps.
    """
    parts: list[tuple[Path, MonthlySeries]] = []
    for path in map(Path, paths):
        new = read_file(path, request)
        for index, (first_path, old) in enumerate(parts):
            if spliced := _splice(old, new):
                parts[index] = first_path, spliced
                break
        else:
            parts.append((path, new))
    names = _distinct_names(parts)
    chosen = request.choose([name for own in names for name in own], f"{request.key}.columns")
    used = [
        (path, trimmed(select(MonthlySeries(own, one.values, one.start), wanted), path))
        for own, (path, one) in zip(names, parts, strict=True)
        if (wanted := [name for name in own if name in chosen])
    ]
    joined = select(_side_by_side(used, request), chosen)
    gaps = np.isnan(joined.values[0]).sum(1)
    if gaps.any():
        counts = [
            message("{count:d} in {name}", count=count, name=name)
            for name, count in zip(chosen, gaps, strict=True)
            if count
        ]
        request.warnings.append(
            message("Months of history are missing: {counts:t}.", counts=", ".join(counts))
        )
    return joined


def select(monthly: MonthlySeries, names: Sequence[str]) -> MonthlySeries:
    places = [monthly.names.index(name) for name in names]
    return MonthlySeries(tuple(names), monthly.values[:, places], monthly.start)


def over(monthly: MonthlySeries, first: np.datetime64, last: np.datetime64) -> np.ndarray:
    """The values from the `first` month to the `last`, NaN where there are none."""
    places = (np.arange(first, last + 1) - monthly.start).astype(int)
    inside = (places >= 0) & (places < monthly.length)
    return np.where(inside, monthly.values[..., places.clip(0, monthly.length - 1)], np.nan)


def trimmed(monthly: MonthlySeries, where: object) -> MonthlySeries:
    held = np.flatnonzero(np.isfinite(monthly.values).any((0, 1)))
    if not len(held):
        raise InputError(where, "no month has enough values for a mean", "Give whole months")
    values = monthly.values[..., held[0] : held[-1] + 1]
    return MonthlySeries(monthly.names, values, monthly.months[held[0]])


def _splice(old: MonthlySeries, new: MonthlySeries) -> MonthlySeries | None:
    """One record, if both are of the same series and agree wherever they overlap."""
    if set(old.names) != set(new.names):
        return None
    span = min(old.start, new.start), max(old.months[-1], new.months[-1])
    first, second = over(old, *span), over(select(new, old.names), *span)
    both = np.isfinite(first + second)
    if not np.allclose(first[both], second[both]):
        return None
    return MonthlySeries(old.names, np.where(np.isnan(first), second, first), span[0])


def _distinct_names(parts: list[tuple[Path, MonthlySeries]]) -> list[tuple[str, ...]]:
    """A name that several files use is told apart by the file's."""
    uses = Counter(name for _, one in parts for name in one.names)
    stems = Counter(path.stem for path, _ in parts)
    return [
        tuple(
            name if uses[name] == 1 else f"{path.stem if stems[path.stem] == 1 else path} {name}"
            for name in one.names
        )
        for path, one in parts
    ]


def _side_by_side(
    parts: list[tuple[Path, MonthlySeries]], request: MonthlyRequest
) -> MonthlySeries:
    first, last = max(one.start for _, one in parts), min(one.months[-1] for _, one in parts)
    if first > last:
        spans = "; ".join(f"{path.name}, {one.start} to {one.months[-1]}" for path, one in parts)
        cause = f"the files have no month in common ({spans})"
        raise InputError(request.key, cause, "Give files whose years overlap")
    values = np.concatenate([over(one, first, last) for _, one in parts], axis=1)
    if any(one.length > values.shape[2] for _, one in parts):
        request.warnings.append(
            message(
                "Only the months common to all files are used: {first} to {last}.",
                first=first,
                last=last,
            )
        )
    return MonthlySeries(tuple(name for _, one in parts for name in one.names), values, first)
