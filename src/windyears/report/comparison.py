"""The report's section that sets the models beside history."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from windyears.language import _
from windyears.report.figures import (
    BAND_COLOUR,
    HISTORY_COLOUR,
    MODEL_COLOURS,
    legend,
    panels,
    plain_log,
)
from windyears.report.names import site_name
from windyears.report.ratios import (
    HOW_TO_READ_HELD_OUT,
    held_out_figure,
    how_to_read_ratios,
    ratio_figure,
    side_by_side,
)
from windyears.report.section import Section
from windyears.report.split_sample import explain_split, in_sample_only
from windyears.store.bundle import Bundle
from windyears.validate.comparison import (
    ALL_SITES,
    LEAST_COVERAGE,
    UNKNOWN,
    mean_spectrum,
    spectrum_band,
    whole_years,
)
from windyears.validate.pairs import SOME_PAIRS
from windyears.validate.split_table import NO_SPLIT, SplitSample
from windyears.validate.summary import VIEWS
from windyears.validate.tallies import BAND_EDGES
from windyears.validate.verdict import held_out_recommendation, recommendation, shortcomings
from windyears.validate.wind_statistics import LULL_LEVEL, STATISTICS
from windyears.year import HOURS


def comparison_section(
    history: Bundle,
    models: Mapping[str, Bundle],
    statistics: pd.DataFrame,
    pairs: pd.DataFrame,
    drawn: Sequence[str],
    split: SplitSample = NO_SPLIT,
) -> Section:
    """From summaries, the tables of `compare_statistics` and `compare_sites`, and the split."""
    title = _("Which model to use") if len(models) > 1 else _("The wind against history")
    section, statistics = Section(title), _captioned(statistics, history)
    held_out = split.of_sites().rename(columns={"profile": "site"})
    if split.scores(held_out, models):
        section.finding(held_out_recommendation(held_out))
        explain_split(section, split, held_out, "results/validation/split_sample.csv")
    else:
        section.finding(in_sample_only(recommendation(statistics), statistics, split))
    # One figure stays in view: that of the only site, or of all together.
    lead = ALL_SITES if len(pairs) else history["site"][0]
    _add_ratios(section, lead, statistics, held_out, models)
    section.fold(_("Where each model falls short"))
    for sentence, misses in shortcomings(statistics).items():
        section.text(sentence)
        section.bullets(misses)
    section.text(
        _(
            "Each statistic is taken in every year and averaged over years; a spread is the "
            "standard deviation between years. All are of wind speed, not of power output. A "
            "lull is a run of hours among history's calmest {lull_level:.0%}. Q3AIA is the "
            "third quartile, within a quarter, of each day's range over its mean.",
            lull_level=LULL_LEVEL,
        )
    )
    sites = history["site"].tolist()
    for site in [*drawn, *([ALL_SITES] if len(pairs) else [])]:
        own = statistics[statistics.site == site]
        section.fold(_("Statistics of {site}", site=site_name(site)))
        if site == ALL_SITES:
            section.text(_("A lull in the mean of all sites is a lull everywhere at once."))
        if site != lead:
            _add_ratios(section, site, statistics, held_out, models)
        section.table(
            side_by_side(own),
            _("In-sample: the study's scenarios against all years"),
            _(
                "The models were fitted to this same history. ± is two standard errors of its "
                "value. Only years with {share:.0%} of their hours count, so its mean can differ "
                "from the long-term mean.",
                share=LEAST_COVERAGE,
            ),
            "results/validation/statistics.csv",
        )
        if site != ALL_SITES and len(whole_years(history, "spectrum", sites.index(site))) > 1:
            section.figure(
                _spectra(history, models, sites.index(site)),
                _("Spectrum, in-sample"),
                _(
                    "How much the wind varies at each period. A model above the grey band "
                    "(two standard errors of history) is too restless there, and below it too "
                    "calm."
                ),
            )
    if len(pairs):
        section.fold(_("Correlation between sites"))
        if "site_pairs" in history:
            section.text(_(SOME_PAIRS))
        section.figure(
            _pairs(pairs),
            _("Correlation between sites"),
            _(
                "Each mark is a pair of sites. Below the diagonal, the model makes them less "
                "alike than they are, and overstates the gain from spreading farms out. The "
                "values are in results/validation/cross_site.csv."
            ),
        )
    return section


def _add_ratios(
    section: Section,
    site: str,
    statistics: pd.DataFrame,
    held_out: pd.DataFrame,
    models: Mapping[str, Bundle],
) -> None:
    own, unseen = statistics[statistics.site == site], held_out[held_out.site == site]
    if SplitSample.scores(unseen, models):
        title = _("On years that the fit never saw: {site}", site=site_name(site))
        section.figure(held_out_figure(unseen), title, _(HOW_TO_READ_HELD_OUT))
    elif (own.verdict != UNKNOWN).any():
        title = _("In-sample, scenarios over history: {site}", site=site_name(site))
        section.figure(ratio_figure(own), title, how_to_read_ratios())


def _captioned(statistics: pd.DataFrame, history: Bundle) -> pd.DataFrame:
    """With the names of lulls and worst spells spelt out, each with its site's threshold."""
    captions = {one.label: one.caption for one in STATISTICS.values() if one.caption}
    lull_speed = dict(zip([*history["site"], ALL_SITES], history["lull_speed"], strict=True))
    names = zip(statistics.statistic, statistics.site, strict=True)
    return statistics.assign(
        statistic=[captions.get(name, name).format(limit=lull_speed[site]) for name, site in names]
    )


def _spectra(history: Bundle, models: Mapping[str, Bundle], site: int) -> Figure:
    figure, (level, ratio) = panels(1, 2)
    period = HOURS / np.sqrt(BAND_EDGES[:-1] * np.maximum(BAND_EDGES[1:] - 1, 1))
    width = np.diff(np.log(BAND_EDGES))
    observed, error = mean_spectrum(history, site), spectrum_band(history, site)
    level.plot(period, observed / width, color=HISTORY_COLOUR, label=_("History"))
    ratio.fill_between(period, 1 - error / observed, 1 + error / observed, color=BAND_COLOUR)
    for model, summary in models.items():
        made = mean_spectrum(summary, site)
        level.plot(period, made / width, color=MODEL_COLOURS[model], label=model)
        ratio.plot(period, made / observed, color=MODEL_COLOURS[model])
    level.set(yscale="log", ylabel=_("Variance per log period (m²/s²)"))
    ratio.set(yscale="log", ylabel=_("Scenarios over history (ratio)"))
    ratio.set_ylim(0.4, max(2.5, ratio.get_ylim()[1]))
    plain_log(ratio.yaxis)
    ratio.yaxis.set_major_locator(LogLocator(base=2))
    plain_log(level.yaxis)
    level.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    for axes in (level, ratio):
        axes.set(xscale="log", xlabel=_("Period"))
        plain_log(axes.xaxis)
        axes.set_xticks(
            [3, 12, 24, 168, 730, HOURS],
            ["3 h", "12 h", _("day"), _("week"), _("month"), _("year")],
        )
    legend(figure)
    return figure


def _pairs(pairs: pd.DataFrame) -> Figure:
    figure, all_axes = panels(1, 3)
    titles = (_("Hourly speeds"), _("Hourly ramps"), _("Daily means"))
    for axes, view, title in zip(all_axes, VIEWS, titles, strict=True):
        for model, own in pairs[pairs.series == view].groupby("model", sort=False):
            observed, made = own.history, own.scenarios
            colour, dense = MODEL_COLOURS[model], len(own) > 100
            axes.scatter(observed, made, 5 if dense else 20, colour, label=model, rasterized=dense)
        limits = (min(0, axes.get_xlim()[0], axes.get_ylim()[0]) - 0.05, 1.05)
        axes.plot(limits, limits, color=HISTORY_COLOUR, linewidth=0.8, zorder=0.9)
        axes.set(title=title, xlim=limits, ylim=limits, xlabel=_("Correlation in history"))
    all_axes[0].set_ylabel(_("Correlation in scenarios"))
    legend(figure)
    return figure
