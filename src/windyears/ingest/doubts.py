"""Doubts of whether a record and its settings are what the user meant. They change nothing."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np

from windyears.config.table import TableOptions
from windyears.language import N_, message
from windyears.readers.record import WindRecord
from windyears.stats.groups import group_means

# The hours by which civil clocks are ahead of the sun, with a little room: from -1.1 in the east
# of Norway and India to 3.1 in the west of China and Alaska.
_CIVIL_LEAD = (-1.25, 3.25)
# A judgement, in hours: one clock for a wide country is no further from the sun than this.
_FAR = 3.5
# A judgement: `years` may lack a month at each end, as a change of clock or a late start leaves.
_SLACK = np.timedelta64(31, "D")
# Judgements. A value is dark up to this share of the 99th percentile. An hour of the day is night
# if nearly all its values are dark, and day if under half are. An anemometer that stalls in nightly
# calms is far from that (docs/reanalysis.md).
_DARK, _NEARLY_ALL = 0.005, 0.95
# Judgements: three of 24 hours are night even in a northern summer; and two weeks show it.
_NIGHT_SHARE, _FEWEST_DAYS = 1 / 8, 14


def doubt_offset(setting: str, hours: float, longitudes: Sequence[float]) -> Iterator[str]:
    """A warning if a clock `hours` ahead of UTC suits none of these places. UTC suits any.

    Solar time is longitude / 15 hours ahead of UTC. A clock is doubted if it is over 3.5 hours from
    that, or if no civil clock is like it and one with the other sign is.
    """
    if not hours or not longitudes:
        return
    nearest = min(longitudes, key=lambda longitude: abs(_lead(hours, longitude)))
    least, most = _CIVIL_LEAD
    if any(least <= _lead(hours, longitude) <= most for longitude in longitudes):
        return
    flipped = any(least <= _lead(-hours, longitude) <= most for longitude in longitudes)
    if flipped or abs(_lead(hours, nearest)) > _FAR:
        cure = (
            message("The sign may be wrong: did you mean UTC{opposite:+g}?", opposite=-hours)
            if flipped
            else N_("Check both.")
        )
        yield message(
            "`{setting}` gives UTC{hours:+g}, but solar time at longitude {nearest:g} is "
            "about UTC{solar:+d}. {cure:t} West of Greenwich, both are negative.",
            setting=setting,
            hours=hours,
            nearest=nearest,
            solar=round(-_lead(0, nearest)),
            cure=cure,
        )


def doubt_clock(options: TableOptions, key: str, longitude: float | None) -> Iterator[str]:
    """`doubt_offset` of a table's `utc_offset`, or of its `time_zone` in winter."""
    setting, hours = "utc_offset", options.utc_offset or 0
    if options.time_zone:
        setting, zone = "time_zone", ZoneInfo(options.time_zone)
        offsets = (datetime(2020, month, 1, tzinfo=zone).utcoffset() for month in (1, 7))
        hours = min(offset or timedelta() for offset in offsets) / timedelta(hours=1)
    yield from doubt_offset(f"{key}.{setting}", hours, [] if longitude is None else [longitude])


def doubt_years(years: Sequence[int] | None, local: np.ndarray, key: str) -> Iterator[str]:
    """A warning if stamps with a value, on the study's clock, leave part of `years` uncovered."""
    if not years or not len(local):
        return
    start, end = np.array([str(years[0]), str(years[1] + 1)], dtype=local.dtype)
    edges = np.arange(start.astype("datetime64[Y]"), end.astype("datetime64[Y]") + 1)
    counts = np.diff(np.searchsorted(local, edges.astype(local.dtype)))
    inside = (edges[:-1] > local[0]) & (edges[:-1] < local[-1])
    empty = edges[:-1][inside & (counts == 0)].astype(str)
    if len(empty) or max(local[0] - start, end - local[-1]) > _SLACK:
        start_year, end_year = years
        first, last = str(local[0])[:10], str(local[-1])[:10]
        if len(empty):
            yield message(
                "`{key}.years` asks for {start_year} to {end_year}, but the files have values "
                "from {first} to {last} only, and none in {empty}. Add the missing files, or "
                "change `years`.",
                key=key,
                start_year=start_year,
                end_year=end_year,
                first=first,
                last=last,
                empty=", ".join(empty),
            )
        else:
            yield message(
                "`{key}.years` asks for {start_year} to {end_year}, but the files have values "
                "from {first} to {last} only. Add the missing files, or change `years`.",
                key=key,
                start_year=start_year,
                end_year=end_year,
                first=first,
                last=last,
            )


def doubt_solar(record: WindRecord) -> Iterator[str]:
    """A warning if a record is zero at the same hours of every day, and not at others."""
    held = np.isfinite(record.speed)
    if held.sum() * record.step_seconds < _FEWEST_DAYS * 86400:
        return
    speed, hour = record.speed[held], record.times[held].astype("datetime64[h]").astype(int) % 24
    dark = group_means((speed <= _DARK * np.quantile(speed, 0.99)).astype(float), hour)
    dark = dark[np.isfinite(dark)]
    if (night := (dark >= _NEARLY_ALL).mean()) >= _NIGHT_SHARE and dark.min() < 0.5:
        yield message(
            "It is zero every night, for about {night:.0f} hours, so it looks like solar "
            "power or irradiance, not wind. Check its `column`.",
            night=24 * night,
        )


def _lead(hours: float, longitude: float) -> float:
    """The hours, within ±12, by which a clock is ahead of solar time."""
    return (hours - longitude / 15 + 12) % 24 - 12
