"""The report's section on weighted years and days, and what planning on them costs."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from windyears.config.reduction import Costs, Reduction
from windyears.language import _
from windyears.power.portfolio import Portfolio
from windyears.report.figures import BAND_COLOUR, MODEL_COLOURS, legend, panels, plain_log
from windyears.report.plans import add_given, add_plans, add_verdicts
from windyears.report.section import Section
from windyears.select.reduced import CURVE_SHARES, CURVE_YEARS, Reduced

_LEAST_DRAWN_PERCENT = 0.001
_RIVALS = {
    "random": ("x", "one random pick"),
    "typical": ("s", "typical year"),
    "paper": ("^", "Damázio and Lisboa's days"),
}
_HEADINGS = {
    "method": "Method",
    "size": "Size",
    "extra_cost_percent": "Extra cost (%)",
    "cost_error_percent": "Error of own cost (%)",
    "energy_error_percent": "Error of energy (%)",
    "wind_mw": "Wind (MW)",
    "solar_mw": "Solar (MW)",
    "battery_mwh": "Battery (MWh)",
    "backup_mw": "Backup (MW)",
}


def reduction_section(
    reduced: Mapping[str, Reduced],
    costs: Mapping[str, pd.DataFrame],
    scores: Mapping[str, pd.DataFrame],
    portfolio: Portfolio,
    settings: Reduction,
) -> Section:
    """From each model's weighted sets, its reduction_cost.csv and its plans.csv."""
    section = Section("Weighted years and days")
    if unbuilt := _unbuilt(costs, portfolio):
        section.finding(unbuilt)
    add_verdicts(section, scores, next(iter(reduced.values())), settings)
    whole = "of the whole system" if portfolio.series else "at all sites together"
    section.text(
        f"These sets stand for all scenarios {whole}, and are the ones to give to a planning "
        "model. They are listed in results/<model>/selection/, and their hours are in "
        "results/<model>/export/."
    )
    section.fold(_("The test plans, and what they cost on each set"))
    section.text(_plan(portfolio, next(iter(reduced.values())).mean_demand, settings.costs))
    add_plans(section, scores, settings)
    add_given(section, reduced)
    section.fold(_("The plan with backup, on years and on days"))
    section.figure(
        _extra_costs(costs),
        "The plan with backup, on years and on days",
        "Here it is run through the scenarios themselves. Lower is better; a set is large "
        "enough where its line falls under what you would "
        f"accept. Costs under {_LEAST_DRAWN_PERCENT} % are drawn at that level. A random pick can "
        "be lucky: another draw may cost many times more.",
    )
    for model, rows in costs.items():
        section.table(
            rows.filter(list(_HEADINGS)).map(_rounded).rename(columns=_HEADINGS),
            f"The plan with backup from each set of {model}",
            "Extra cost is against the last row. The errors are how far the set misjudges its own "
            "plan's cost and the mean output.",
            f"results/{model}/reduction_cost.csv",
        )
    section.fold(_("Duration curves"))
    section.figure(
        _curves(reduced, portfolio),
        "Duration curves of the portfolio",
        f"The thin lines should stay on the grey ones, which are up to {CURVE_YEARS} evenly spaced "
        "scenarios of each model."
        + " Net demand is at the planned capacities."
        * portfolio.has_demand,
    )
    if portfolio.series:
        section.table(
            _energies(reduced, portfolio),
            "The energy that each set keeps",
            "The mean of all scenarios, and how far the exported years and days lie from it.",
        )
    return section


def _plan(portfolio: Portfolio, mean_demand: float, prices: Costs) -> str:
    demand = "each scenario's own" if portfolio.loads else "your"
    built = [
        f"{kind} at {getattr(prices, kind):,.0f}" for kind in dict.fromkeys(portfolio.plant_kinds)
    ]
    plants = f"{', '.join(built)} and " if built else ""
    mix = f" Solar stays at {portfolio.solar_share:.0%} of the capacity, as planned."
    return (
        "To test them, small plans are sized on each set and then operated hour by hour. The plan "
        f"`backup` meets {demand if portfolio.has_demand else 'a flat'} demand, "
        f"{mean_demand:,.1f} MW on average, with {plants}backup at "
        f"{prices.backup:,.0f} a MW-year, a {prices.battery_hours:g}-hour battery at "
        f"{prices.battery:,.0f} a MWh-year, fuel at {prices.fuel:,g} and lost load at "
        f"{prices.lost_load:,g} a MWh (`reduction.costs`).{mix * (len(built) > 1)}"
    )


def _energies(reduced: Mapping[str, Reduced], portfolio: Portfolio) -> pd.DataFrame:
    tables = []
    for model, one in reduced.items():
        if one.energies is not None:
            whole, years, days = map(pd.Series, one.energies)
            columns = {
                "Model": model,
                "Name": portfolio.plants + portfolio.loads,
                "GWh a year": whole,
            }
            for label, kept in (("Years", years), ("Days", days)):
                columns[f"{label} (%)"] = (100 * (kept / whole - 1)).map(_rounded)
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def _unbuilt(costs: Mapping[str, pd.DataFrame], portfolio: Portfolio) -> str:
    """What to say if the plants are so poor or dear that no plan with backup builds any."""
    built = (rows.filter(["wind_mw", "solar_mw"]).iloc[-1].sum() for rows in costs.values())
    if not portfolio.plants or any(built):
        return ""
    what = " or ".join(dict.fromkeys(portfolio.plant_kinds))
    keys = "`hub_height` and `reduction.costs`" if portfolio.sites else "`reduction.costs`"
    return (
        f"The test plan `backup` builds no {what} at this output and these costs, so it cannot "
        f"tell one set from another. Check {keys}."
    )


def _rounded(value: str | float) -> str | float:
    return round(value, 3) + 0.0 if isinstance(value, float) else value


def _extra_costs(costs: Mapping[str, pd.DataFrame]) -> Figure:
    figure, all_axes = panels(1, 2, sharey=True)
    for axes, unit in zip(all_axes, ("year", "day"), strict=True):
        sizes = set()
        for model, rows in costs.items():
            colour, line = MODEL_COLOURS[model], []
            for row in rows[rows["method"].str.contains(unit)].itertuples():
                point = row.size, max(row.extra_cost_percent, _LEAST_DRAWN_PERCENT)
                sizes.add(row.size)
                if rival := _RIVALS.get(row.method.split("_")[0]):
                    axes.plot(*point, rival[0], color=colour, fillstyle="none")
                else:
                    line.append(point)
            axes.plot(*zip(*line, strict=True), "o-", color=colour, label=f"weighted, {model}")
        axes.set(xscale="log", yscale="log", xlabel=f"Number of {unit}s", ylabel="Extra cost (%)")
        plain_log(axes.xaxis)
        plain_log(axes.yaxis)
        axes.set_xticks(sorted(sizes))
    for marker, label in _RIVALS.values():
        axes.plot([], [], marker, color="grey", fillstyle="none", label=label)
    legend(figure, columns=3)
    return figure


def _curves(reduced: Mapping[str, Reduced], portfolio: Portfolio) -> Figure:
    labels = (
        {0: "Capacity factor", 1: "Change in 1 h (share of capacity)"} if portfolio.plants else {}
    )
    labels |= {2: "Net demand (MW)"} if portfolio.has_demand else {}
    figure, all_axes = panels(1, len(labels))
    for axes, (quantity, label) in zip(all_axes, labels.items(), strict=True):
        for model, one in reduced.items():
            whole, years, days = one.curves[quantity] * (one.mean_demand if quantity == 2 else 1)
            hours, colour = 100 * CURVE_SHARES, MODEL_COLOURS[model]
            axes.plot(hours, whole, color=BAND_COLOUR, linewidth=5, zorder=1, label="scenarios")
            axes.plot(hours, years, "--", label=f"years, {model}", color=colour, linewidth=1)
            axes.plot(hours, days, label=f"days, {model}", color=colour, linewidth=1)
        axes.set(xlabel="Hours above the level (%)", ylabel=label, xlim=(0, 100))
    legend(figure, columns=3)
    return figure
