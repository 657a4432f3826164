"""From measured hourly power to the series that joins the history."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from windyears.config.series import Series
from windyears.errors import InputError
from windyears.ingest.series.account import by_month
from windyears.ingest.series.breaks import find_breaks
from windyears.ingest.series.days import RecordDays
from windyears.ingest.series.doubts import doubt_breaks, doubt_growth, doubt_outages, events
from windyears.ingest.series.growth import fit_growth
from windyears.ingest.series.installed import installed_by_hour
from windyears.ingest.series.outages import find_outages
from windyears.ingest.series.scale import (
    TOP_QUANTILE,
    Scaled,
    scale_demand,
    scale_fleet,
    yearly_mean,
)
from windyears.ingest.series.sun import doubt_solar_clock, monthly_noon, night_noise
from windyears.language import N_, message
from windyears.readers.power import HourlyPower
from windyears.stats.bridge import interpolate_present
from windyears.store.power_series import PowerSeries

# All of these are judgements.
# A straight line across more hours would flatten a ramp.
_LONGEST_BRIDGE = 2
# Zeros for this long at a record's start are from before the fleet, and no polar night.
_UNBUILT_HOURS = 24 * 150
# A value this many times the record's highest hours is a fault.
_SPIKE = 1.5
# A plant's own use is under this share of its highest output.
_OWN_USE = 0.05
# The sun is down for more than this share of any year's hours.
_LEAST_NIGHT = 0.2
# What took the growth out, by whether `installed` has dates and whether a trend was fitted.
_GROWTH = {
    (False, False): "",
    (True, False): "`installed`",
    (False, True): N_("a trend"),
    (True, True): N_("`installed` and a trend"),
}


@dataclass
class _Notes:
    """What is done to a record and found in it, for the terminal and the report."""

    warnings: list[str]
    # Hours, by what was done to them.
    hours: Counter[str] = field(default_factory=Counter)
    about: dict[str, Any] = field(default_factory=dict)


def prepare_series(
    power: HourlyPower,
    options: Series,
    key: str,
    utc_offset: int,
    installed_files: Sequence[str] = (),
) -> PowerSeries:
    """Clean a record, take its growth out, and turn it into capacity factors or planned demand.

    Args:
        key: The series' place in the study, for messages.
        installed_files: Those that the path of `options.installed` matched, if it has one.

    Returns:
        Values that are never negative, as if the fleet or the demand had always been of its last
        size. `info` adds to the reader's what `account.series_tables` needs.
    """
    times, notes = power.times, _Notes(list(power.info["warnings"]))
    is_dated = not isinstance(options.installed, float | None)
    if power.per_unit and (is_dated or (options.kind == "demand" and options.mean is None)):
        cure = "Remove the dates of `installed`" if is_dated else "Give `mean` in MW"
        raise InputError(key, "its values are per-unit, not MW", f"{cure}, or set `unit`")
    recorded = _clean(power, options, key, notes)

    # The fleet's or the demand's size in each hour, over its last.
    size = np.ones(len(times))
    installed = options.installed if isinstance(options.installed, float) else None
    if is_dated:
        capacity, warnings = installed_by_hour(times, options, key, installed_files)
        installed = float(capacity[np.isfinite(capacity)][-1])
        size = capacity / installed
        notes.warnings += warnings
    _require_output(recorded / size, key)
    highest = np.nanmax(recorded / size)
    size = size * _examine(power.start, recorded / size, options, notes)
    value = _without_spikes(times, recorded / size, notes)
    if options.kind == "solar":
        value = _check_sun(power.start, value, options, utc_offset, notes)

    if options.kind == "demand":
        scaled = scale_demand(times, value, options)
    elif power.per_unit:
        scaled = Scaled(value, installed, N_("the file's own capacity"), [])
    else:
        scaled = scale_fleet(times, value, installed, options, key)
    final, planned = scaled.value, scaled.capacity
    if options.kind != "demand":
        # A trend must not lift an hour above both the capacity and all that was recorded.
        ceiling = max(1.0, highest / (1 if power.per_unit else scaled.capacity or 1))
        notes.hours["capped"] = int((final > ceiling).sum())
        final = np.minimum(final, ceiling)
        planned = options.mean / yearly_mean(times, final) if options.mean else planned

    growth = _GROWTH[is_dated, notes.about.pop("detrended")]
    info = {
        **power.info,
        **notes.about,
        "measured": True,
        "per_unit": power.per_unit,
        "growth": growth,
        "basis": scaled.basis,
        "hours": dict(notes.hours),
        "recorded": by_month(times, power.value),
        "trend": by_month(times, size * yearly_mean(times, value)),
        "warnings": notes.warnings + scaled.warnings,
    }
    return PowerSeries(options.kind, power.start, final, planned, info)


def _clean(power: HourlyPower, options: Series, key: str, notes: _Notes) -> np.ndarray:
    """Without negative values, short gaps, excluded stretches and the years before the fleet."""
    value, times = power.value, power.times
    if (negative := value < 0).sum() > np.isfinite(value).sum() / 2 and np.nanmean(value) < 0:
        raise InputError(key, "most of its values are negative", "Give power as positive numbers")
    notes.hours["negative"] = int(negative.sum())
    if (deep := value < -_OWN_USE * np.nanmax(value)).any():
        notes.warnings.append(
            message(
                "{count:,} hours are well below zero, down to {least:g}, and count as 0. If "
                "that is a code, add it to `missing`.",
                count=deep.sum(),
                least=np.nanmin(value),
            )
        )
    places = np.arange(len(value), dtype=float)
    bridged = interpolate_present(places, value.clip(0), places, _LONGEST_BRIDGE + 1)
    notes.hours["bridged"] = int((np.isnan(value) & np.isfinite(bridged)).sum())

    out = np.zeros(len(times), bool)
    for one in options.exclude:
        start, end = (np.datetime64(stamp, "h") for stamp in one.span)
        out |= (inside := (times >= start) & (times <= end))
        if not inside.any():
            notes.warnings.append(
                message("The exclusion from {start} lies outside the record.", start=one.start)
            )
    notes.hours["excluded"] = int((out & np.isfinite(bridged)).sum())
    bridged[out] = np.nan
    if (first := int(np.argmax(bridged > 0))) >= _UNBUILT_HOURS and (bridged[:first] == 0).any():
        bridged[:first] = np.nan
        notes.warnings.append(
            message(
                "It is never above zero before {time}, so that part was left out.",
                time=times[first].astype("datetime64[D]"),
            )
        )
    return bridged


def _require_output(value: np.ndarray, key: str) -> None:
    if not (value > 0).any():
        cause = "no hour with a value above zero is left"
        raise InputError(key, cause, "Check `column`, `where` and `exclude`")


def _examine(start: np.datetime64, value: np.ndarray, options: Series, notes: _Notes) -> np.ndarray:
    """Look for growth, breaks and outages. Returns (hour,) the trend to divide by, ending at 1."""
    record = RecordDays.of(start, value)
    marked = [np.datetime64(day[:10]) for day in options.breaks]
    growth = fit_growth(record, options.kind, marked)
    breaks = find_breaks(record, growth, options.kind, marked) if growth else []
    outages = find_outages(record, options.kind)
    notes.warnings += [*doubt_breaks(breaks, options), *doubt_outages(outages)]
    notes.warnings += [
        message("The break of {day} lies outside the record.", day=day)
        for day in marked
        if not record.dates[0] < day <= record.dates[-1]
    ]
    notes.about["events"] = events(options, breaks, outages)
    notes.about["detrended"] = growth is not None and options.growth == "trend"
    if growth and options.growth == "trend":
        return growth.size.repeat(24)[start.astype(int) % 24 :][: len(value)]
    if growth:
        notes.warnings += doubt_growth(growth, options)
    elif options.growth == "trend":
        notes.warnings.append(
            N_("No trend was taken out: with under two years, it cannot be told from the seasons.")
        )
    return np.ones(len(value))


def _without_spikes(times: np.ndarray, value: np.ndarray, notes: _Notes) -> np.ndarray:
    """One wrong value would otherwise set what a capacity factor of 1 means."""
    spikes = value > _SPIKE * np.quantile(value[value > 0], TOP_QUANTILE, method="lower")
    notes.hours["spikes"] = int(spikes.sum())
    if spikes.any():
        notes.warnings.append(
            message(
                "{count} hour(s) far above all the rest were left out, the first on {time}.",
                count=spikes.sum(),
                time=times[spikes][0].astype("datetime64[D]"),
            )
        )
    return np.where(spikes, np.nan, value)


def _check_sun(
    start: np.datetime64, value: np.ndarray, options: Series, utc_offset: int, notes: _Notes
) -> np.ndarray:
    """Solar output with its nights at zero, and warnings about its clock."""
    noise = night_noise(start, value)
    notes.hours["night"] = int(noise.sum())
    value = np.where(noise, 0.0, value)
    if (value == 0).sum() < _LEAST_NIGHT * np.isfinite(value).sum():
        notes.warnings.append(
            N_(
                "It is hardly ever zero, as solar output is at night. Check `column` and "
                "`kind`; and if the file leaves the nights out, fill them with 0."
            )
        )
    noon = monthly_noon(RecordDays.of(start, value))
    notes.about["noon"] = noon.to_dict()
    notes.warnings += doubt_solar_clock(noon, options.longitude, utc_offset, options.shift_hours)
    return value
