"""The report's first screen: a planner's four questions, answered from the stages' tables."""

from collections.abc import Sequence
from html import escape

import numpy as np

from windyears.language import _, plural
from windyears.plan.verdict import extra_cost_bound, tested_on_few_years
from windyears.report import answer_figures
from windyears.report.adherence_verdict import AMPLE_YEARS
from windyears.report.names import key_line
from windyears.report.outcome import HISTORY, StudyOutcome
from windyears.report.power import takes_no_losses
from windyears.report.section import image, prose
from windyears.report.tables import short_number
from windyears.select.risk import missed_droughts
from windyears.validate.split_table import REAL_YEARS

# By export format: its name, and where its weighted years are in a model's folder.
_EXPORTS = {
    "pypsa": ("PyPSA", "export/pypsa/years/"),
    "csv": ("CSV", "export/csv/weighted_years.csv"),
}


def first_screen(outcome: StudyOutcome) -> str:
    """HTML: which model the answers are of, each model's key, and the four answers."""
    lead = [
        _("These answers come from {model}.", model=outcome.score.model),
        key_line(outcome.models),
    ]
    answers = {
        _("Can I trust these years?"): _trust(outcome),
        _("How much energy?"): _energy(outcome),
        _("How bad can it get?"): _risk(outcome),
        _("Which files do I take?"): _files(outcome),
    }
    cards = "".join(
        f'<article class="answer"><h2>{escape(question)}</h2>{"".join(parts)}</article>'
        for question, parts in answers.items()
    )
    return f'{_line(" ".join(lead), "lead")}<div class="answers">{cards}</div>'


def _trust(outcome: StudyOutcome) -> list[str]:
    score, verdict = outcome.score, outcome.adherence
    if score.counts.empty:
        parts = [_numbers([(_("Unknown"), "", _("History is too short to judge the model by."))])]
    else:
        matches, count = score.counts.loc[score.model]
        large = _("{matches:,} of {count:,}", matches=matches, count=count)
        if score.is_held_out:
            label = _("statistics match on years that the fit never saw")
        else:
            label = _("statistics match on the years of the fit")
        parts = [_numbers([(large, "", label)]), image(*answer_figures.score_bars(score))]
        if score.is_held_out:
            real = score.counts.matches[REAL_YEARS]
            parts.append(
                _line(_("Real years match {real:,}: about the most to expect.", real=real))
            )
        else:
            parts.append(_caution(_("No years were held out, so this score flatters the model.")))
    if verdict.adheres:
        text = _(
            "It passes our overall adherence test (p = {p:.2g}). CEPEL's own tests are stricter.",
            p=verdict.p_value,
        )
        parts.append(_line(text, "good"))
    elif verdict.is_tested:
        parts.append(
            _caution(_("It fails our overall adherence test (p = {p:.2g}).", p=verdict.p_value))
        )
    else:
        parts.append(_caution(_("There are too few years for the adherence tests.")))
    if outcome.history_years < AMPLE_YEARS:
        parts.append(_caution(_short_record(outcome)))
    if score.model == "gev_ar":
        parts.append(_caution(_("Its wind jumps at midnight: do not size storage on it.")))
    return parts


def _short_record(outcome: StudyOutcome) -> str:
    if len(outcome.yearly.sites) > 1:
        return plural(
            "The records share {count:d} whole year, so only large faults would show.",
            "The records share {count:d} whole years, so only large faults would show.",
            outcome.history_years,
        )
    return plural(
        "History has {count:d} whole year, so only large faults would show.",
        "History has {count:d} whole years, so only large faults would show.",
        outcome.history_years,
    )


def _energy(outcome: StudyOutcome) -> list[str]:
    portfolio = outcome.portfolio
    median, low = (outcome.annual(column) for column in ("p50_gwh", "p90_gwh"))
    # A nation's energy in GWh would not fit its box.
    unit, scale = ("TWh", 1000) if median >= 10_000 else ("GWh", 1)
    large = [
        (short_number(median / scale), unit, _("P50: the median year")),
        (short_number(low / scale), unit, _("P90: 9 years in 10 exceed it")),
    ]
    parts = [_numbers(large), image(*answer_figures.energy_spread(outcome, unit, scale))]
    if portfolio.plants:
        text = _(
            "This is a year's output of {capacity:,g} MW, at a capacity factor of {factor:.0%}.",
            capacity=portfolio.capacities.sum(),
            factor=outcome.annual("capacity_factor"),
        )
    else:
        text = _("This is a year's demand, since the study has no plants.")
    parts.append(_line(text))
    median, low = (outcome.annual(column, HISTORY) / scale for column in ("p50_gwh", "p90_gwh"))
    if np.isfinite(low):
        text = _(
            "History's P50 is {p50}, and its P90 {p90}.",
            p50=short_number(median),
            p90=short_number(low),
        )
        parts.append(_line(text))
    if takes_no_losses(portfolio):
        parts.append(_caution(_("Wake and other losses are not taken off.")))
    return [*parts, _line(_("The spread is of the weather alone."))]


def _risk(outcome: StudyOutcome) -> list[str]:
    if outcome.portfolio.has_demand:
        week, meaning = "net_demand_worst_week", _("Net demand is demand less wind and solar.")
        shown = {
            week: (1.0, "MW", _("worst week of net demand, once in 10 years")),
            "net_demand_peak": (1.0, "MW", _("peak net demand, once in 10 years")),
        }
    else:
        week = "worst_week"
        meaning = _(
            "The week's output is a share of capacity. A lull stays under {level:.0%}.",
            level=outcome.lull_below,
        )
        shown = {
            week: (100.0, "%", _("worst week, once in 10 years")),
            "longest_lull": (1.0, "h", _("longest lull, once in 10 years")),
        }
    large, real = [], []
    for attribute, (scale, unit, label) in shown.items():
        level, seen = outcome.once_in_ten(attribute), outcome.once_in_ten(attribute, HISTORY)
        if unit == "MW" and abs(level) >= 10_000:
            scale, unit = 0.001, "GW"
        large.append((short_number(scale * level, unit), unit, label))
        real += [f"{short_number(scale * seen, unit)}\N{NO-BREAK SPACE}{unit}"] * bool(
            np.isfinite(seen)
        )
    parts = [_numbers(large), image(*answer_figures.worst_weeks(outcome, week))]
    parts.append(_line(meaning))
    if not np.isfinite(outcome.once_in_ten(week)):
        parts.append(_caution(_("There are too few scenarios to say what comes once in 10 years.")))
    elif len(real) == len(shown):
        parts.append(
            _line(_("In history, they are {one} and {other}.", one=real[0], other=real[1]))
        )
    else:
        parts.append(_caution(_("History is too short to check them.")))
    if missed_droughts(outcome.yearly):
        parts.append(_caution(_("History's worst drought is harsher: see the warnings.")))
    return parts


def _files(outcome: StudyOutcome) -> list[str]:
    years, folder = outcome.reduced.chosen_years, f"results/{outcome.score.model}/"
    count, pool = len(years.scenarios), int(outcome.annual("years"))
    large = plural("{count:d} year", "{count:d} years", count)
    label = _("with weights, that stand for all {pool:,} in a planning model", pool=pool)
    parts = [_numbers([(large, "", label)]), image(*answer_figures.weights(outcome))]
    places = dict(place for key, place in _EXPORTS.items() if key in outcome.formats)
    places = places or {_("Their list"): "selection/weighted_years.csv"}
    if "genx" in outcome.formats:
        places[_("GenX, days")] = "export/genx/"
    places[_("All years")] = "scenarios/"
    lines = [prose(_("In `{folder}`:", folder=folder))]
    lines += [f"<b>{escape(name)}</b> <code>{escape(path)}</code>" for name, path in places.items()]
    parts.append(f"<p>{'<br>'.join(lines)}</p>")
    plans = outcome.plans
    sized = plans[(plans.method == "weighted_years") & (plans["size"] == count)]
    # No bound is given as less than the last digit shown.
    extra = max(extra_cost_bound(sized).max(), 0.01)
    if sized.serves.all() and tested_on_few_years(plans):
        return [*parts, _caution(_("There are too few scenarios to test them on long storage."))]
    if sized.serves.all():
        text = _(
            "Sized on them, test plans cost at most {extra:.2f}% more than on all years.",
            extra=extra,
        )
        return [*parts, _line(text, "good")]
    return [*parts, _caution(_("They are too few for a test plan: see the warnings."))]


def _numbers(numbers: Sequence[tuple[str, str, str]]) -> str:
    """Large numbers side by side, each with its unit and what it is."""
    boxes = (
        f"<p><b>{escape(value)} <small>{escape(unit)}</small></b>{prose(label)}</p>"
        for value, unit, label in numbers
    )
    return f'<div class="numbers">{"".join(boxes)}</div>'


def _line(text: str, kind: str = "note") -> str:
    return f'<p class="{kind}">{prose(text)}</p>'


def _caution(text: str) -> str:
    return _line(text, "caution")
