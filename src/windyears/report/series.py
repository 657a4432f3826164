"""The page on the series' records: what was read, what was done to it, and what looks wrong."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windyears.ingest.series.account import HOUR_COUNTS
from windyears.language import N_, _, about, translated
from windyears.report.dates import date_axis
from windyears.report.figures import BAND_COLOUR, HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.names import heading, in_words
from windyears.report.repeats import first_few
from windyears.report.section import Section
from windyears.store.power_series import PowerSeries

# Judgements: as many figures as a reader will look at, and the coverage that gives a month a mean.
_MOST_DRAWN, _LEAST_COVERAGE = 12, 25
_READ_AS = ["format", "column", "unit", "clock", "step_minutes"]
_OUR_WORDS = {"kind", "format", "unit", "clock", "event"}
_MARKS = {
    "marked break": {"color": PALETTE[2], "ls": "-", "label": N_("marked break")},
    "excluded": {"color": PALETTE[6], "ls": "-", "label": N_("excluded")},
    "break": {"color": PALETTE[3], "ls": "--", "label": N_("break found")},
    "blackout": {"color": PALETTE[4], "ls": ":", "label": N_("outage found")},
    "frozen": {"color": PALETTE[4], "ls": ":", "label": N_("outage found")},
}


def series_section(
    records: Mapping[str, PowerSeries], tables: Mapping[str, pd.DataFrame], utc_offset: int
) -> Section:
    """The `series_tables` of all series, and figures of the first ones."""
    section, summary = Section(_("Records of the series")), tables["records"]
    grown = [name for name, one in records.items() if one.info.get("growth")]
    first, last = summary["first"].min(), summary["last"].max()
    span = _(
        "The records of {count} series lie between {first} and {last}.",
        count=len(records),
        first=first,
        last=last,
    )
    growth = (
        _("Growth was taken out of {names}.", names=first_few(grown))
        if grown
        else _("Growth was taken out of none.")
    )
    section.finding(f"{span} {growth}")
    for name, one in records.items():
        for sentence in one.info.get("warnings", []):
            section.warning(about(name, sentence))
    section.bullets([_what_was_done(name, one) for name, one in records.items()])
    if any(one.kind != "demand" and one.info.get("measured") for one in records.values()):
        section.text(
            _(
                "Measured output includes curtailment and outages, so it is less than what "
                "the weather made available. Scenarios drawn from it repeat the past's "
                "curtailment, and a planning model that curtails them again counts it twice."
            )
        )

    def table(name: str, rows: pd.DataFrame, title: str, how: str) -> None:
        rows = in_words(rows, *_OUR_WORDS.intersection(rows))
        headed = rows.rename(columns=lambda column: heading(column.removesuffix("_hours")))
        section.table(headed, title, how, f"results/data/series_{name}.csv")

    how = _("The clock and unit are the file's own, before conversion. Check any that was assumed.")
    table("records", summary[["series", "kind", *_READ_AS]], _("How each series was read"), how)
    how = _(
        "Dates are on the study's clock (UTC{utc_offset:+d}); mean and highest are "
        "capacity factors, or MW of demand. The last {count} columns count hours: still "
        "missing; in gaps of up to two hours, bridged by a line; excluded by you; "
        "negative, or solar at night, and set to zero; dropped as spikes; and held at the "
        "capacity.",
        utc_offset=utc_offset,
        count=len(HOUR_COUNTS) + 1,
    )
    table("records", summary.drop(columns=["kind", *_READ_AS]), _("The series as used"), how)
    how = _("Only marked breaks and exclusions change a record. The rest were found, and left in.")
    events = tables["events"]
    # The note of an exclusion is the user's reason.
    notes = events["note"].where(events["event"] == "excluded", events["note"].map(translated))
    table("events", events.assign(note=notes), _("Breaks and outages"), how)
    for name, one in list(records.items())[:_MOST_DRAWN]:
        months, events = (
            tables[key][tables[key]["series"] == name] for key in ("months", "events")
        )
        _draw(section, name, one, months, events)
    return section


def _what_was_done(name: str, series: PowerSeries) -> str:
    info = series.info
    if not info.get("measured"):
        return _(
            "{name} was computed from its weather, for {plant:t}.", name=name, plant=info["plant"]
        )
    done = _("{name} keeps any growth that it has.", name=name)
    if info["growth"]:
        done = _(
            "{name} was brought to its last size by {growth:t}.", name=name, growth=info["growth"]
        )
    if series.kind == "demand":
        return done + " " + _("It is in {basis:t}.", basis=info["basis"])
    return done + " " + _("A capacity factor of 1 is {basis:t}.", basis=info["basis"])


def _draw(
    section: Section, name: str, series: PowerSeries, months: pd.DataFrame, events: pd.DataFrame
) -> None:
    has_record, has_noon = months["recorded"].notna().any(), months["noon"].notna().any()
    figure, free = panels(1, 1 + has_record + has_noon, height=1.8)
    firsts = months["month"].to_numpy().astype("datetime64[M]")
    middles, whole = (
        firsts.astype("datetime64[D]") + 14,
        months["coverage_percent"] >= _LEAST_COVERAGE,
    )
    how = []
    if has_record:
        axes = free.pop(0)
        # A change of clock leaves a few hours in the month before or after the record.
        recorded = months["recorded"].where(whole | ~np.isin(firsts, firsts[[0, -1]]))
        axes.plot(middles, recorded, color=HISTORY_COLOUR, lw=1, label=_("monthly mean"))
        if series.info["growth"]:
            axes.plot(middles, months["trend"], color=PALETTE[1], label=_("growth taken out"))
        _mark(axes, events, series)
        axes.set(title=_("As recorded"), ylabel=_("Per-unit") if series.info["per_unit"] else "MW")
        how.append(_("The growth taken out should follow the record's level, but not its seasons."))
    axes = free.pop(0)
    hourly = pd.Series(series.value).groupby(series.times.astype("datetime64[M]").astype(int))
    low, high = hourly.min().where(whole.to_numpy()), hourly.max().where(whole.to_numpy())
    axes.fill_between(
        middles, low, high, color=BAND_COLOUR, lw=0, label=_("lowest to highest hour")
    )
    axes.plot(middles, months["value"].where(whole), color=HISTORY_COLOUR, lw=1)
    axes.set(title=_("As used"), ylabel="MW" if series.kind == "demand" else _("Capacity factor"))
    how.append(_("As used, the years should look alike; a blank is a gap."))
    if has_noon:
        axes, usual = free.pop(0), months["noon"].median()
        axes.plot(middles, months["noon"], ".", ms=3, color=HISTORY_COLOUR)
        reach = max(1.5, 1.1 * abs(months["noon"] - usual).max())
        axes.set(
            title=_("Middle of daylight"), ylabel=_("Hour"), ylim=(usual - reach, usual + reach)
        )
        how.append(_("The middle of daylight should be level: a step is a change of the clock."))
    for axes in figure.axes:
        date_axis(axes, most_ticks=6)
    legend(figure)
    section.figure(figure, _("{name}: the record", name=name), " ".join(how))


def _mark(axes: Axes, events: pd.DataFrame, series: PowerSeries) -> None:
    first, last = series.times[[0, -1]]
    for event, start in zip(events["event"], events["start"], strict=True):
        if first <= (time := np.datetime64(start, "h")) <= last:
            style: dict[str, Any] = _MARKS[event] | {"label": _(_MARKS[event]["label"])}
            axes.axvline(time, lw=1, zorder=1, **style)  # type: ignore[arg-type]
