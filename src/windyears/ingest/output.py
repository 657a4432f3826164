"""A site's measured output as capacity factors, with its size and its clock checked."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyears.config.output import MeasuredOutput
from windyears.config.quality import Quality
from windyears.errors import InputError
from windyears.ingest.quality_checks import check_clock
from windyears.language import N_, message
from windyears.readers.power import HourlyPower, read_power
from windyears.store.power_series import PowerSeries
from windyears.store.series import WindSeries

# All of these are judgements, as shares of the capacity.
# An idle farm draws about 0.005, and a full one passes its rating by little. Beyond lie faults.
_LOWEST, _HIGHEST = -0.05, 1.1
# A farm whose peak is under the first is not of that size. Under the second, it may not be.
_IMPOSSIBLE_PEAK, _LOW_PEAK = 0.2, 0.7
# A judgement: more than this share of the hours are no stray faults.
_STRAY_SHARE = 0.005


def read_output(
    files: Sequence[str],
    options: MeasuredOutput,
    site: str,
    capacity: float | None,
    quality: Quality,
    utc_offset: int,
) -> PowerSeries:
    """Hourly capacity factors, 0-1: what an idle farm draws counts as no output.

    Args:
        site: The site's name.
        capacity: Its `stated_capacity` in MW.
        quality: With the exclusions of this record alone.
        utc_offset: The study's clock.

    Returns:
        The record. Its `capacity` is the MW that were measured, or None if nothing tells.
    """
    key = f"sites.{site}.output"
    read = read_power(files, options, key, utc_offset, quality.min_hour_coverage)
    value, warnings = read.value.astype(float), list(read.info["warnings"])
    for exclusion in quality.exclude:
        start, end = np.array(exclusion.span, dtype="datetime64[h]")
        inside = (read.times >= start) & (read.times <= end)
        value[inside] = np.nan
        if not inside.any():
            warnings.append(
                message(
                    "The exclusion {start} to {end} matches no value. Check its dates.",
                    start=exclusion.start,
                    end=exclusion.end,
                )
            )
    if np.isnan(value).all():
        raise InputError(key, "`quality.exclude` leaves none of it", "Check those dates")
    installed = options.installed or capacity
    size = f"`{key}.installed`" if options.installed else f"`sites.{site}.power.capacity`"
    if not read.per_unit:
        if installed is None:
            cause = f"the farm's size is not given. Its output peaks at {_peak(value):.4g} MW"
            raise InputError(key, cause, f"Set {size} to the installed MW")
        value /= installed
    elif capacity is None:
        warnings.append(
            message(
                "The output is a share of a capacity that is not given, so energy is that of "
                "the default farm. Set `sites.{site}.power.capacity`.",
                site=site,
            )
        )
    warnings += _doubt_size(value, read, installed, key, size)
    if strays := int((faulty := (value < _LOWEST) | (value > _HIGHEST)).sum()):
        value[faulty] = np.nan
        warnings.append(
            message(
                "{strays} hours of output lie outside {lowest:.0%} to {highest:.0%} of the "
                "capacity, and are taken as missing.",
                strays=strays,
                lowest=_LOWEST,
                highest=_HIGHEST,
            )
        )
    about = {**read.info, "warnings": warnings}
    return PowerSeries("wind", read.start, value.clip(0, 1), installed, about)


def doubt_output_clock(
    record: PowerSeries, wind: WindSeries, site: str, options: MeasuredOutput
) -> Iterator[str]:
    """A warning if the output, after its `shift_hours`, follows the wind better at other ones."""
    clock = check_clock(WindSeries(record.start, record.value), wind)
    if clock and clock.suspect:
        best = clock.best_shift
        hours, stamped, shifted = abs(best), clock.at(0), clock.at(best)
        if best > 0:
            found = message(
                "The output's clock seems about {hours} h behind the wind's (correlation "
                "{stamped:.2f} as stamped, {shifted:.2f} with {best:+d} h).",
                hours=hours,
                stamped=stamped,
                shifted=shifted,
                best=best,
            )
        else:
            found = message(
                "The output's clock seems about {hours} h ahead of the wind's (correlation "
                "{stamped:.2f} as stamped, {shifted:.2f} with {best:+d} h).",
                hours=hours,
                stamped=stamped,
                shifted=shifted,
                best=best,
            )
        cure = message(
            "The calibrated output keeps the meter's clock. If that is wrong, "
            "`sites.{site}.output.shift_hours: {shift_hours}` mends it.",
            site=site,
            shift_hours=format(options.shift_hours + best, "g"),
        )
        yield f"{found} {cure}"


def _peak(value: np.ndarray) -> float:
    return float(np.nanquantile(value, 1 - _STRAY_SHARE))


def _doubt_size(
    factor: np.ndarray, read: HourlyPower, installed: float | None, key: str, size: str
) -> list[str]:
    """Refuse, or warn of, capacity factors that a wrong unit, size or sign would explain."""
    if np.nanquantile(factor, _STRAY_SHARE) < _LOWEST:
        cause = f"it is often far below zero, down to {np.nanmin(factor):.0%} of the capacity"
        cure = f"Give the farm's own output as a positive number; check `{key}.missing` and {size}"
        raise InputError(key, cause, cure)
    peak = _peak(factor)
    unit, whole = (
        read.info["unit"],
        N_("the capacity") if read.per_unit else message("{installed:g} MW", installed=installed),
    )
    cause = f"read as {unit}, the output peaks at {peak:.1%} of {whole}"
    cure = (
        message("Check `{key}.unit`", key=key)
        if read.per_unit
        else message("Check `{key}.unit` and {size}", key=key, size=size)
    )
    if peak < _LOW_PEAK and not read.per_unit and "installed" not in size:
        cure = message(
            "Check `{key}.unit` and {size}. To plan a farm of another size, give the measured "
            "one as `{key}.installed`",
            key=key,
            size=size,
        )
    if not _IMPOSSIBLE_PEAK <= peak <= _HIGHEST:
        raise InputError(key, cause, cure)
    low = message(
        "Read as {unit:t}, the output peaks at {peak:.1%} of {whole:t}, which is low. {cure:t}.",
        unit=unit,
        peak=peak,
        whole=whole,
        cure=cure,
    )
    return [low] if peak < _LOW_PEAK else []
