"""The report's words, figure and tables on the test plans, from each model's plans.csv."""

from collections.abc import Iterator, Mapping

import pandas as pd
from matplotlib.figure import Figure

from windyears.config.generation import PLANNING_MODEL
from windyears.config.reduction import BACKUP_PLAN, Plan, Reduction
from windyears.language import N_, _, number, plural
from windyears.plan.verdict import extra_cost_bound, sufficient_size, tested_on_few_years
from windyears.report.figures import MODEL_COLOURS, legend, panels, plain_log
from windyears.report.names import headed
from windyears.report.section import Section
from windyears.select.reduced import Reduced

_LEAST_DRAWN_PERCENT = 0.01
_RIVALS = {"random_years": ("x", N_("one random pick")), "history": ("s", N_("history"))}
_HEADINGS = {
    "plan": N_("Plan"),
    "method": N_("Sized on"),
    "size": N_("Size"),
    "extra_cost_percent": N_("Extra cost (%)"),
    "standard_error": "± (%)",
    "lole_hours": N_("Lost hours a year"),
    "wind_mw": N_("Wind (MW)"),
    "solar_mw": N_("Solar (MW)"),
    "firm_mw": N_("Firm (MW)"),
    "storage_mwh": N_("Storage (MWh)"),
}


def add_verdicts(
    section: Section, scores: Mapping[str, pd.DataFrame], reduced: Reduced, settings: Reduction
) -> None:
    """The finding on the hardest plan, and a warning for each exported set that fails a plan."""
    table = pd.concat([one.assign(model=model) for model, one in scores.items()], ignore_index=True)
    years, days = (
        table[(table["method"] == f"weighted_{unit}") & (table["size"] == size)]
        for unit, size in (
            ("years", len(reduced.chosen_years.scenarios)),
            ("days", len(reduced.chosen_days.days)),
        )
    )
    # Another model's failure is still told, as a warning below.
    own = years[years["model"] == PLANNING_MODEL] if PLANNING_MODEL in scores else years
    ranked = own.assign(bound=extra_cost_bound(own))
    hardest = ranked.sort_values(["serves", "bound"], ascending=[False, True]).iloc[-1]
    count, plans = hardest["test_years"], table["plan"].nunique()
    years_sized, plan, outcome = (
        _weighted_years(hardest["size"]),
        hardest["plan"],
        _outcome(hardest, table),
    )
    told = [
        _(
            "Sized on {years_sized}, the hardest of {plans} test plans, `{plan}`, {outcome}.",
            years_sized=years_sized,
            plans=plans,
            plan=plan,
            outcome=outcome,
        )
        if plans > 1
        else _(
            "Sized on {years_sized}, the test plan, `{plan}`, {outcome}.",
            years_sized=years_sized,
            plan=plan,
            outcome=outcome,
        ),
        plural(
            "That is in {count:,} year that the choice did not see.",
            "That is in {count:,} years that the choice did not see.",
            count,
        ),
    ]
    if tested_on_few_years(table):
        told.append(_("That is too few to test long storage: raise `generation.scenarios`."))
    section.finding(" ".join(told))
    if not settings.plans:
        section.warning(
            _(
                "`reduction.plans` is empty, so only `{backup_plan}` was tested, which almost "
                "any years serve. For long storage or a standard of reliability, state such a "
                "plan there, or take at least 16 years and check your design with `adequacy`.",
                backup_plan=BACKUP_PLAN,
            )
        )
    for row in _worst_failures(years):
        section.warning(
            _(
                "The set of {years} is too small for the plan `{plan}`, which {outcome}. {cure}",
                years=_weighted_years(row["size"]),
                plan=row["plan"],
                outcome=_outcome(row, table),
                cure=_years_cure(row, table, settings),
            )
        )
    for row in _worst_failures(days):
        size = sufficient_size(row, table)
        days_sized = plural("{count:,} weighted day", "{count:,} weighted days", row["size"])
        cure = (
            _("{size} days suffice (`reduction.days`).", size=size)
            if size
            else _("Use the weighted years.")
        )
        section.warning(
            _(
                "Do not size a plan like `{plan}` on the {days_sized}: it {outcome}. {cure}",
                plan=row["plan"],
                days_sized=days_sized,
                outcome=_outcome(row, table),
                cure=cure,
            )
        )


def add_plans(section: Section, scores: Mapping[str, pd.DataFrame], settings: Reduction) -> None:
    """What the plans of `reduction.plans` are, and how every plan fares on every set."""
    first = next(iter(scores.values()))
    kinds = [kind for kind in ("wind", "solar") if f"{kind}_mw" in first]
    if plans := {name: one for name, one in settings.plans.items() if name in set(first["plan"])}:
        if settings.method == "deficits":
            section.text(
                _(
                    "The plans of `reduction.plans` meet the same demand. The years are fitted to "
                    "them, so state your own prices there. Prices are for a MW or a MWh, for a "
                    "year."
                )
            )
        else:
            section.text(
                _(
                    "The plans of `reduction.plans` meet the same demand. The years are not "
                    "fitted to them, so state your own prices there. Prices are for a MW or a "
                    "MWh, for a year."
                )
            )
        section.bullets([_described(name, one, kinds) for name, one in plans.items()])
    section.figure(
        _extra_costs(scores, settings.tolerance),
        _("The cost of planning on few years"),
        _(
            "Each plan is sized on a set, and run through further years that no set was "
            "chosen from. Extra cost is against the plan sized on all scenarios; the dotted "
            "line is `reduction.tolerance`. Costs under {least:g} % are drawn at that level. "
            "Another random pick may cost many times more, or less.",
            least=_LEAST_DRAWN_PERCENT,
        ),
    )
    for model, rows in scores.items():
        section.table(
            headed(rows.filter(list(_HEADINGS)).round(2), _HEADINGS),
            _("The test plans from each set of {model}", model=model),
            _("± is the standard error of the extra cost, which a lucky design can bring under 0."),
            f"results/{model}/plans.csv",
        )


def add_given(section: Section, reduced: Mapping[str, Reduced]) -> None:
    """How well the exported years show what the study's `system` loses."""
    for model, one in reduced.items():
        if one.given_losses is not None:
            (energy, hours), (own_energy, own_hours) = one.given_losses
            section.text(
                _(
                    "The years of {model} are also fitted to your `system`. With its firm "
                    "plant at mean availability, it loses {own_energy:,.1f} MWh in "
                    "{own_hours:,.1f} hours a year in them, and {energy:,.1f} MWh in "
                    "{hours:,.1f} hours in all scenarios.",
                    model=model,
                    own_energy=own_energy,
                    own_hours=own_hours,
                    energy=energy,
                    hours=hours,
                )
            )


def _weighted_years(count: int) -> str:
    return plural("{count:,} weighted year", "{count:,} weighted years", count)


def _alike(row: pd.Series, table: pd.DataFrame) -> pd.DataFrame:
    return table[(table["plan"] == row["plan"]) & (table["model"] == row["model"])]


def _outcome(row: pd.Series, table: pd.DataFrame) -> str:
    extra, best = row["extra_cost_percent"], _alike(row, table).iloc[-1]
    share, own = number(abs(extra), ",.2f" if abs(extra) < 10 else ",.0f"), row["lole_hours"]
    scenarios = (
        _("all scenarios of {model}", model=row["model"])
        if table["model"].nunique() > 1
        else _("all scenarios")
    )
    if extra < 0:
        return _(
            "costs {share}% less than on {scenarios}, and loses load in {own:,.1f} hours a "
            "year against {best:,.1f}",
            share=share,
            scenarios=scenarios,
            own=own,
            best=best["lole_hours"],
        )
    return _(
        "costs {share}% more than on {scenarios}, and loses load in {own:,.1f} hours a year "
        "against {best:,.1f}",
        share=share,
        scenarios=scenarios,
        own=own,
        best=best["lole_hours"],
    )


def _worst_failures(rows: pd.DataFrame) -> Iterator[pd.Series]:
    """For each plan that fails with any model, the row of the model with which it costs most."""
    for _plan, own in rows[~rows["serves"].astype(bool)].groupby("plan", sort=False):
        yield own.iloc[int(own["extra_cost_percent"].argmax())]


def _years_cure(row: pd.Series, table: pd.DataFrame, settings: Reduction) -> str:
    if size := sufficient_size(row, table):
        return _("{size} years suffice: set `reduction.years` to that.", size=size)
    if settings.method != "deficits":
        return _("Set `reduction.method` to `deficits`.")
    largest = _alike(row, table).query("method == 'weighted_years'")["size"].max()
    return _(
        "No set of up to {largest} years suffices: raise `generation.scenarios`, and try "
        "larger `reduction.compare_years`.",
        largest=largest,
    )


def _described(name: str, plan: Plan, kinds: list[str]) -> str:
    parts = [_("{kind:t} at {price:,.0f}", kind=kind, price=getattr(plan, kind)) for kind in kinds]
    if plan.firm:
        parts.append(
            _(
                "firm plant at {capacity:,.0f} with fuel at {fuel:,g}",
                capacity=plan.firm.capacity,
                fuel=plan.firm.fuel,
            )
        )
    for key, store in plan.storage.items():
        prices = {_("energy"): store.energy, _("power"): store.power, _("charger"): store.charge}
        stated = [f"{what} {number(price, ',.0f')}" for what, price in prices.items() if price]
        stated.append(_("round trip {efficiency:.0%}", efficiency=store.efficiency))
        if store.hours:
            stated.append(_("{hours:g} hours", hours=store.hours))
        parts.append(_("the store {key} ({terms})", key=key, terms=", ".join(stated)))
    if plan.value_of_lost_load:
        parts.append(
            _(
                "lost load at {value_of_lost_load:,.0f} a MWh",
                value_of_lost_load=plan.value_of_lost_load,
            )
        )
    if plan.risk:
        parts[-1] += ", " + _(
            "{weight:.0%} of it on the worst {tail:.1%} of years",
            weight=plan.risk.weight,
            tail=plan.risk.tail,
        )
    if plan.lost_hours:
        parts.append(_("at most {lost_hours:g} lost hours a year", lost_hours=plan.lost_hours))
    return f"`{name}`: {'; '.join(parts)}."


def _extra_costs(scores: Mapping[str, pd.DataFrame], tolerance: float) -> Figure:
    names = list(dict.fromkeys(next(iter(scores.values()))["plan"]))
    columns = min(len(names), 3)
    figure, all_axes = panels(-(-len(names) // columns), columns, sharey=True)
    every = pd.concat(scores.values())
    sizes = sorted(set(every["size"][every["method"] == "weighted_years"]))
    for axes, name in zip(all_axes, names, strict=False):
        for model, table in scores.items():
            rows, colour = table[table["plan"] == name], MODEL_COLOURS[model]
            drawn = rows["extra_cost_percent"].clip(lower=_LEAST_DRAWN_PERCENT)
            ours = rows["method"] == "weighted_years"
            line = drawn[ours].set_axis(rows["size"][ours]).sort_index()
            axes.plot(line, "o-", color=colour, label=_("weighted, {model}", model=model))
            for method, (marker, _label) in _RIVALS.items():
                own = rows["method"] == method
                axes.plot(rows["size"][own], drawn[own], marker, color=colour, fillstyle="none")
        axes.axhline(tolerance, color="grey", linestyle=":", linewidth=1)
        axes.set(
            xscale="log", yscale="log", xlabel=_("Number of years"), ylabel=_("Extra cost (%)")
        )
        axes.set_title(
            _("{name} (firm plant and a battery)", name=name) if name == BACKUP_PLAN else name
        )
        plain_log(axes.xaxis)
        plain_log(axes.yaxis)
        axes.set_xticks(sizes)
    for unused in all_axes[len(names) :]:
        unused.set_visible(False)
    for marker, label in _RIVALS.values():
        axes.plot([], [], marker, color="grey", fillstyle="none", label=_(label))
    legend(figure)
    return figure
