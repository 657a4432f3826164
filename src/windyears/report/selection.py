"""The report's section on Damázio and Lisboa's selection: Quadro 6, Tabela 2, figures 16-20."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.config.selection import NET_DEMAND, Selection
from windyears.language import _, number, numbers, translated
from windyears.report.names import heading
from windyears.report.section import Section
from windyears.report.selection_figures import (
    MOST_PARTITIONS_DRAWN,
    days_figure,
    distributions_figure,
)
from windyears.report.selection_words import (
    HOUR_LABELS,
    METHODS,
    PERIODS,
    attribute_words,
    period_names,
)
from windyears.select.attributes import Attributes
from windyears.select.measure import LEAST_WHOLE_DAYS
from windyears.select.nearest import Selected
from windyears.year import QUARTER_NAMES


@dataclass(frozen=True)
class ModelSelection:
    """One model's pool, its `summarise` table, and what was selected from it."""

    attributes: Attributes
    summary: pd.DataFrame
    selected: Selected


def selection_section(
    models: Mapping[str, ModelSelection], sites: Sequence[str], settings: Selection
) -> Section:
    """Tables and figures of every model's selection, for each of `sites` that has the attribute."""
    name, _unit, meaning, day = attribute_words(settings)
    period = settings.period
    section = Section(_("The paper's selection of scenarios"))
    section.text(
        _(
            "This is Damázio and Lisboa's selection, and the numbers in brackets are theirs. "
            "It spans the range of one attribute; for a planning model, use the weighted "
            "years and days."
        )
    )
    section.text(
        _(
            "{name} is, for each {period:t}, {meaning}. The pool holds the generated years "
            "and each historical {period:t} with at least {least_whole_days:.0%} of whole "
            "days. {how:t} The nearest scenario stands for each point; they are in "
            "results/<model>/selection/scenarios.csv.",
            name=name,
            period=PERIODS[period],
            meaning=meaning,
            least_whole_days=LEAST_WHOLE_DAYS,
            how=METHODS[settings.method],
        )
    )
    pools = {model: one.attributes for model, one in models.items()}
    pool = next(iter(pools.values()))
    if pool.kinds and settings.attribute in ("q3aia", "amplitude"):
        section.text(
            _(
                "A series has no speed, so its amplitudes are of its own capacity factors or "
                "MW. Each is selected by itself: only the weighted years and days keep them "
                "together."
            )
            if not settings.portfolio
            else _(
                "With a series of wind or solar, the portfolio's amplitudes are of its "
                "output; with no plant, of its demand."
            )
        )
    if settings.method == "conditional_mean":
        section.bullets(
            [
                _(
                    "{partition}: slices of {shares}%",
                    partition=partition,
                    shares=numbers(100 * np.diff(edges), ".3g"),
                )
                for partition, edges in list(settings.partitions.items())[:MOST_PARTITIONS_DRAWN]
            ]
        )
    kept = np.concatenate([one.selected.spread["sd_kept_percent"] for one in models.values()])
    if np.isfinite(kept).any():
        least, most = round(np.nanmin(kept)), round(np.nanmax(kept))
        section.text(
            _(
                "The partitions keep {least} to {most}% of the year-to-year standard deviation.",
                least=least,
                most=most,
            )
            if least < most
            else _(
                "The partitions keep {least}% of the year-to-year standard deviation.", least=least
            )
        )
    for site in sites:
        if not pool.has(settings.attribute, row := pool.sites.index(site)):
            continue
        hours = _(HOUR_LABELS[pool.kinds[row] if pool.kinds else "site"])
        hours = _("Net demand (MW)") if settings.attribute in NET_DEMAND else hours
        section.heading(site)
        _add_tables(section, models, site, settings)
        points = {model: _of_site(one.selected.points, site) for model, one in models.items()}
        section.figure(
            distributions_figure(pools, points, site, settings),
            _("{name} and its discrete points (figures 16 and 17a to 20a)", name=name),
            _(
                "Steps are the pool's histogram, curves its density, and black ticks the "
                "historical years. Each row of dots below is a partition, with areas in "
                "proportion to probability. Ticks well outside a curve mean that the model "
                "misses such years."
            ),
        )
        for model, own in points.items():
            section.figure(
                days_figure(own, period, hours),
                _("Representative days of {model} (figures 17b to 20b)", model=model),
                _(
                    "Each line is hours 0 to 23 of the day {day}. Colours run from the lowest "
                    "point (purple) to the highest (green), and a thicker line is more "
                    "probable.",
                    day=day,
                ),
            )
    return section


def _add_tables(
    section: Section, models: Mapping[str, ModelSelection], site: str, settings: Selection
) -> None:
    name, unit = attribute_words(settings)[:2]
    period, periods = settings.period, period_names(settings.period)
    summary = _by_model({model: one.summary for model, one in models.items()}, site)
    summary[period] = [periods[one - 1] for one in summary[period]]
    section.table(
        summary.rename(columns=_heading),
        _("{name} ({unit}) in the pool (Quadro 6)", name=name, unit=unit),
        _(
            "Where the generated sd is well under the historical one, the selected scenarios "
            "differ less than real years do."
        ),
        "results/<model>/tables/attribute_summary.csv",
    )
    has_room = len(periods) <= len(QUARTER_NAMES)
    spread = _by_model({model: one.selected.spread for model, one in models.items()}, site)
    cells = spread["sd_kept_percent"].map(lambda share: number(share, ".1f") + "%")
    if has_room:
        cells = spread["sd_points"].map(lambda sd: number(sd, ".3f")) + " (" + cells + ")"
    spread["cell"] = cells.where(spread["sd_pool"] != 0)
    labels = ["model", "partition"]
    by_period = spread.pivot(index=labels, columns=period, values="cell")
    by_period.columns = [periods[one - 1] for one in by_period.columns]
    lines = spread.drop_duplicates(labels)[[*labels, "points"]].rename(columns=_heading)
    section.table(
        lines.join(by_period, on=list(map(_heading, labels))),
        _("Standard deviation kept (Tabela 2)"),
        _("The sd of each partition's points, and in brackets its share of the pool's.")
        if has_room
        else _("The sd of each partition's points, as a share of the pool's."),
        "results/<model>/tables/sd_kept.csv",
    )


def _of_site(table: pd.DataFrame, site: str) -> pd.DataFrame:
    return table[table["site"] == site].drop(columns="site")


def _by_model(tables: Mapping[str, pd.DataFrame], site: str) -> pd.DataFrame:
    """One site's rows of every model's table, under a first column `model`."""
    joined = pd.concat(tables, names=["model"]).reset_index("model")
    return _of_site(joined.reset_index(drop=True), site)


def _heading(key: str) -> str:
    return translated(key.replace("_", " ")) if key.startswith("sd_") else heading(key)
