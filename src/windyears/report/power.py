"""The report's section on energy, droughts and ramps, of output and of net demand."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.language import N_, _, all_of, any_of, translated
from windyears.power.portfolio import Portfolio
from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels, plain_log
from windyears.report.section import Section
from windyears.report.tables import short_number
from windyears.select.attributes import Attributes
from windyears.select.risk import (
    energy_table,
    missed_droughts,
    return_curve,
    return_level,
    return_periods,
    return_table,
    samples,
)

_PANELS = {
    "energy": (N_("Annual energy"), "GWh"),
    "worst_week": (N_("Worst week of output"), N_("Capacity factor")),
    "longest_lull": (N_("Longest lull of output"), N_("Hours under {level:.0%} of capacity")),
    "largest_ramp": (N_("Largest ramp"), N_("Share of capacity in 1 h")),
}
_NET_PANELS = {
    "net_demand_mean": (N_("Mean net demand"), "MW"),
    "net_demand_worst_week": (N_("Worst week of net demand"), "MW"),
    "net_demand_peak": (N_("Peak net demand"), "MW"),
    "net_demand_largest_ramp": (N_("Largest net demand ramp"), N_("MW in 1 h")),
}
_LABELS = _PANELS | _NET_PANELS | {"demand_peak": (N_("Peak demand"), "MW")}
_DROUGHTS = {
    "energy": N_("poorest year ({worst:,.0f} GWh)"),
    "worst_week": N_("worst week of output ({worst:.1%} of capacity)"),
    "longest_lull": N_("longest lull of output ({worst:.0f} h under {level:.0%} of capacity)"),
    "net_demand_worst_week": N_("worst week of net demand ({worst:,.0f} MW)"),
}
# The return period quoted in the headline, in years: the usual one of adequacy standards.
_QUOTED_PERIOD = 10
# A judgement: the median of fewer historical years is too uncertain for a headline.
_FEWEST_YEARS_QUOTED = 5


def power_section(
    models: Mapping[str, Attributes], portfolio: Portfolio, sites: Sequence[str], lull_below: float
) -> Section:
    """Annual energy and return levels, of the portfolio, of each of `sites` and of every series.

    Args:
        models: Each model's attributes by year.
        portfolio: The plants and the demand.
        sites: The sites to list beside the portfolio.
        lull_below: The capacity factor under which the attributes counted an hour as a lull.
    """
    section = Section(_("Energy, droughts and ramps"))
    shown = list(dict.fromkeys([portfolio.name, *sites, *portfolio.series]))
    notes = dict(zip(portfolio.plants, portfolio.notes, strict=True))
    energy = _side_by_side({model: energy_table(one) for model, one in models.items()}, shown)
    place = _place(portfolio)
    if portfolio.plants:
        section.finding(_energy_finding(energy, models, portfolio))
    if portfolio.has_demand and (finding := _net_demand_finding(models)):
        section.finding(finding)
    for warning in portfolio.warnings:
        section.warning(warning)
    for model, yearly in models.items():
        droughts = missed_droughts(yearly).items()
        if missed := [
            _(_DROUGHTS[name], worst=worst, level=lull_below) for name, worst in droughts
        ]:
            section.warning(
                _(
                    "{model} seldom or never matches history's {droughts} {place}. Test your "
                    "plan on history too.",
                    model=model,
                    droughts=any_of(missed),
                    place=place,
                )
            )
    section.fold(_("Annual energy"))
    if portfolio.plants:
        section.text(
            _("The plants:") if portfolio.series else _("The wind farms, as `power` sets them:")
        )
        section.bullets([f"{name}: {translated(notes[name])}." for name in shown if name in notes])
    section.table(
        _named(energy, portfolio),
        _("Annual energy"),
        _(
            "P50 is the median year's energy, and P90 what nine years in ten exceed. They "
            "cover the weather alone, not the uncertainty of the tower, the curve or the "
            "losses. The mean ramp is the change in an hour, as a share of capacity. A dash "
            "means too few years to tell."
        )
        + (" " + _("A series of demand has the energy consumed.") if portfolio.loads else ""),
        "results/<model>/tables/annual_energy.csv",
    )
    section.fold(_("How often droughts and ramps come"))
    if portfolio.plants:
        section.figure(
            _returns(models, _PANELS, lull_below),
            _("How often a year is this bad {place}", place=place),
            _(
                "Each point is the level that comes once in so many years. A lull is a run of "
                "hours with output under {lull_below:.0%} of capacity. A line should pass "
                "through the dots, though the last few dots are uncertain; beyond them only "
                "the model speaks.",
                lull_below=lull_below,
            ),
        )
    if portfolio.has_demand:
        section.figure(
            _returns(models, _NET_PANELS, lull_below),
            _("How often net demand is this high"),
            _(
                "Net demand is demand less the output of wind and solar, at their planned "
                "capacities. Each point is the level that comes once in so many years. "
                "History has a dot for each year that every site and series nearly covers."
            ),
        )
    levels = _side_by_side({model: return_table(one) for model, one in models.items()}, shown)
    labels = {
        name: f"{_(title)} ({_(unit, level=lull_below).lower().replace('mw', 'MW')})"
        for name, (title, unit) in _LABELS.items()
    }
    # In per cent, so that one number of decimals suits the hours and the MW beside them too.
    shares = {
        "worst_week": _("Worst week of output (% of capacity)"),
        "largest_ramp": _("Largest ramp (% of capacity in 1 h)"),
    }
    periods = levels.filter(like="once_in").columns
    levels[periods] = levels[periods].mul(
        np.where(levels["attribute"].isin(shares), 100, 1), axis=0
    )
    levels["attribute"] = levels["attribute"].map(labels | shares)
    section.table(
        _named(levels, portfolio),
        _("Return levels of droughts and ramps"),
        _("Each year is taken alone, so a drought across New Year counts as two."),
        "results/<model>/tables/return_levels.csv",
    )
    return section


def takes_no_losses(portfolio: Portfolio) -> bool:
    """Whether there are sites, and every one reaches its full capacity."""
    return bool(portfolio.sites and portfolio.curves.max(-1).min() > 0.999)


def _place(portfolio: Portfolio) -> str:
    if portfolio.series:
        return _("in the whole system")
    return _("at {name}", name=portfolio.name) if len(portfolio.sites) == 1 else _("over all sites")


def _energy_finding(
    energy: pd.DataFrame, models: Mapping[str, Attributes], portfolio: Portfolio
) -> str:
    told = [
        f"{translated(row['source'])} {_exceedances(row)}"
        for _index, row in energy.iterrows()
        if row["site"] == portfolio.name
        and (row["source"] in models or row["years"] >= _FEWEST_YEARS_QUOTED)
    ]
    capacity, figures, what = portfolio.capacities.sum(), "; ".join(told), _place(portfolio)
    if portfolio.series:
        what = _(
            "of {kinds}", kinds=all_of([_(kind) for kind in dict.fromkeys(portfolio.plant_kinds)])
        )
    if not takes_no_losses(portfolio):
        return _(
            "GWh a year from {capacity:,g} MW {what}: {figures}.",
            capacity=capacity,
            what=what,
            figures=figures,
        )
    if portfolio.plants == portfolio.sites:
        return _(
            "GWh a year from {capacity:,g} MW {what} before losses: {figures}.",
            capacity=capacity,
            what=what,
            figures=figures,
        )
    return _(
        "GWh a year from {capacity:,g} MW {what}, with no losses taken at the sites: {figures}.",
        capacity=capacity,
        what=what,
        figures=figures,
    )


def _net_demand_finding(models: Mapping[str, Attributes]) -> str:
    """Empty if there are too few years to tell."""
    names, told = ("net_demand_peak", "net_demand_worst_week"), []
    sources = [(_("history"), next(iter(models.values())), "history")]
    for label, yearly, source in sources + [(*one, "generated") for one in models.items()]:
        peak, week = (
            return_level(samples(yearly, name, -1)[source], _QUOTED_PERIOD) for name in names
        )
        if np.isfinite(peak):
            told.append(f"{label} {all_of([short_number(peak), short_number(week)])}")
    return (
        _(
            "Net demand's peak and worst week, once in {years} years, in MW: {figures}.",
            years=_QUOTED_PERIOD,
            figures="; ".join(told),
        )
        if told
        else ""
    )


def _exceedances(row: pd.Series) -> str:
    known = [key for key in ("p50_gwh", "p90_gwh") if np.isfinite(row[key])]
    return ", ".join(f"{key[:3].upper()} {short_number(row[key])}" for key in known)


def _named(table: pd.DataFrame, portfolio: Portfolio) -> pd.DataFrame:
    if portfolio.name not in portfolio.sites + portfolio.series:
        table = table.replace({"site": {portfolio.name: translated(portfolio.name)}})
    return table.rename(columns=_heading)


def _heading(key: str) -> str:
    # The column `site` also names the series and the portfolio.
    if key == "site":
        return _("Name")
    if key.startswith("once_in_"):
        return _("Once in {years} years", years=key.split("_")[2])
    return translated(key.capitalize().replace("_gwh", " (GWh)").replace("_", " "))


def _side_by_side(tables: Mapping[str, pd.DataFrame], sites: Sequence[str]) -> pd.DataFrame:
    """The rows of these sites: history once, then each model under its name."""
    first = next(iter(tables.values()))
    parts = [first[first["source"] == "history"]]
    for model, table in tables.items():
        parts.append(table[table["source"] == "generated"].assign(source=model))
    rows = pd.concat(parts)
    if "attribute" in rows:
        rows = rows.sort_values("attribute", kind="stable")
    return pd.concat([rows[rows["site"] == site] for site in sites], ignore_index=True)


def _returns(
    models: Mapping[str, Attributes], labels: Mapping[str, tuple[str, str]], lull_below: float
) -> Figure:
    names = [name for name in labels if next(iter(models.values())).has(name)]
    figure, all_axes = panels(1, len(names))
    for axes, name in zip(all_axes, names, strict=True):
        title, unit = labels[name]
        for model, yearly in models.items():
            values = samples(yearly, name, -1)
            axes.plot(*return_curve(values["generated"]), color=MODEL_COLOURS[model], label=model)
        dots = return_periods(len(values["history"])), values["history"]
        axes.plot(*dots, ".", color=HISTORY_COLOUR, label=_("History"))
        axes.set(
            xscale="log",
            title=_(title),
            xlabel=_("Return period (years)"),
            ylabel=_(unit, level=lull_below),
        )
        plain_log(axes.xaxis)
    legend(figure)
    return figure
