"""The section on a study of several sites or series: one table of them all, and a map."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.language import _, plural
from windyears.report.figures import HISTORY_COLOUR, colour_bar, half_page
from windyears.report.outcome import HISTORY, StudyOutcome
from windyears.report.section import Section

# Judgements: more numbers than this would hide the marks, and the least span of a map in degrees.
_MOST_NUMBERED, _LEAST_SPAN = 60, 0.2


def places_section(outcome: StudyOutcome, places: Mapping[str, Sequence[float | None]]) -> Section:
    """`places` has each name's latitude and longitude, either of which may be None."""
    portfolio, section = outcome.portfolio, Section(_("Sites and series"))
    names = [*portfolio.sites, *portfolio.series]
    if not portfolio.series:
        section.title = _("The sites")
    if len(names) < 2:
        return section
    capacities = dict(zip(portfolio.plants, portfolio.capacities, strict=True))
    table = pd.DataFrame({"number": range(1, len(names) + 1), "name": names}, index=names)
    table["capacity"] = pd.Series(capacities, dtype=float)
    table["factor"] = [100 * outcome.annual("capacity_factor", name=name) for name in names]
    located = {name: places[name] for name in portfolio.plants if None not in places[name]}
    if len(located) > 1:
        how = _(
            "Numbers are the table's. A mark's area grows with its capacity, and its colour is "
            "its capacity factor. North is up."
        )
        if absent := len(portfolio.plants) - len(located):
            how += " " + plural(
                "{count:d} plant has no `latitude` and `longitude`, and is only in the table.",
                "{count:d} plants have no `latitude` and `longitude`, and are only in the table.",
                absent,
            )
        picture = _map(table.loc[list(located)], np.array(list(located.values())))
        section.pair([picture], _("Where they are"), how)
    elif len(portfolio.sites) > 1:
        section.text(_("Give the sites a `latitude` and a `longitude` to see them on a map."))
    notes = [_("The worst week is a share of capacity, and comes once in 10 years.")]
    if portfolio.loads:
        notes.append(_("A demand has the energy consumed."))
    if len(portfolio.sites) > 1:
        notes.append(_("`report.sites` names the sites that get figures below."))
    folder = f"results/{outcome.score.model}/tables/"
    section.table(_overview(table, outcome), _("Each one at a glance"), " ".join(notes), folder)
    return section


def _overview(table: pd.DataFrame, outcome: StudyOutcome) -> pd.DataFrame:
    names, scores = table.index, outcome.score.by_site.reindex(table.index)
    columns = {
        _("No."): table.number,
        _("Name"): table.name,
        _("Capacity (MW)"): table.capacity,
        _("Capacity factor (%)"): table.factor,
        _("P50 (GWh)"): [outcome.annual("p50_gwh", name=name) for name in names],
        _("P90 (GWh)"): [outcome.annual("p90_gwh", name=name) for name in names],
        _("Worst week (%)"): [100 * outcome.once_in_ten("worst_week", name=one) for one in names],
        _("Years of history"): [outcome.annual("years", HISTORY, name) for name in names],
    }
    if "matches" in scores:
        held_out = outcome.score.is_held_out
        columns[_("Held-out matches") if held_out else _("In-sample matches")] = scores.matches
        columns[_("Real years' matches")] = scores["real"]
        columns[_("Out of")] = scores.statistics
    return pd.DataFrame(columns).dropna(axis=1, how="all")


def _map(table: pd.DataFrame, places: np.ndarray) -> tuple[Figure, str]:
    figure, (axes,) = half_page(3.8, top=0.1, right=0.8)
    north, east = places.T
    # From -180 to 180, unless the sites lie closer together across the date line.
    east = min((east + 180) % 360 - 180, east % 360, key=lambda one: round(np.ptp(one), 6))
    areas = 30 + 170 * table.capacity / (table.capacity.max() or 1)
    marks = axes.scatter(east, north, areas, table.factor, edgecolors=HISTORY_COLOUR, lw=0.5)
    if len(table) <= _MOST_NUMBERED:
        for label, x, y, area in zip(table.number, east, north, areas, strict=True):
            offset = (1 + np.sqrt(area) / 2, 0)
            axes.annotate(str(label), (x, y), offset, textcoords="offset points", va="center")
    middle = np.array([east.mean(), north.mean()])
    axes.update_datalim([middle - _LEAST_SPAN / 2, middle + _LEAST_SPAN / 2])
    axes.margins(0.14)
    # A degree of longitude shrinks with the cosine of the latitude.
    axes.set_aspect(1 / max(np.cos(np.radians(north.mean())), 0.1), adjustable="datalim")
    axes.set(xlabel=_("Longitude (° east)"), ylabel=_("Latitude (° north)"))
    axes.locator_params(nbins=5)
    colour_bar(axes, marks, _("Capacity factor (%)"), 0.035)
    return figure, _(
        "A map of {count:d} plants by latitude and longitude. Their capacity factors run from "
        "{low:.0f}% at {poorest} to {high:.0f}% at {best}.",
        count=len(table),
        low=table.factor.min(),
        poorest=table.factor.idxmin(),
        high=table.factor.max(),
        best=table.factor.idxmax(),
    )
