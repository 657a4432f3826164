"""The page on the data: what was read, what was removed, and what looks wrong."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from windyears.ingest.account import SiteAccount, study_warnings
from windyears.ingest.quality_checks import SHIFTS, WINDOW_ENDS
from windyears.report.figures import HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.names import heading
from windyears.report.repeats import once_each
from windyears.report.section import Section

_COLOURS = {"reanalysis": PALETTE[0], "tower": PALETTE[1]}
# As many as are shown without folding the table.
_STRETCHES_SHOWN = 30
_READ_AS = ["format", "column", "height_m", "step_minutes", "clock", "unit"]


def data_section(
    accounts: Sequence[SiteAccount],
    tables: Mapping[str, pd.DataFrame],
    drawn: Collection[str],
    utc_offset: int,
) -> Section:
    """The `study_tables` of all sites, and figures of those that are `drawn`."""
    section, removed = Section("Data"), sum(one.removed for one in accounts)
    section.finding(
        f"Quality control removed {f'{removed:,}' if removed else 'none'} of the "
        f"{sum(one.values for one in accounts):,} values read."
    )
    read = [warning for one in accounts for warning in one.read_warnings]
    sites = [one.site for one in accounts]
    for sentence in once_each(study_warnings(accounts, utc_offset) + read, sites):
        section.warning(sentence)
    by_length = tables["flagged"].sort_values("values", ascending=False, kind="stable")
    shown = {**tables, "flagged": by_length[:_STRETCHES_SHOWN]}
    # One table of all the columns would be wider than the page.
    read_as = tables["records"][["site", "record", *_READ_AS]]
    shown["records"] = tables["records"].drop(columns=_READ_AS)

    def table(name: str, title: str, how: str, rows: pd.DataFrame | None = None) -> None:
        headed = (shown[name] if rows is None else rows).rename(columns=heading)
        section.table(headed, title, how, f"results/data/{name}.csv")

    how = "The clock and unit are the file's own, before conversion. Check any that was assumed."
    table("records", "How each record was read", how, read_as)
    clock = f"UTC{utc_offset:+d}"
    how = f"Speeds are in m/s, and dates on the study's clock ({clock}). Coverage is the share "
    table("records", "Records", how + "of the hours from first to last that have a value.")
    table("counts", "Counts", "What each file held, and what was merged or removed.")
    how = f"The longest {len(shown['flagged'])} of {sum(one.stretches for one in accounts)}. "
    table("flagged", "Flagged stretches", how + "Each became a gap; speeds are m/s.")
    table("checks", "Checks of whole records", "These change nothing by themselves.")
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
            axes.plot(years, values, ".-", ms=2, lw=1, color=_COLOURS[record], label=record)
    left.set(xlabel="Year", ylabel="Monthly mean speed (m/s)")
    right.set(xlabel="Year", ylabel="Hours with a value (%)", ylim=(-3, 103))
    for axes in (left, right):
        axes.locator_params(axis="x", integer=True, nbins=6)
    legend(figure)
    how = (
        "Each month after quality control and before any adjustment. A tower should rise and "
        "fall with the reanalysis; a dip in coverage is a gap."
    )
    section.figure(figure, f"{account.site}: the records", how)


def _draw_checks(section: Section, account: SiteAccount) -> None:
    clock, drift, changes = account.clock, account.drift, account.changes
    hourly = bool(np.isfinite(changes).all())
    if not (count := sum(map(bool, (clock, drift, hourly)))):
        return
    figure, free = panels(1, count, height=1.8)
    how = []
    if clock:
        _line(axes := free.pop(0), SHIFTS, clock.correlation, marks=[0])
        axes.set(title="Tower's clock", xlabel="Hours added to the tower", ylabel="Correlation")
        how.append("The correlation, without the mean daily cycles, should peak at 0 hours.")
    if drift:
        _line(axes := free.pop(0), drift.years, drift.means)
        style = "steps-mid" if drift.step_year else "default"
        axes.plot(drift.years, drift.fitted, color=PALETTE[1], drawstyle=style)
        axes.locator_params(axis="x", integer=True, nbins=5)
        axes.set(title="Long record", xlabel="Year", ylabel="Annual mean (m/s)")
        how.append("The orange line is the best trend or step; it should be nearly flat.")
    if hourly:
        _line(axes := free.pop(0), np.arange(24), changes, marks=WINDOW_ENDS)
        axes.set(title="Change to the next hour", xlabel="Hour (UTC)", xticks=range(0, 24, 3))
        axes.set_ylabel("Mean absolute change (m/s)")
        how.append("Peaks at 9 and 21 UTC (dashed) come from ERA5's assimilation windows.")
    section.figure(figure, f"{account.site}: checks", " ".join(how))


def _line(axes: Any, x: np.ndarray, y: np.ndarray, marks: Sequence[int] = ()) -> None:
    axes.plot(x, y, ".-", color=HISTORY_COLOUR, lw=1)
    for mark in marks:
        axes.axvline(mark, color=PALETTE[6], ls="--", lw=1)
