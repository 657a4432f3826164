"""The split-sample test: fit a model on the odd years, and score it on the even ones.

Alternate years, and not the record's two ends, so that a trend does not part the halves. The fit,
every threshold and every allowed difference come from the odd years. Of the even years, only the
values to be matched and their number are used.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import N_, message
from windyears.power.portfolio import Portfolio
from windyears.store.bundle import Bundle
from windyears.store.years import History, Scenarios, with_profiles, with_years
from windyears.validate.comparison import (
    LEAST_COVERAGE,
    TOLERANCE,
    allowance,
    judged,
    measure_statistics,
)
from windyears.validate.split_table import COLUMNS, KEYS, OF_SITES, REAL_YEARS, SplitSample
from windyears.validate.summary import merge, summarise, summarise_history
from windyears.validate.system.comparison import (
    CORRELATION_TOLERANCE,
    measure_correlations,
    measure_net_demand,
    measure_series,
)
from windyears.validate.system.summary import summarise_system, summarise_system_history
from windyears.year import HOURS

# Whole years that each half needs. A judgement: with three, two standard errors cover only 82 %.
LEAST_HALF = 4
# A judgement: against halves of 20 years, their own noise adds 2 % to a difference's error.
SYNTHETIC_YEARS = 250
# Not the study's seed, so that the choice of a model does not change with that.
SEED = 0
_HELD_OUT = "held_out"
# OFF hours are not among the statistics.
_NEVER_OFF = 0.0, np.inf
# A judgement: as many as a sentence will bear.
_MOST_NAMED = 5

# Fits a model to a history, and gives pieces `(year, profile, 8760)` of its synthetic years.
Simulator = Callable[[History], Iterable[np.ndarray]]


def split_sample(
    history: History,
    model: str,
    simulate: Simulator,
    portfolio: Portfolio | None = None,
    most_sites: int | None = None,
) -> SplitSample:
    """Score one model, the real odd years and, with series, the naive rival on the even years.

    One rule judges them all. A model can know no more than the years that it was fitted to, so it
    is allowed what they are, and nothing for the noise of its own years:

        |value - even years' value| <= max(band √(1 + n / m), TOLERANCE |odd years' value|)

    where `band` is two jackknife standard errors of the odd years' value, n is their number and m
    that of the even years. A correlation has CORRELATION_TOLERANCE. A statistic with under
    LEAST_HALF whole years in either half is not judged, and such a profile is not fitted.

    Args:
        history: The whole record.
        model: Its name in the table.
        simulate: Is given the odd years. An InputError from it becomes a note.
        portfolio: The study's, if it has series.
        most_sites: A study of more sites is scored on this many: see `_some_sites`.
    """
    enough = _has_enough_years(history)
    if not enough.any():
        return SplitSample(notes=(_too_short(),))
    names = np.array(history.sites + history.series)
    notes: tuple[str, ...] = () if enough.all() else (_left_out(names[~enough].tolist()),)
    if most_sites and (sites := len(history.sites)) > most_sites:
        kept = _some_sites(enough, sites, most_sites)
        history, enough = with_profiles(history, kept), enough[kept]
        portfolio = portfolio and _of_sites(portfolio, kept[:sites])
        notes += _only_some(len(history.sites), sites, portfolio)
    fitted, held_out = halves(history)
    reference = summarise_real(fitted, portfolio)
    try:
        pieces = (_among_all(one, enough) for one in simulate(with_profiles(fitted, enough)))
        made = summarise_made(pieces, fitted, reference, portfolio)
    except InputError as error:
        note = message(
            "{model} was not scored on held-out years, because its fit to the odd years failed.",
            model=model,
        )
        return SplitSample(notes=(*notes, f"{note} {error.where}: {error.cause.rstrip('.')}."))
    summaries = {model: made, _HELD_OUT: summarise_real(held_out, portfolio, reference)}
    return SplitSample(_scored(_measured(reference, summaries)), notes)


def halves(history: History) -> tuple[History, History]:
    """The odd calendar years, which are fitted, and the even ones, which are held out."""
    is_odd = history.years % 2 == 1
    return with_years(history, is_odd), with_years(history, ~is_odd)


def summarise_real(
    years: History, portfolio: Portfolio | None, measured_by: Bundle | None = None
) -> Bundle:
    """The summary of real years, by their own yardstick or that of the summary `measured_by`."""
    summary = Bundle()
    if years.sites and measured_by is None:
        summary = summarise_history(years, *_NEVER_OFF)
    elif years.sites and measured_by is not None:
        summary = summarise([years.speed], measured_by)
    if portfolio is not None:
        summary.variables |= summarise_system_history(years, portfolio, measured_by).variables
    return summary


def summarise_made(
    pieces: Iterable[np.ndarray], like: History, yardstick: Bundle, portfolio: Portfolio | None
) -> Bundle:
    """The summary of pieces `(year, profile, 8760)`, whose profiles are those of `like`."""

    def parts() -> Iterable[Bundle]:
        for piece in pieces:
            speed, value = np.split(piece, [len(like.sites)], axis=1)
            if like.sites:
                yield summarise([speed], yardstick)
            if portfolio is not None:
                numbers = np.arange(len(piece))
                years = Scenarios(
                    numbers, like.sites, speed, series=like.series, kinds=like.kinds, value=value
                )
                yield summarise_system(years, yardstick, portfolio)

    return merge(parts())


def _measured(reference: Bundle, summaries: Mapping[str, Bundle]) -> pd.DataFrame:
    """Every table's MEASURES in one, with the fitted years in the place of history."""
    tables = {}
    if "site" in reference:
        tables[OF_SITES] = measure_statistics(reference, summaries)
    if "series" in reference:
        tables["series_statistics"] = measure_series(reference, summaries)
        tables["correlations"] = measure_correlations(reference, summaries)
        tables["net_demand"] = measure_net_demand(reference, summaries)
    names = {"site": "profile", "series": "profile", "season": "statistic"}
    blank = dict.fromkeys(("profile", "other_profile", "topic", "unit"), "")
    named = [
        pd.DataFrame(blank | dict(one.rename(columns=names))).assign(table=name)
        for name, one in tables.items()
        if len(one)
    ]
    return pd.concat(named, ignore_index=True)


def _scored(measured: pd.DataFrame) -> pd.DataFrame:
    held = measured[measured.model == _HELD_OUT]
    is_pair = held.table == "correlations"
    allowed = allowance(held, (TOLERANCE * held.history.abs()).mask(is_pair, CORRELATION_TOLERANCE))
    targets = held[KEYS].assign(
        fitted_years=held.years,
        held_out_years=held.made_years,
        history=held.scenarios,
        allowed=allowed.where(np.minimum(held.years, held.made_years) >= LEAST_HALF),
    )
    real = held.assign(model=REAL_YEARS, scenarios=held.history)
    rows = pd.concat([measured[measured.model != _HELD_OUT], real]).drop(columns="history")
    rows = rows.merge(targets, how="left", on=KEYS)
    table = judged(rows, rows.allowed)[COLUMNS]
    return table.assign(ratio=table.ratio.mask(table.table == "correlations"))


def _has_enough_years(history: History) -> np.ndarray:
    """(profile,) whether each half has LEAST_HALF years with LEAST_COVERAGE of their hours."""
    arrays = [history.speed, history.value] if history.series else [history.speed]
    whole = np.hstack([np.isfinite(one).mean(2) >= LEAST_COVERAGE for one in arrays])
    is_odd = history.years % 2 == 1
    return np.minimum(whole[is_odd].sum(0), whole[~is_odd].sum(0)) >= LEAST_HALF


def _some_sites(enough: np.ndarray, sites: int, most: int) -> np.ndarray:
    """(profile,) every series, and at most so many sites, evenly spread among those with `enough`.

    The choice is made before any score is known. If no site has enough years, it is among all.
    """
    able = np.flatnonzero(enough[:sites]) if enough[:sites].any() else np.arange(sites)
    kept = np.arange(len(enough)) >= sites
    kept[able[np.linspace(0, len(able) - 1, most).round().astype(int)]] = True
    return kept


def _of_sites(portfolio: Portfolio, kept: np.ndarray) -> Portfolio:
    """The system in which the sites that `kept(site)` marks have the capacity of all sites."""
    of_sites, of_series = np.split(portfolio.capacities, [len(kept)])
    scaled = of_sites[kept] * of_sites.sum() / (of_sites[kept].sum() or 1)
    return replace(
        portfolio,
        sites=tuple(compress(portfolio.sites, kept)),
        capacities=np.concatenate([scaled, of_series]),
        curves=portfolio.curves[kept],
    )


def _among_all(piece: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """A piece of the `kept` profiles, with gaps in the places of the others."""
    if kept.all():
        return piece
    full = np.full((len(piece), len(kept), HOURS), np.nan, np.float32)
    full[:, kept] = piece
    return full


def _only_some(count: int, sites: int, portfolio: Portfolio | None) -> tuple[str, ...]:
    scored = message(
        "This test takes {count:d} of the {sites:d} sites, evenly spread through the study's "
        "list, as if there were no others (`report.split_sample_sites`).",
        count=count,
        sites=sites,
    )
    scaled = N_("In its net demand, those sites are scaled up to the capacity of all.")
    return (scored, scaled) if portfolio else (scored,)


def _too_short() -> str:
    return message(
        "The record is too short to hold years out: that takes {least_half} odd and "
        "{least_half} even years with {least_coverage:.0%} of their hours.",
        least_half=LEAST_HALF,
        least_coverage=LEAST_COVERAGE,
    )


def _left_out(names: list[str]) -> str:
    listed = ", ".join(names[:_MOST_NAMED] + ["…"] * (len(names) > _MOST_NAMED))
    return message(
        "Records with under {least_half} whole odd years or {least_half} whole even ones "
        "are scored in-sample only, and so is whatever depends on them: {listed}.",
        least_half=LEAST_HALF,
        listed=listed,
    )
