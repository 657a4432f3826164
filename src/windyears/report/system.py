"""The report's section that sets the whole system's scenarios beside history."""

from collections.abc import Mapping, Sequence

import pandas as pd

from windyears.language import _, all_of, number
from windyears.power.portfolio import Portfolio
from windyears.report.ratios import how_to_read_ratios, ratio_figure, side_by_side
from windyears.report.section import Section
from windyears.report.split_sample import counts_table, explain_split, in_sample_only
from windyears.report.system_figures import (
    MOST_PAIRS,
    RIVAL_LABEL,
    all_pairs_figure,
    net_demand_figure,
    seasons_figure,
    weeks_figure,
)
from windyears.store.bundle import Bundle
from windyears.validate.comparison import LEAST_COVERAGE, UNKNOWN
from windyears.validate.pairs import SOME_PAIRS
from windyears.validate.split_table import NO_SPLIT, SplitSample
from windyears.validate.system.comparison import CORRELATION_TOLERANCE, RANDOM_PAIRING, net_years
from windyears.validate.system.net_demand import OVERBUILD, Week
from windyears.validate.system.summary import USUAL_DAYS
from windyears.validate.system.verdict import held_out_finding, misses, system_finding
from windyears.validate.wind_statistics import LULL_LEVEL

# A judgement: as many as a reader will take in.
_MOST_MISSES = 6


def system_section(
    history: Bundle,
    models: Mapping[str, Bundle],
    tables: Mapping[str, pd.DataFrame],
    weeks: Mapping[str, Week],
    portfolio: Portfolio,
    drawn: Sequence[str],
    split: SplitSample = NO_SPLIT,
) -> Section:
    """From summaries, the three tables by their files' names, and the first model's `sample_weeks`.

    `drawn` names the sites and series that get figures.
    """
    section = Section(_("The whole system against history"))
    series, pairs, net = (
        tables[one] for one in ("series_statistics", "correlations", "net_demand")
    )
    in_sample = [system_finding(model, series, pairs, net) for model in models]
    if split.scores(held_out := split.of_system(), models):
        for model in models:
            section.finding(held_out_finding(model, held_out))
        section.table(
            counts_table(held_out),
            _("Matches on years that the fit never saw"),
            _("How many of each part's statistics match the even years."),
        )
        alone = held_out[held_out.table == "series_statistics"]
        explain_split(section, split, alone, "results/validation/split_sample_system.csv")
        section.text(" ".join([*in_sample, _("All that follows is in-sample too.")]))
    else:
        section.finding(in_sample_only(" ".join(in_sample), series, split))
    if len(pairs):
        section.text(
            _(
                "The naive rival is history itself with its years paired at random, as when "
                "wind, solar and demand come from separate sources. Each keeps its own "
                "seasons and hours, and only the weather that they share is lost. Where the "
                "rival matches too, that weather matters little, or history is too short to "
                "show it."
            )
        )
    if weeks:
        section.fold(_("A hard week"))
        section.figure(
            weeks_figure(weeks),
            _("A hard week") if len(weeks) == 1 else _("A hard week, real and synthetic"),
            _(
                "The week of highest net demand in history's latest year among those with the "
                "fewest gaps, and in the first scenario. They should look alike in kind, not "
                "in detail. White under the demand is what other plants or storage must "
                "supply."
            ),
        )
    if len(pairs):
        _add_correlations(section, pairs, list(models), drawn)
        if "checked_pairs" in history:
            section.text(_(SOME_PAIRS))
    if len(net):
        _add_net_demand(section, history, models, net, portfolio)
    _add_series(section, series, list(models), drawn)
    return section


def _add_correlations(
    section: Section, pairs: pd.DataFrame, models: Sequence[str], drawn: Sequence[str]
) -> None:
    section.fold(_("Correlations by season"))
    section.text(
        _(
            "A daily anomaly is a day's mean less history's mean over the {usual_days} days "
            "around that date. A site's is of its wind speed, and a demand's includes its "
            "weekends. The values are in results/validation/correlations.csv.",
            usual_days=USUAL_DAYS,
        )
    )
    names = pd.Series(
        map(all_of, zip(pairs.profile, pairs.other_profile, strict=True)), pairs.index
    )
    _add_misses(section, pairs, models, names + ", " + pairs.season.map(_))
    is_drawn = pairs.profile.isin(drawn) & pairs.other_profile.isin(drawn)
    shown = pd.concat([names[is_drawn], names]).unique()[:MOST_PAIRS]
    section.figure(
        seasons_figure({name: pairs[names == name] for name in shown}),
        _("Correlation of daily anomalies"),
        _(
            "The grey bar is history's own uncertainty (two jackknife standard errors, at "
            "least {least:g}); a hollow mark is a real difference. There is no bar where the "
            "two records share too few years.",
            least=CORRELATION_TOLERANCE,
        ),
    )
    if names.nunique() > MOST_PAIRS:
        section.figure(
            all_pairs_figure(pairs),
            _("Every pair"),
            _("Each mark is a pair with a series in it. On the diagonal, it equals history."),
        )


def _add_net_demand(
    section: Section,
    history: Bundle,
    models: Mapping[str, Bundle],
    net: pd.DataFrame,
    portfolio: Portfolio,
) -> None:
    section.fold(_("Net demand"))
    curves = [net_years(history, models, name) for name in ("duration", "spells")]
    section.text(
        _(
            "Net demand is demand less the output of the study's plants. {means} History has "
            "{count} years in which all records together cover {least_coverage:.0%} of the "
            "hours.",
            means=_means(history, portfolio),
            count=len(curves[0]["history"]),
            least_coverage=LEAST_COVERAGE,
        )
    )
    _add_misses(section, net, list(models), net.statistic.map(_))
    section.figure(
        net_demand_figure(*curves),
        _("Net demand through a year, and its worst spells"),
        _(
            "Both are averaged over years. The grey band is two standard errors of history. A "
            "line below it on the right would lead to too little firm capacity or storage."
        ),
    )
    net = net.replace({"model": {RANDOM_PAIRING: RIVAL_LABEL}})
    if len(positive := net[net.history > net.band]):
        how_to_read = how_to_read_ratios()
        if len(positive) < len(net):
            how_to_read += " " + _(
                "A statistic that is not clearly above zero is only in the table."
            )
        section.figure(ratio_figure(positive), _("Net demand: scenarios over history"), how_to_read)
    section.table(
        side_by_side(net),
        _("The statistics of net demand"),
        _(
            "Each is taken in every year and averaged; ± is two standard errors of history's "
            "value. Backup energy is the year's net demand above zero. The storage need is "
            "the lossless store that would cover every hour, were the plants scaled to "
            "{overbuild:g} times the demand's energy.",
            overbuild=OVERBUILD,
        ),
        "results/validation/net_demand.csv",
    )


def _means(history: Bundle, portfolio: Portfolio) -> str:
    wind, solar, demand = history["mean_balance"]
    made = all_of(
        [
            _("{mean} MW of {kind:t}", mean=_megawatts(mean), kind=kind)
            for kind, mean in (("wind", wind), ("solar", solar))
            if kind in portfolio.plant_kinds
        ]
    )
    if portfolio.has_demand:
        return _(
            "On average in history they make {made}, against a demand of {demand} MW.",
            made=made,
            demand=_megawatts(demand),
        )
    return _(
        "On average in history they make {made}, and since the study has no demand, a flat "
        "one of that size stands in.",
        made=made,
    )


def _megawatts(value: float) -> str:
    return number(value, ",.0f" if value >= 10 else ",.2f")


def _add_series(
    section: Section, series: pd.DataFrame, models: Sequence[str], drawn: Sequence[str]
) -> None:
    section.fold(_("Each series"))
    section.text(
        _(
            "Each statistic is taken in every year and averaged over years; a spread is the "
            "standard deviation between years, and a size a root mean square. A lull is a run "
            "of hours among history's lowest {lull_level:.0%}.",
            lull_level=LULL_LEVEL,
        )
    )
    names = [
        _("{statistic:t} of {name}", statistic=statistic, name=name)
        for statistic, name in zip(series.statistic, series.series, strict=True)
    ]
    _add_misses(section, series, models, pd.Series(names, series.index))
    for name, own in series[series.series.isin(drawn)].groupby("series", sort=False):
        if (own.verdict != UNKNOWN).any():
            section.figure(
                ratio_figure(own),
                _("{name}: scenarios over history", name=name),
                how_to_read_ratios(),
            )
    by_series = {name: side_by_side(own) for name, own in series.groupby("series", sort=False)}
    section.table(
        pd.concat(by_series, names=[_("Series")]).reset_index(0),
        _("The statistics of each series"),
        _("± is two standard errors of history's value."),
        "results/validation/series_statistics.csv",
    )


def _add_misses(
    section: Section, table: pd.DataFrame, models: Sequence[str], names: pd.Series
) -> None:
    for model in models:
        if found := misses(table, model, names):
            if (more := len(found) - _MOST_MISSES) > 0:
                section.text(
                    _(
                        "{model} differs from history on these, and on {more} more:",
                        model=model,
                        more=more,
                    )
                )
            else:
                section.text(_("{model} differs from history on these:", model=model))
            section.bullets(found[:_MOST_MISSES])
