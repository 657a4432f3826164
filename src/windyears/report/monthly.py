"""The report of the monthly models: the data, the fit and the scenarios."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windyears.language import N_, _
from windyears.report.adherence import adherence_section
from windyears.report.figures import HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.section import Section
from windyears.store.bundle import Bundle
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.verdict import AdherenceVerdict
from windyears.validate.monthly import FAN_MONTHS, describe_series, fit_errors, history_fan
from windyears.year import month_names

# Judgements of what a page can hold: series with figures, and panels across.
MOST_DRAWN = 20
_FAN_COLUMNS = 3
_HEADINGS = {"series": N_("Series"), "months": N_("Months"), "mean": N_("Mean")}


def monthly_sections(
    history: MonthlySeries,
    warnings: Sequence[str],
    parameters: Mapping[str, Bundle],
    fans: Mapping[str, MonthlySeries],
    tests: Mapping[str, pd.DataFrame],
    verdicts: Mapping[str, AdherenceVerdict],
    significance: float,
    conditional: bool,
) -> list[Section]:
    """The fits and their adherence. `parameters`, `fans`, `tests` and `verdicts` are by model."""
    section = Section(_("Monthly models"))
    section.finding(" ".join(_fit_sentence(*one) for one in tests.items()))
    of_fits = [sentence for one in parameters.values() for sentence in one.info["warnings"]]
    for sentence in dict.fromkeys([*warnings, *of_fits]):
        section.warning(sentence)
    if conditional:
        section.warning(
            _(
                "These scenarios continue from the last observed months, so their first years "
                "should differ from history's averages. Read CEPEL's tests with `conditional: "
                "false`. The verdict is drawn from unconditional series either way."
            )
        )
    section.text(
        _(
            "History holds {count} series from {first} to {last}. PAR(p) "
            "regresses each month on the few before it. PAR(p)-A adds the mean "
            "of the last twelve, so that dry and wet spells last.",
            count=len(history.names),
            first=history.months[0],
            last=history.months[-1],
        )
    )
    orders = {
        _("{model}: orders, Jan-Dec", model=model): [
            " ".join(map(str, order)) for order in one["order"]
        ]
        for model, one in parameters.items()
    }
    section.table(
        describe_series(history).rename(columns=lambda name: _(_HEADINGS[name])).assign(**orders),
        _("The series and their fits"),
        _(
            "An order is the number of past months in a month's regression. Units are the "
            "table's own."
        ),
    )
    _add_fans(section, history, fans, conditional)
    cure = _("Set `monthly.years` to 2 or more to test them.")
    drawn = history.names[:MOST_DRAWN]
    return [section, adherence_section(tests, verdicts, significance, drawn, cure)]


def _fit_sentence(model: str, tests: pd.DataFrame) -> str:
    if (errors := fit_errors(tests)) is None:
        return _("{model} has too few scenarios to judge.", model=model)
    mean, spread, rejections = errors
    return _(
        "{model} holds monthly means within {mean:.1f} % and standard deviations within "
        "{spread:.1f} %, with {rejections:.2f} correlogram rejections a series.",
        model=model,
        mean=mean,
        spread=spread,
        rejections=rejections,
    )


def _add_fans(
    section: Section, history: MonthlySeries, fans: Mapping[str, MonthlySeries], conditional: bool
) -> None:
    """Scenarios follow history on one time axis only if they do continue from it."""
    names = history.names[:MOST_DRAWN]
    columns = min(len(names), _FAN_COLUMNS)
    figure, axes = panels(-(-len(names) // columns), columns, height=1.5, left=0.9)
    usual = history_fan(history)
    for index, (panel, name) in enumerate(zip(axes, names, strict=False)):
        if conditional:
            _draw_continuation(panel, index, history, fans)
        else:
            _draw_seasons(panel, index, usual, fans)
        panel.set(title=name[:40], ylabel="" if index % columns else _("The table's units"))
    for panel in axes[len(names) :]:
        panel.set_visible(False)
    legend(figure)
    if conditional:
        title = _("The end of history and the scenarios that continue it")
        caption = _("Each model's line is its median, and its shading holds 90 % of the scenarios.")
    else:
        title = _("A year of the scenarios, against all the years of history")
        caption = _(
            "Solid lines are medians. Shading holds 90 % of the scenarios' first years, "
            "and the dotted lines 90 % of history's years. The scenarios start from no "
            "particular past: they are no forecast."
        )
    section.figure(figure, title, caption)


def _draw_continuation(
    panel: Axes, index: int, history: MonthlySeries, fans: Mapping[str, MonthlySeries]
) -> None:
    last = slice(-FAN_MONTHS, None)
    observed = history.values[0, index, last]
    panel.plot(_years(history)[last], observed, color=HISTORY_COLOUR, label=_("History"))
    for colour, (model, one) in zip(PALETTE, fans.items(), strict=False):
        _draw_fan(panel, _years(one), one.values[:, index], colour, model)
    panel.locator_params(axis="x", integer=True, nbins=4)


def _draw_seasons(
    panel: Axes, index: int, usual: np.ndarray, fans: Mapping[str, MonthlySeries]
) -> None:
    months = np.arange(12)
    panel.plot(months, usual[1, index], color=HISTORY_COLOUR, label=_("History"))
    panel.plot(months, usual[[0, 2], index].T, ":", color=HISTORY_COLOUR, lw=1)
    for colour, (model, one) in zip(PALETTE, fans.items(), strict=False):
        _draw_fan(panel, months, one.values[:, index, :12], colour, model)
    panel.set_xticks(months[::3], month_names()[::3])


def _draw_fan(panel: Axes, at: np.ndarray, quantiles: np.ndarray, colour: str, model: str) -> None:
    low, middle, high = quantiles
    panel.fill_between(at, low, high, color=colour, alpha=0.2, lw=0)
    panel.plot(at, middle, color=colour, lw=1, label=model)


def _years(monthly: MonthlySeries) -> np.ndarray:
    return 1970 + (monthly.months.astype(int) + 0.5) / 12
