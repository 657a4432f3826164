"""The report's section on energy, droughts and ramps, of output and of net demand."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.language import _
from windyears.power.portfolio import Portfolio
from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels, plain_log
from windyears.report.section import Section
from windyears.select.attributes import Attributes
from windyears.select.risk import (
    energy_table,
    missed_droughts,
    return_level,
    return_periods,
    return_table,
    samples,
)

_PANELS = {
    "energy": ("Annual energy", "GWh"),
    "worst_week": ("Worst week of output", "Capacity factor"),
    "longest_lull": ("Longest lull of output", "Hours under {:.0%} of capacity"),
    "largest_ramp": ("Largest ramp", "Share of capacity in 1 h"),
}
_NET_PANELS = {
    "net_demand_mean": ("Mean net demand", "MW"),
    "net_demand_worst_week": ("Worst week of net demand", "MW"),
    "net_demand_peak": ("Peak net demand", "MW"),
    "net_demand_largest_ramp": ("Largest net demand ramp", "MW in 1 h"),
}
_LABELS = _PANELS | _NET_PANELS | {"demand_peak": ("Peak demand", "MW")}
_DROUGHTS = {
    "energy": "poorest year ({:,.0f} GWh)",
    "worst_week": "worst week of output ({:.1%} of capacity)",
    "longest_lull": "longest lull of output ({:.0f} h under {:.0%} of capacity)",
    "net_demand_worst_week": "worst week of net demand ({:,.0f} MW)",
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
    section = Section("Energy, droughts and ramps")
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
        if missed := [_DROUGHTS[name].format(worst, lull_below) for name, worst in droughts]:
            section.warning(
                f"{model} seldom or never matches history's {' or '.join(missed)} {place}. "
                "Test your plan on history too."
            )
    section.fold(_("Annual energy"))
    if portfolio.plants:
        section.text("The plants:" if portfolio.series else "The wind farms, as `power` sets them:")
        section.bullets([f"{name}: {notes[name]}." for name in shown if name in notes])
    section.table(
        energy.rename(columns=_heading),
        "Annual energy",
        "P50 is the median year's energy, and P90 what nine years in ten exceed. They cover the "
        "weather alone, not the uncertainty of the tower, the curve or the losses. The mean ramp "
        "is the change in an hour, as a share of capacity. A dash means too few years to tell."
        + " A series of demand has the energy consumed."
        * bool(portfolio.loads),
        "results/<model>/tables/annual_energy.csv",
    )
    section.fold(_("How often droughts and ramps come"))
    if portfolio.plants:
        section.figure(
            _returns(models, _PANELS, lull_below),
            f"How often a year is this bad {place}",
            "Each point is the level that comes once in so many years. A lull is a run of hours "
            f"with output under {lull_below:.0%} of capacity. A line should pass through the dots, "
            "though the last few dots are uncertain; beyond them only the model speaks.",
        )
    if portfolio.has_demand:
        section.figure(
            _returns(models, _NET_PANELS, lull_below),
            "How often net demand is this high",
            "Net demand is demand less the output of wind and solar, at their planned capacities. "
            "Each point is the level that comes once in so many years. History has a dot for each "
            "year that every site and series nearly covers.",
        )
    levels = _side_by_side({model: return_table(one) for model, one in models.items()}, shown)
    labels = {
        name: f"{title} ({unit.lower().replace('mw', 'MW').format(lull_below)})"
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
        levels.rename(columns=_heading),
        "Return levels of droughts and ramps",
        "Each year is taken alone, so a drought across New Year counts as two.",
        "results/<model>/tables/return_levels.csv",
    )
    return section


def takes_no_losses(portfolio: Portfolio) -> bool:
    """Whether there are sites, and every one reaches its full capacity."""
    return bool(portfolio.sites and portfolio.curves.max(-1).min() > 0.999)


def _place(portfolio: Portfolio) -> str:
    if portfolio.series:
        return "in the whole system"
    return f"at {portfolio.name}" if len(portfolio.sites) == 1 else "over all sites"


def _energy_finding(
    energy: pd.DataFrame, models: Mapping[str, Attributes], portfolio: Portfolio
) -> str:
    told = [
        f"{row['source']} {_exceedances(row)}"
        for _index, row in energy.iterrows()
        if row["site"] == portfolio.name
        and (row["source"] in models or row["years"] >= _FEWEST_YEARS_QUOTED)
    ]
    what = _place(portfolio)
    if portfolio.series:
        what = f"of {' and '.join(dict.fromkeys(portfolio.plant_kinds))}"
    if takes_no_losses(portfolio):
        only_sites = portfolio.plants == portfolio.sites
        what += " before losses" if only_sites else ", with no losses taken at the sites"
    return f"GWh a year from {portfolio.capacities.sum():,g} MW {what}: {'; '.join(told)}."


def _net_demand_finding(models: Mapping[str, Attributes]) -> str:
    """Empty if there are too few years to tell."""
    names, told = ("net_demand_peak", "net_demand_worst_week"), []
    sources = [("history", next(iter(models.values())), "history")]
    for label, yearly, source in sources + [(*one, "generated") for one in models.items()]:
        peak, week = (
            return_level(samples(yearly, name, -1)[source], _QUOTED_PERIOD) for name in names
        )
        if np.isfinite(peak):
            told.append(f"{label} {_short(peak)} and {_short(week)}")
    lead = f"Net demand's peak and worst week, once in {_QUOTED_PERIOD} years, in MW"
    return f"{lead}: {'; '.join(told)}." if told else ""


def _short(value: float) -> str:
    return f"{value:,.{int(abs(value) < 100)}f}"


def _exceedances(row: pd.Series) -> str:
    known = [key for key in ("p50_gwh", "p90_gwh") if np.isfinite(row[key])]
    return ", ".join(f"{key[:3].upper()} {_short(row[key])}" for key in known)


def _heading(key: str) -> str:
    # The column `site` also names the series and the portfolio.
    if key == "site":
        return "Name"
    return key.capitalize().replace("_gwh", " (GWh)").replace("_", " ")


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
            count = len(values["generated"])
            ranks = np.unique(np.geomspace(1, count, 150).round().astype(int)) - 1
            line = return_periods(count)[ranks], values["generated"][ranks]
            axes.plot(*line, color=MODEL_COLOURS[model], label=model)
        dots = return_periods(len(values["history"])), values["history"]
        axes.plot(*dots, ".", color=HISTORY_COLOUR, label="History")
        axes.set(
            xscale="log",
            title=title,
            xlabel="Return period (years)",
            ylabel=unit.format(lull_below),
        )
        plain_log(axes.xaxis)
    legend(figure)
    return figure
