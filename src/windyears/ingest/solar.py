"""From files of weather to the record of a solar series."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from windyears.config.series import Series
from windyears.config.solar import Panels, Timing, Weather
from windyears.errors import InputError
from windyears.ingest import solar_checks
from windyears.ingest.doubts import doubt_years
from windyears.ingest.series.scale import yearly_mean
from windyears.ingest.site import within_years
from windyears.language import N_, message
from windyears.power.photovoltaic import capacity_factors, oriented
from windyears.power.sun import Sun
from windyears.readers.cds.preliminary import preliminary_warning
from windyears.readers.hourly import HOUR, interval_means
from windyears.readers.weather.record import WeatherRecord
from windyears.readers.weather.source import read_weather
from windyears.store.power_series import PowerSeries

# Judgements. Output changes fast through the day, so half an hour cannot stand for a whole one.
_LEAST_COVERAGE = 0.75
# An empty hour of the night is zero if there is a value within this many hours of it.
_NIGHT_REACH = 12
# Gaps in more than this share of the hours get a warning.
_MANY_GAPS = 0.01
_TIMINGS: dict[Timing, str] = {
    "instant": N_("instants"),
    "start": N_("means of the step that starts at the stamp"),
    "middle": N_("means of the step around the stamp"),
    "end": N_("means of the step that ends at the stamp"),
}


def solar_record(files: Sequence[str], series: Series, key: str, utc_offset: int) -> PowerSeries:
    """Hourly capacity factors on the study's clock, exactly zero while the sun is down.

    The plant is modelled at each value's own moment: its stamp if it is an instant, and otherwise
    the middle of the sunlit part of its interval. An instant then holds for half a step each way,
    and hour h is the mean over [h, h + 1).

    Args:
        key: The place of `series` in the study, for messages.
    """
    assert series.weather is not None
    options, weather_key = series.weather, f"{key}.weather"
    record = read_weather(files, options, weather_key, series.latitude, series.longitude)
    sun, step = _sun(series, record, key), record.step_seconds
    pieces = [] if options.path else map(Path, files)
    warnings = [*record.info["warnings"], *filter(None, map(preliminary_warning, pieces))]
    ghi = record.values["ghi"]
    solar_checks.check_unit(ghi, record.stamps, sun, record.info["unit"], weather_key)
    timing, late = _timing(record, sun, weather_key, warnings)

    starts = record.stamps + round((solar_checks.STEPS_TO_MIDDLE[timing] - 0.5) * step)
    moments = record.stamps if timing == "instant" else sun.sunlit_middle(starts, step)
    values = _usable(record, moments, sun, options, weather_key, warnings)
    output = capacity_factors(moments, values, sun, series.panels)
    times, hourly = _hourly(starts, step, record.stamps[-1], output, sun)

    times = times + np.timedelta64(utc_offset, "h")
    kept = within_years(times, options.years, weather_key)
    times, hourly = times[kept], hourly[kept]
    warnings += doubt_years(options.years, times[np.isfinite(hourly)], weather_key)
    if (gaps := np.isnan(hourly)).mean() > _MANY_GAPS:
        warnings.append(
            message(
                "{count} of {total} hours have no irradiance, and are gaps.",
                count=gaps.sum(),
                total=len(gaps),
            )
        )
    info = record.info | {
        "stamps": _TIMINGS[timing],
        "step_hours": step / HOUR,
        "latitude": sun.latitude,
        "longitude": sun.longitude,
        "plant": _describe(series.panels, sun),
        "minutes_after_noon": float(np.median(late)) if len(late) else None,
        "irradiance": [name for name in values if name != "temperature"],
        "warnings": warnings,
    }
    if not (hourly > 0).any():
        raise InputError(weather_key, "no hour has any output", "Give whole years of irradiance")
    capacity = series.mean / yearly_mean(times, hourly) if series.mean else None
    return PowerSeries("solar", times[0], hourly, capacity, info)


def _describe(panels: Panels, sun: Sun) -> str:
    panels = oriented(panels, sun.latitude)
    what = N_("fixed panels") if panels.mount == "fixed" else N_("trackers with their axis")
    return message(
        "a plant at ({latitude:g}, {longitude:g}): {what:t} at a tilt of {tilt:g}° and an "
        "azimuth of {azimuth:g}°, a DC/AC ratio of {dc_ac_ratio:g}, losses of {losses:g} "
        "%, and no snow or curtailment",
        latitude=sun.latitude,
        longitude=sun.longitude,
        what=what,
        tilt=panels.tilt,
        azimuth=panels.azimuth,
        dc_ac_ratio=panels.dc_ac_ratio,
        losses=100 * panels.losses,
    )


def _sun(series: Series, record: WeatherRecord, key: str) -> Sun:
    """At the series' own place, or else the files'."""
    if series.latitude is not None and series.longitude is not None:
        latitude, longitude = series.latitude, series.longitude
    elif record.place:
        latitude, longitude = record.place
    else:
        cause = "its weather does not say where it is from, and the sun's position is needed"
        raise InputError(key, cause, "Give the series' `latitude` and `longitude`")
    return Sun(latitude, longitude - 360 * (longitude > 180))


def _timing(
    record: WeatherRecord, sun: Sun, key: str, warnings: list[str]
) -> tuple[Timing, np.ndarray]:
    """What the stamps stand for, and by how many minutes each clear day is then late."""
    late = solar_checks.minutes_late(record.values["ghi"], record.stamps, sun)
    timing = record.timing or solar_checks.fitting_timing(late, record.step_seconds)
    late = late + solar_checks.STEPS_TO_MIDDLE[timing] * record.step_seconds / 60
    warnings += solar_checks.check_clock(late, key)
    if record.timing is None:
        warnings.append(
            message(
                "The values were taken as {timings:t}, a reading that fits the sun best. Set "
                "`{key}.stamps` to {timing} to confirm it.",
                timings=_TIMINGS[timing],
                key=key,
                timing=timing,
            )
        )
    return timing, late


def _usable(
    record: WeatherRecord,
    moments: np.ndarray,
    sun: Sun,
    options: Weather,
    key: str,
    warnings: list[str],
) -> dict[str, np.ndarray]:
    """The record's values without impossible light, and with a temperature in every row."""
    ghi = record.values["ghi"]
    impossible = solar_checks.check_daylight(ghi, sun.above_atmosphere(moments), key)
    values = record.values | {"ghi": np.where(impossible, np.nan, ghi)}
    if impossible.any():
        warnings.append(
            message(
                "{count} values are brighter than any sky, and were dropped.",
                count=impossible.sum(),
            )
        )
    air = values.pop("temperature", ghi * np.nan)
    if not solar_checks.parts_add_up(values, sun.elevation(moments)):
        values = {"ghi": values["ghi"]}
        warnings.append(
            message(
                "The direct and diffuse irradiance do not agree with the global, which was "
                "split by Erbs' model instead. Check `{key}.columns`.",
                key=key,
            )
        )
    if (lacking := np.isnan(air) & (ghi > 0)).any():
        air_taken = options.default_temperature
        if np.isfinite(air).any():
            found = message(
                "{count} daytime values have no temperature, so {air_taken:g} °C was taken; "
                "each 10 °C more costs about 4 % of the output.",
                count=lacking.sum(),
                air_taken=air_taken,
            )
        else:
            found = message(
                "There is no temperature, so {air_taken:g} °C was taken; each 10 °C more "
                "costs about 4 % of the output.",
                air_taken=air_taken,
            )
        cure = message("Set `{key}.columns.temperature` or `default_temperature`.", key=key)
        warnings.append(f"{found} {cure}")
    return values | {"temperature": np.where(np.isnan(air), options.default_temperature, air)}


def _hourly(
    starts: np.ndarray, step: int, last_stamp: int, output: np.ndarray, sun: Sun
) -> tuple[np.ndarray, np.ndarray]:
    """The hours in UTC from the first whole one to that of the last stamp, and their means."""
    hours = np.arange(-(-starts[0] // HOUR), last_stamp // HOUR + 1)
    # An empty row would cut short the interval before it.
    starts, output = starts[np.isfinite(output)], output[np.isfinite(output)]
    if step == HOUR:
        # `interval_means` would move a whole hour to the nearest one, and not share it out.
        step //= 2
        starts, output = (starts[:, None] + [0, step]).ravel(), output.repeat(2)
        starts, firsts = np.unique(starts, return_index=True)
        output = output[firsts]
    first, means = interval_means(starts, step, output, _LEAST_COVERAGE)
    means = pd.Series(means, first + np.arange(len(means))).reindex(hours).to_numpy(copy=True)
    # Stations leave the night empty. A long gap stays one, since its nights would bias any mean.
    known = maximum_filter1d(np.isfinite(means), 2 * _NIGHT_REACH + 1)
    means[known & sun.is_down(hours * HOUR, HOUR)] = 0.0
    # A mean of ones can pass 1 by rounding.
    return hours.astype("datetime64[h]"), means.clip(0, 1)
