"""The page on the data: what was read, what was removed, and what looks wrong."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from windyears.ingest.account import SiteAccount, study_warnings
from windyears.ingest.quality_checks import SHIFTS, WINDOW_ENDS
from windyears.language import _
from windyears.report.figures import HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.names import heading, in_words
from windyears.report.repeats import once_each
from windyears.report.section import Section

_COLOURS = {"reanalysis": PALETTE[0], "tower": PALETTE[1]}
# As many as are shown without folding the table.
_STRETCHES_SHOWN = 30
_READ_AS = ["format", "column", "height_m", "step_minutes", "clock", "unit"]
_OUR_WORDS = {"record", "format", "clock", "unit", "what", "variable", "check", "result"}


def data_section(
    accounts: Sequence[SiteAccount],
    tables: Mapping[str, pd.DataFrame],
    drawn: Collection[str],
    utc_offset: int,
) -> Section:
    """The `study_tables` of all sites, and figures of those that are `drawn`."""
    section, removed = Section(_("Data")), sum(one.removed for one in accounts)
    count = sum(one.values for one in accounts)
    section.finding(
        _(
            "Quality control removed {removed:,} of the {count:,} values read.",
            removed=removed,
            count=count,
        )
        if removed
        else _("Quality control removed none of the {count:,} values read.", count=count)
    )
    read = [warning for one in accounts for warning in one.read_warnings]
    sites = [one.site for one in accounts]
    for sentence in once_each(study_warnings(accounts, utc_offset) + read, sites):
        section.warning(sentence)
    by_length = tables["flagged"].sort_values("values", ascending=False, kind="stable")
    shown = {**tables, "flagged": by_length[:_STRETCHES_SHOWN]}
    # One table of all the columns would be wider than the page.
    read_as = tables["records"][["site", "record", *_READ_AS]]
    read_as = read_as.assign(
        **{name: pd.to_numeric(read_as[name]) for name in ("height_m", "step_minutes")}
    )
    shown["records"] = tables["records"].drop(columns=_READ_AS)

    def table(name: str, title: str, how: str, rows: pd.DataFrame | None = None) -> None:
        rows = shown[name] if rows is None else rows
        headed = in_words(rows, *_OUR_WORDS.intersection(rows)).rename(columns=heading)
        section.table(headed, title, how, f"results/data/{name}.csv")

    how = _("The clock and unit are the file's own, before conversion. Check any that was assumed.")
    table("records", _("How each record was read"), how, read_as)
    how = _(
        "Speeds are in m/s, and dates on the study's clock (UTC{utc_offset:+d}). Coverage is "
        "the share of the hours from first to last that have a value.",
        utc_offset=utc_offset,
    )
    table("records", _("Records"), how)
    table("counts", _("Counts"), _("What each file held, and what was merged or removed."))
    how = _(
        "The longest {count} of {total}. Each became a gap; speeds are m/s.",
        count=len(shown["flagged"]),
        total=sum(one.stretches for one in accounts),
    )
    table("flagged", _("Flagged stretches"), how)
    table("checks", _("Checks of whole records"), _("These change nothing by themselves."))
    for account in accounts:
        if account.site in drawn:
            _draw_coverage(section, account)
            _draw_checks(section, account)
    return section


def _draw_coverage(section: Section, account: SiteAccount) -> None:
    figure, (left, right) = panels(1, 2, height=1.8)
    for record, months in account.tables["coverage"].groupby("record", sort=False):
        years = [int(month[:4]) + (int(month[5:]) - 0.5) / 12 for month in months["month"]]
        means = months["mean_speed"].where(months["hours"] >= 24)
        for axes, values in ((left, means), (right, months["coverage_percent"])):
            axes.plot(years, values, ".-", ms=2, lw=1, color=_COLOURS[record], label=_(record))
    left.set(xlabel=_("Year"), ylabel=_("Monthly mean speed (m/s)"))
    right.set(xlabel=_("Year"), ylabel=_("Hours with a value (%)"), ylim=(-3, 103))
    for axes in (left, right):
        axes.locator_params(axis="x", integer=True, nbins=6)
    legend(figure)
    how = _(
        "Each month after quality control and before any adjustment. A tower should rise "
        "and fall with the reanalysis; a dip in coverage is a gap."
    )
    section.figure(figure, _("{site}: the records", site=account.site), how)


def _draw_checks(section: Section, account: SiteAccount) -> None:
    clock, drift, changes = account.clock, account.drift, account.changes
    hourly = bool(np.isfinite(changes).all())
    if not (count := sum(map(bool, (clock, drift, hourly)))):
        return
    figure, free = panels(1, count, height=1.8)
    how = []
    if clock:
        _line(axes := free.pop(0), SHIFTS, clock.correlation, marks=[0])
        axes.set(
            title=_("Tower's clock"), xlabel=_("Hours added to the tower"), ylabel=_("Correlation")
        )
        how.append(_("The correlation, without the mean daily cycles, should peak at 0 hours."))
    if drift:
        _line(axes := free.pop(0), drift.years, drift.means)
        style = "steps-mid" if drift.step_year else "default"
        axes.plot(drift.years, drift.fitted, color=PALETTE[1], drawstyle=style)
        axes.locator_params(axis="x", integer=True, nbins=5)
        axes.set(title=_("Long record"), xlabel=_("Year"), ylabel=_("Annual mean (m/s)"))
        how.append(_("The orange line is the best trend or step; it should be nearly flat."))
    if hourly:
        _line(axes := free.pop(0), np.arange(24), changes, marks=WINDOW_ENDS)
        axes.set(title=_("Change to the next hour"), xlabel=_("Hour (UTC)"), xticks=range(0, 24, 3))
        axes.set_ylabel(_("Mean absolute change (m/s)"))
        how.append(_("Peaks at 9 and 21 UTC (dashed) come from ERA5's assimilation windows."))
    section.figure(figure, _("{site}: checks", site=account.site), " ".join(how))


def _line(axes: Any, x: np.ndarray, y: np.ndarray, marks: Sequence[int] = ()) -> None:
    axes.plot(x, y, ".-", color=HISTORY_COLOUR, lw=1)
    for mark in marks:
        axes.axvline(mark, color=PALETTE[6], ls="--", lw=1)
