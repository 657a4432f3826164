"""What a user should know of a record, each with the line to paste into the study."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from windyears.config.series import Series
from windyears.ingest.series.breaks import Break
from windyears.ingest.series.growth import Growth
from windyears.ingest.series.outages import Outage
from windyears.language import N_, message
from windyears.year import DAYS

# Judgements. A trend is clear when its years differ by this much, and by so many times the sd that
# the weather gives to a year.
_LEAST_TREND, _TREND_SCORE = 0.05, 4.0
_MOST_LISTED = 8


def doubt_growth(growth: Growth, options: Series) -> Iterator[str]:
    """A warning if a record that keeps its growth clearly has some."""
    sizes = np.convolve(np.log(growth.size), np.ones(DAYS) / DAYS, "valid")
    if np.ptp(sizes) > max(_LEAST_TREND, _TREND_SCORE * growth.weather_sd):
        last, highest = np.exp(sizes[-1] - sizes[0]), np.exp(np.ptp(sizes))
        found = message(
            "It has a trend: its last year is {last:.2f} times its first, and its highest "
            "{highest:.2f} times its lowest. The scenarios would take that for weather.",
            last=last,
            highest=highest,
        )
        cure = N_("Add `growth: trend`, or a full table of `installed`.")
        if options.kind == "demand":
            cure = N_("Add `growth: trend`.")
        yield f"{found} {cure}"


def doubt_breaks(breaks: Sequence[Break], options: Series) -> Iterator[str]:
    days = sorted([*options.breaks, *(str(one.day) for one in breaks if one.until is None)])
    line = f"`breaks: [{', '.join(days)}]`"
    for one in breaks[:_MOST_LISTED]:
        size, day, until = abs(100 * one.ratio - 100), one.day, one.until
        if until is None:
            found = (
                message("Its level rises by {size:.0f} % on {day}.", size=size, day=day)
                if one.ratio > 1
                else message("Its level falls by {size:.0f} % on {day}.", size=size, day=day)
            )
            cure = message("If that is not the weather, give it {line}.", line=line)
            if options.growth == "none":
                cure = message(
                    "If that is not the weather, give it {line} and `growth: trend`.", line=line
                )
        else:
            found = (
                message(
                    "Its level rises by {size:.0f} % on {day}, and is mostly back after {until}.",
                    size=size,
                    day=day,
                    until=until,
                )
                if one.ratio > 1
                else message(
                    "Its level falls by {size:.0f} % on {day}, and is mostly back after {until}.",
                    size=size,
                    day=day,
                    until=until,
                )
            )
            cure = message(
                "If that is not the weather, add `exclude: [{{start: {day}, end: {until}}}]`.",
                day=day,
                until=until,
            )
        yield f"{found} {cure}"


def doubt_outages(outages: Sequence[Outage]) -> Iterator[str]:
    for what in ("blackout", "frozen"):
        if not (found := [one for one in outages if one.what == what]):
            continue
        if what == "blackout":
            worst = sorted(found, key=lambda one: one.value)
            sentence = message(
                "It has {count} sudden fall(s) like a blackout or a fault of the meters, "
                "down to {value:.0f} % of the usual demand. Wind and solar on the same "
                "grid may have fallen too.",
                count=len(found),
                value=100 * worst[0].value,
            )
        else:
            worst = sorted(found, key=lambda one: one.start - one.end)
            sentence = message(
                "It holds one value for a day or more {count} time(s), as in an outage.",
                count=len(found),
            )
        listed = sorted(worst[:_MOST_LISTED], key=lambda one: one.start)
        lines = (f"{{start: {_stamp(one.start)}, end: {_stamp(one.end)}}}" for one in listed)
        spans = ", ".join(lines)
        cure = message("To leave them out, add `exclude: [{spans}]`.", spans=spans)
        if len(listed) < len(found):
            cure = message(
                "To leave the worst {count} out, add `exclude: [{spans}]`.",
                count=len(listed),
                spans=spans,
            )
        yield f"{sentence} {cure}"


def events(options: Series, breaks: Sequence[Break], outages: Sequence[Outage]) -> list[list[Any]]:
    """What was marked or found, in order of time: the event, its start, its end and a note."""
    rows = [[N_("marked break"), day, "", ""] for day in options.breaks]
    rows += [["excluded", one.start, one.end, one.reason] for one in options.exclude]
    for step in breaks:
        until = "" if step.until is None else str(step.until)
        rows.append(
            [
                "break",
                str(step.day),
                until,
                message("{ratio:.2f} times the level before", ratio=step.ratio),
            ]
        )
    for one in outages:
        note = (
            message("down to {value:.0f} %", value=100 * one.value)
            if one.what == "blackout"
            else ""
        )
        rows.append([one.what, _stamp(one.start), _stamp(one.end), note])
    return sorted(rows, key=lambda row: row[1])


def _stamp(hour: np.datetime64) -> str:
    return np.datetime_as_string(hour, "m").replace("T", " ")
