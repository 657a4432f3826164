"""The unit of a speed whose name gives none, and the warnings about units."""

import re
from collections.abc import Sequence

import numpy as np

from windyears.language import message
from windyears.readers.record import METRES_PER_SECOND
from windyears.readers.tables.names import is_unit, meaning, units_in, words
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.table import Table

# Names that a service gives to a speed in another unit: the Iowa Environmental Mesonet's.
_CUSTOMARY = {"sped": "mph"}
_IMPERIAL = re.compile(r"[°º] ?F\b|\bdeg ?F\b|fahrenheit|\btmpf\b|\binhg\b", re.IGNORECASE)
# A judgement, in m/s: above the mean of any site where turbines stand.
_SUSPECT_MEAN = 18
# Judgements: this many distinct speeds do not all fall this near whole knots by chance.
_FEWEST_SPEEDS, _NEAR_KNOT = 8, 0.05


def implied_unit(table: Table, places: Sequence[int], reading: Reading) -> str | None:
    """A unit given above the header or in a column of its own, or else the format's custom."""
    layout, setting = table.layout, reading.setting("unit")
    units = units_in(" ".join([*layout.notes, *filter(is_unit, layout.sample[0])]))
    if units - {"m/s"}:
        taken = min(units) if len(units) == 1 else "m/s"
        reading.warn(
            message(
                "The speed's name has no unit, but the file mentions {units:t}, so it was "
                "read as {taken:t}. Set {setting} to confirm or change that.",
                units=", ".join(sorted(units)),
                taken=taken,
                setting=setting,
            )
        )
    if units:
        return units.pop() if len(units) == 1 else "m/s"
    name = table.names[places[0]]
    if usual := table.facts.usual_unit or _CUSTOMARY.get("".join(words(name))):
        reading.warn(
            message(
                "{name!r} was read as {usual:t}, which is usual for a column of that name. "
                "Set {setting} to confirm or change that.",
                name=name,
                usual=usual,
                setting=setting,
            )
        )
    return usual


def warn_of_overruled_unit(stated: str, unit: str, reading: Reading) -> None:
    reading.warn(
        message(
            "The file says {stated:t}, but {setting} says {unit:t} and was used.",
            stated=stated,
            setting=reading.setting("unit"),
            unit=unit,
        )
    )


def warn_of_assumed_unit(
    table: Table, places: Sequence[int], speed: np.ndarray, reading: Reading
) -> None:
    """Say that m/s was assumed, and what speaks against it.

    Components, and `wind_speed`, which is a standard name of the CF conventions, are in m/s by
    convention. They get a warning only if something does speak against it.
    """
    name, doubt = table.names[places[0]], _doubt(table, speed)
    standard = len(places) == 2 or table.layout.header[places[0] :][:1] == ["wind_speed"]
    setting = reading.setting("unit")
    if doubt:
        reading.warn(
            message(
                "{name!r} states no unit, so m/s was assumed, though {doubt:t}. Set {setting} to "
                "confirm or change that.",
                name=name,
                doubt=doubt,
                setting=setting,
            )
        )
    elif not standard:
        reading.warn(
            message(
                "{name!r} states no unit, so m/s was assumed. Set {setting} to confirm or change "
                "that.",
                name=name,
                setting=setting,
            )
        )


def _doubt(table: Table, speed: np.ndarray) -> str | None:
    if (mean := np.nanmean(speed)) > _SUSPECT_MEAN:
        return message("its mean of {mean:.1f} is very high", mean=mean)
    for place, name in enumerate(table.names):
        if (unit := meaning(table.label(place)).unit) not in (None, "m/s"):
            return message("{name!r} is in {unit:t}", name=name, unit=unit)
        if _IMPERIAL.search(table.label(place)):
            return message("{name!r} is not metric", name=name)
    # Airports report whole knots, which services convert.
    distinct = np.unique(speed[np.isfinite(speed)][:10_000])
    for unit in ("mph", "km/h") if len(distinct) >= _FEWEST_SPEEDS else ():
        knots = distinct * METRES_PER_SECOND[unit] / METRES_PER_SECOND["knots"]
        if (abs(knots - knots.round()) < _NEAR_KNOT).all():
            return message("its values are whole knots if read as {unit:t}", unit=unit)
    return None
