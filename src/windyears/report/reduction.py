"""The report's section on weighted years and days, and what planning on them costs."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from windyears.config.reduction import Costs, Reduction
from windyears.language import N_, _, all_of, any_of
from windyears.power.portfolio import Portfolio
from windyears.report.figures import BAND_COLOUR, MODEL_COLOURS, legend, panels, plain_log
from windyears.report.names import headed
from windyears.report.plans import add_given, add_plans, add_verdicts
from windyears.report.section import Section
from windyears.select.reduced import CURVE_SHARES, CURVE_YEARS, Reduced

_LEAST_DRAWN_PERCENT = 0.001
_RIVALS = {
    "random": ("x", N_("one random pick")),
    "typical": ("s", N_("typical year")),
    "paper": ("^", N_("Damázio and Lisboa's days")),
}
_HEADINGS = {
    "method": N_("Method"),
    "size": N_("Size"),
    "extra_cost_percent": N_("Extra cost (%)"),
    "cost_error_percent": N_("Error of own cost (%)"),
    "energy_error_percent": N_("Error of energy (%)"),
    "wind_mw": N_("Wind (MW)"),
    "solar_mw": N_("Solar (MW)"),
    "battery_mwh": N_("Battery (MWh)"),
    "backup_mw": N_("Backup (MW)"),
}


def reduction_section(
    reduced: Mapping[str, Reduced],
    costs: Mapping[str, pd.DataFrame],
    scores: Mapping[str, pd.DataFrame],
    portfolio: Portfolio,
    settings: Reduction,
) -> Section:
    """From each model's weighted sets, its reduction_cost.csv and its plans.csv."""
    section = Section(_("Weighted years and days"))
    if unbuilt := _unbuilt(costs, portfolio):
        section.finding(unbuilt)
    add_verdicts(section, scores, next(iter(reduced.values())), settings)
    if portfolio.series:
        sets = _(
            "These sets stand for all scenarios of the whole system, and are the ones to give "
            "to a planning model."
        )
    else:
        sets = _(
            "These sets stand for all scenarios at all sites together, and are the ones to "
            "give to a planning model."
        )
    section.text(
        sets
        + " "
        + _(
            "They are listed in results/<model>/selection/, and their hours are in "
            "results/<model>/export/."
        )
    )
    section.fold(_("The test plans, and what they cost on each set"))
    section.text(_plan(portfolio, next(iter(reduced.values())).mean_demand, settings.costs))
    add_plans(section, scores, settings)
    add_given(section, reduced)
    section.fold(_("The plan with backup, on years and on days"))
    section.figure(
        _extra_costs(costs),
        _("The plan with backup, on years and on days"),
        _(
            "Here it is run through the scenarios themselves. Lower is better; a set is large "
            "enough where its line falls under what you would accept. Costs under {least:g} % "
            "are drawn at that level. A random pick can be lucky: another draw may cost many "
            "times more.",
            least=_LEAST_DRAWN_PERCENT,
        ),
    )
    for model, rows in costs.items():
        section.table(
            headed(rows.filter(list(_HEADINGS)).map(_rounded), _HEADINGS),
            _("The plan with backup from each set of {model}", model=model),
            _(
                "Extra cost is against the last row. The errors are how far the set misjudges "
                "its own plan's cost and the mean output."
            ),
            f"results/{model}/reduction_cost.csv",
        )
    section.fold(_("Duration curves"))
    section.figure(
        _curves(reduced, portfolio),
        _("Duration curves of the portfolio"),
        _(
            "The thin lines should stay on the grey ones, which are up to {curve_years} "
            "evenly spaced scenarios of each model.",
            curve_years=CURVE_YEARS,
        )
        + (" " + _("Net demand is at the planned capacities.") if portfolio.has_demand else ""),
    )
    if portfolio.series:
        section.table(
            _energies(reduced, portfolio),
            _("The energy that each set keeps"),
            _("The mean of all scenarios, and how far the exported years and days lie from it."),
        )
    return section


def _plan(portfolio: Portfolio, mean_demand: float, prices: Costs) -> str:
    demand = _("each scenario's own demand") if portfolio.loads else _("your demand")
    built = [
        _("{kind:t} at {price:,.0f}", kind=kind, price=getattr(prices, kind))
        for kind in dict.fromkeys(portfolio.plant_kinds)
    ]
    plants = all_of([*built, _("backup at {price:,.0f}", price=prices.backup)])
    demand = demand if portfolio.has_demand else _("a flat demand")
    text = _(
        "To test them, small plans are sized on each set and then operated hour by hour. The "
        "plan `backup` meets {demand}, {mean_demand:,.1f} MW on average, with {plants} a "
        "MW-year, a {battery_hours:g}-hour battery at {battery:,.0f} a MWh-year, fuel at "
        "{fuel:,g} and lost load at {lost_load:,g} a MWh (`reduction.costs`).",
        demand=demand,
        mean_demand=mean_demand,
        plants=plants,
        battery_hours=prices.battery_hours,
        battery=prices.battery,
        fuel=prices.fuel,
        lost_load=prices.lost_load,
    )
    if len(built) > 1:
        text += " " + _(
            "Solar stays at {solar_share:.0%} of the capacity, as planned.",
            solar_share=portfolio.solar_share,
        )
    return text


def _energies(reduced: Mapping[str, Reduced], portfolio: Portfolio) -> pd.DataFrame:
    tables = []
    for model, one in reduced.items():
        if one.energies is not None:
            whole, years, days = map(pd.Series, one.energies)
            columns = {
                _("Model"): model,
                _("Name"): portfolio.plants + portfolio.loads,
                _("GWh a year"): whole,
            }
            for label, kept in ((_("Years"), years), (_("Days"), days)):
                columns[f"{label} (%)"] = (100 * (kept / whole - 1)).map(_rounded)
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def _unbuilt(costs: Mapping[str, pd.DataFrame], portfolio: Portfolio) -> str:
    """What to say if the plants are so poor or dear that no plan with backup builds any."""
    built = (rows.filter(["wind_mw", "solar_mw"]).iloc[-1].sum() for rows in costs.values())
    if not portfolio.plants or any(built):
        return ""
    what = any_of([_(kind) for kind in dict.fromkeys(portfolio.plant_kinds)])
    keys = all_of(["`hub_height`"] * bool(portfolio.sites) + ["`reduction.costs`"])
    return _(
        "The test plan `backup` builds no {what} at this output and these costs, so it cannot "
        "tell one set from another. Check {keys}.",
        what=what,
        keys=keys,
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
            axes.plot(
                *zip(*line, strict=True),
                "o-",
                color=colour,
                label=_("weighted, {model}", model=model),
            )
        across = _("Number of years") if unit == "year" else _("Number of days")
        axes.set(xscale="log", yscale="log", xlabel=across, ylabel=_("Extra cost (%)"))
        plain_log(axes.xaxis)
        plain_log(axes.yaxis)
        axes.set_xticks(sorted(sizes))
    for marker, label in _RIVALS.values():
        axes.plot([], [], marker, color="grey", fillstyle="none", label=_(label))
    legend(figure, columns=3)
    return figure


def _curves(reduced: Mapping[str, Reduced], portfolio: Portfolio) -> Figure:
    labels = (
        {0: _("Capacity factor"), 1: _("Change in 1 h (share of capacity)")}
        if portfolio.plants
        else {}
    )
    labels |= {2: _("Net demand (MW)")} if portfolio.has_demand else {}
    figure, all_axes = panels(1, len(labels))
    for axes, (quantity, label) in zip(all_axes, labels.items(), strict=True):
        for model, one in reduced.items():
            whole, years, days = one.curves[quantity] * (one.mean_demand if quantity == 2 else 1)
            hours, colour = 100 * CURVE_SHARES, MODEL_COLOURS[model]
            axes.plot(hours, whole, color=BAND_COLOUR, linewidth=5, zorder=1, label=_("scenarios"))
            axes.plot(
                hours,
                years,
                "--",
                label=_("years, {model}", model=model),
                color=colour,
                linewidth=1,
            )
            axes.plot(hours, days, label=_("days, {model}", model=model), color=colour, linewidth=1)
        axes.set(xlabel=_("Hours above the level (%)"), ylabel=label, xlim=(0, 100))
    legend(figure, columns=3)
    return figure
