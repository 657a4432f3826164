"""The report's section on the reliability of the study's `system`."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from windyears.config.generation import PLANNING_MODEL
from windyears.language import N_, _, number, plural, with_local_marks
from windyears.plan.given import GivenSystem
from windyears.plan.trials import LEAST_COVERAGE
from windyears.plan.verdict import LIMIT_PERCENT, against_limit, failed_criteria
from windyears.report.adequacy_figures import Tables, bad_years_figure, timing_figure
from windyears.report.section import Section
from windyears.year import HOURS

_MEASURES = {
    "lole_hours": N_("LOLE: hours with loss, a year"),
    "lole_days": N_("Days with loss, a year"),
    "loss_events": N_("Events, a year"),
    "eue_mwh": N_("Unserved energy (MWh a year)"),
    "eue_stores_reversed_mwh": N_("The same, stores in reverse order"),
    "eue_percent": N_("Unserved energy (% of demand)"),
    "lolp_hours_percent": N_("LOLP of an hour (%)"),
    "lolp_years_percent": N_("LOLP of a year (%)"),
    "wind_credit_mw": N_("Credit of wind (MW)"),
    "wind_credit_percent": N_("Credit of wind (% of its MW)"),
    "solar_credit_mw": N_("Credit of solar (MW)"),
    "solar_credit_percent": N_("Credit of solar (% of its MW)"),
}
_CRITERIA = {
    "cvar1_energy_percent": N_("CVaR 1 % of a year's energy"),
    "cvar5_peak_percent": N_("CVaR 5 % of power, peak hour"),
    "cvar5_worst_hour_percent": N_("CVaR 5 % of power, worst hour"),
    "lolp_peaks_percent": N_("LOLP of a month, peak hour"),
    "lolp_months_percent": N_("LOLP of a month, any hour"),
}
# A judgement: the order of the stores is worth a warning if the reverse loses under this share.
_ORDER_MATTERS = 0.9
# A judgement: a credit above this share of the mean demand would surprise a planner.
_NEARLY_ALL = 0.75


def adequacy_section(system: GivenSystem, metrics: Tables, hours: Tables, years: Tables) -> Section:
    """From each model's tables of `plan.adequacy.assess`."""
    metrics = {model: table.set_index("metric") for model, table in metrics.items()}
    first = next(iter(metrics.values()))
    section = Section(_("Adequacy of your system"))
    # The terminal repeats only the first.
    for model in sorted(metrics, key=lambda one: one != PLANNING_MODEL):
        section.finding(_finding(model, metrics[model]))
    for model, table in metrics.items():
        for warning in _warnings(model, table):
            section.warning(warning)
    section.text(_assumptions(system))
    section.table(_parts(system, first), _("The system"), _("As stated under `system`."))
    section.table(
        _measures(metrics, _MEASURES),
        _("Reliability"),
        _(
            "Each value has its standard error, which covers the sample of years and outages, "
            "not faults of the model. A credit is the plant that never fails which could "
            "replace all the wind, or all the solar, with the same unserved energy. {history}",
            history=_about_history(first),
        ),
        "results/<model>/adequacy.csv",
    )
    if first.value.get("wind_credit_mw", 0) > _NEARLY_ALL * first.value["mean_demand_mw"]:
        section.text(
            _(
                "The wind's credit is near the mean demand, or above it, because little else "
                "could meet the demand without it. That is the worth of all the wind, with any "
                "stores that it fills, and not of one more MW."
            )
        )
    section.table(
        _criteria(metrics),
        _("After Brazil's supply criteria"),
        _(
            "In percent; each limit is {limit_percent} %. A CVaR is the mean share of demand "
            "unserved in the worst years; for power it is that of the worst month. EPE tests one "
            "peak hour in each month. The rows of the peak hour take the hour of highest net "
            "demand for it, and those of any hour or the worst hour are stricter. This is no "
            "official assessment: it has no reservoirs, reserve or network. A dash means too few "
            "years for that tail.",
            limit_percent=LIMIT_PERCENT,
        ),
    )
    if failing := [model for model, table in metrics.items() if table.value["lole_hours"]]:
        section.figure(
            timing_figure({model: hours[model] for model in failing}),
            _("When load is lost"),
            _(
                "Hours lost in a mean year, on the study's clock. History's line is rough "
                "where it rests on a few events."
            ),
        )
        section.figure(
            bad_years_figure({model: years[model] for model in failing}),
            _("How bad a year can be"),
            _(
                "What one year in so many loses, or more. The right end rests on single "
                "scenarios; results/<model>/tables/adequacy_years.csv names them."
            ),
        )
    return section


def _finding(model: str, table: pd.DataFrame) -> str:
    if not table.value["lole_hours"]:
        return _("With {model}: {note:t}", model=model, note=table.note["lole_hours"])
    years, past = round(table.value["years"]), round(table.history["years"])
    found = plural(
        "In {count:,} year of {model}, the system loses load for {hours} hours a year, and "
        "{energy} MWh go unserved ({share}% of demand). {years}% of years have some loss.",
        "In {count:,} years of {model}, the system loses load for {hours} hours a year, and "
        "{energy} MWh go unserved ({share}% of demand). {years}% of years have some loss.",
        years,
        model=model,
        hours=_estimate(table, "lole_hours"),
        energy=_estimate(table, "eue_mwh"),
        share=_plain(table.value["eue_percent"]),
        years=_plain(table.value["lolp_years_percent"]),
    )
    history = plural(
        "History's {count:,} year would have lost {hours} hours a year.",
        "History's {count:,} years would have lost {hours} hours a year.",
        past,
        hours=_plain(table.history["lole_hours"]),
    )
    told = [found, history] if past else [found]
    if failed := failed_criteria(table):
        told.append(
            _(
                "The system is beyond Brazil's limit of {limit:d} % in: {criteria}.",
                limit=LIMIT_PERCENT,
                criteria="; ".join(_(_CRITERIA[name]) for name in failed),
            )
        )
    return " ".join(told)


def _warnings(model: str, table: pd.DataFrame) -> list[str]:
    value, energy, told = table.value, table.loc["eue_mwh"], []
    if value["lole_hours"] > HOURS / 2:
        told.append(
            _(
                "The system is short in most hours, so its credits say more about energy than "
                "about reliability. Check that `system` lists all plant, and that everything "
                "is in MW."
            )
        )
    elif value["lole_hours"] and energy.note:
        told.append(
            _("With {model}: {note:t} Raise `generation.scenarios`.", model=model, note=energy.note)
        )
    # Rounding alone must not put history outside a range of no width.
    if (high := energy.history > 1.001 * energy.history_high) or (
        energy.history < 0.999 * energy.history_low
    ):
        found = _(
            "History would have left {energy} MWh a year unserved, and 95% of equally long "
            "records of {model} leave {low} to {high}.",
            energy=_plain(energy.history),
            model=model,
            low=_plain(energy.history_low),
            high=_plain(energy.history_high),
        )
        risk = (
            _("So {model} may understate this system's risk.", model=model)
            if high
            else _("So {model} may overstate this system's risk.", model=model)
        )
        told.append(f"{found} {risk}")
    if value.get("eue_stores_reversed_mwh", np.inf) < _ORDER_MATTERS * energy.value:
        told.append(
            _(
                "With {model}, the stores leave {reverse} MWh a year unserved in the reverse "
                "order, against {listed} as listed. Reverse them under `system.storage`.",
                model=model,
                reverse=_plain(value["eue_stores_reversed_mwh"]),
                listed=_plain(energy.value),
            )
        )
    return told


def _assumptions(system: GivenSystem) -> str:
    told = [_("The system is one bus: no line limits a flow, and no neighbour helps.")]
    if system.firm:
        told.append(
            _("Firm plant never lacks fuel or water, and its outages do not follow the weather.")
        )
    if system.stores:
        told.append(
            _(
                "Each store ends the year as full as it began, and is kept for shortfalls alone: "
                "firm plant runs first, and charges it with what it can spare."
            )
            if system.firm
            else _(
                "Each store ends the year as full as it began, and is kept for shortfalls alone."
            )
        )
    if len(system.stores) > 1:
        told.append(
            _(
                "The stores act in the order listed, and do not charge each other, so an "
                "optimiser with foresight may lose less."
            )
        )
    return " ".join(told)


def _about_history(table: pd.DataFrame) -> str:
    if not table.history["years"]:
        return _(
            "No year of history has {share:.0%} of its hours in all the records that the "
            "system uses.",
            share=LEAST_COVERAGE,
        )
    return _(
        "A year of history counts if it has {share:.0%} of its hours; {years:.0f} do.",
        share=LEAST_COVERAGE,
        years=table.history["years"],
    )


def _parts(system: GivenSystem, table: pd.DataFrame) -> pd.DataFrame:
    portfolio = system.portfolio
    source = _("the mean of {value}", value=", ".join(portfolio.loads) or "reduction.demand")
    flat = _("flat, in place of the study's own") if portfolio.has_demand else _("flat")
    rows = [
        (_("Demand"), "", table.value["mean_demand_mw"], flat if system.flat_demand else source)
    ]
    plants = zip(portfolio.plant_kinds, portfolio.plants, system.capacities, strict=True)
    rows += [(_(kind).capitalize(), name, float(size), "") for kind, name, size in plants]
    for name, (own, year) in system.own_plants.items():
        detail = _("the same in every year, with a capacity factor of {mean:.0%}", mean=year.mean())
        rows.append((_(own.kind).capitalize(), name, own.capacity, detail))
    for name, plant in system.firm.items():
        units = plural("{count} unit", "{count} units", plant.units)
        detail = _(
            "{units}, {outage_rate:g}% out, {repair_hours:g} h to repair",
            units=units,
            outage_rate=100 * plant.outage_rate,
            repair_hours=plant.repair_hours,
        )
        rows.append(
            (_("Firm"), name, plant.capacity, detail if plant.outage_rate else _("never fails"))
        )
    for name, store in system.stores.items():
        detail = _(
            "{energy:,g} MWh, charges at {charge:,g} MW, {efficiency:.0%} comes back",
            energy=store.energy,
            charge=store.charge,
            efficiency=store.efficiency,
        )
        rows.append((_("Store"), name, store.power, detail))
    return pd.DataFrame(rows, columns=[_("Part"), _("Name"), "MW", _("Detail")])


def _measures(metrics: Tables, labels: Mapping[str, str]) -> pd.DataFrame:
    first = next(iter(metrics.values()))
    names = [name for name in labels if name in first.index]
    columns = {_("Measure"): [_(labels[name]) for name in names]}
    columns |= {model: [_estimate(one, name) for name in names] for model, one in metrics.items()}
    columns[_("History")] = [
        _with_error(first.history[n], first.history_standard_error[n]) for n in names
    ]
    return pd.DataFrame(columns)


def _criteria(metrics: Tables) -> pd.DataFrame:
    table = _measures(metrics, _CRITERIA)
    for model, one in metrics.items():
        rows = (one.loc[name] for name in _CRITERIA)
        table[_("Limit, by {model}", model=model)] = [
            _(against_limit(row.value, row.standard_error) or "–") for row in rows
        ]
    return table


def _estimate(table: pd.DataFrame, name: str) -> str:
    return _with_error(table.value[name], table.standard_error[name])


def _with_error(value: float, error: float) -> str:
    """Both to the error's second digit."""
    if math.isnan(value) or not error > 1e-6 * abs(value):
        return _plain(value)
    digits = 1 - math.floor(math.log10(error))
    # NumPy's own rounding can take 62.85 the other way from `_plain`.
    return " ± ".join(
        number(round(float(one), digits), f",.{max(digits, 0)}f") for one in (value, error)
    )


def _plain(value: float) -> str:
    """To three digits, with no exponent."""
    if math.isnan(value):
        return "–"
    return with_local_marks(
        f"{value:,.0f}"
        if value >= 100
        else np.format_float_positional(value, 3, fractional=False, trim="-")
    )
