"""The tables that set the series, their correlations and net demand beside history's."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from windyears.store.bundle import Bundle
from windyears.validate.comparison import (
    MEASURES,
    allowance,
    judged,
    measure,
    with_few_gaps,
    with_verdicts,
)
from windyears.validate.system.correlations import SEASONS, season_correlations
from windyears.validate.system.net_demand import NET_STATISTICS
from windyears.validate.system.series_statistics import (
    OWN_UNIT,
    SERIES_SPREADS,
    SERIES_STATISTICS,
    UNITS,
)
from windyears.validate.system.summary import NET, RIVAL, SERIES

# The naive rival's name in the column `model`: history's own profiles, with years paired at random.
RANDOM_PAIRING = "random_pairing"
# A judgement: a correlation that is out by less is no fault. Between two profiles of equal spread
# and little correlation, it moves the sd of their sum by 1.5 %.
CORRELATION_TOLERANCE = 0.03
_CORRELATION_COLUMNS = (
    *("profile", "other_profile", "season", "model"),
    *("years", "history", "band", "scenarios", "made_years"),
)


def compare_series(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """`series_statistics.csv`: each series' statistics, judged as in `compare_statistics`."""
    return with_verdicts(measure_series(history, models))


def measure_series(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The rows of `compare_series` with their MEASURES, not yet judged."""

    def years(summary: Bundle, name: str, index: int) -> np.ndarray:
        return with_few_gaps(*(summary[SERIES + one][:, index] for one in (name, "coverage")))

    rows = []
    for index, (series, kind) in enumerate(zip(history["series"], history["kind"], strict=True)):
        for is_spread, statistics in ((False, SERIES_STATISTICS[kind]), (True, SERIES_SPREADS)):
            for name, one in statistics.items():
                unit = UNITS[kind] if one.unit == OWN_UNIT else one.unit
                for model, summary in models.items():
                    both = years(history, name, index), years(summary, name, index)
                    labels = series, kind, one.label, one.topic, unit, model
                    rows.append((*labels, *measure(*both, is_spread)))
    columns = ["series", "kind", "statistic", "topic", "unit", "model", *MEASURES]
    return pd.DataFrame(rows, columns=columns)


def net_years(history: Bundle, models: Mapping[str, Bundle], name: str) -> dict[str, np.ndarray]:
    """(year, ...) a yearly array of net demand: in `history`, each model and then the rival."""
    sources = {model: (one, NET) for model, one in {"history": history, **models}.items()}
    if RIVAL + NET + name in history:
        sources[RANDOM_PAIRING] = history, RIVAL + NET
    return {
        model: with_few_gaps(summary[prefix + name], summary[prefix + "coverage"])
        for model, (summary, prefix) in sources.items()
    }


def compare_net_demand(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """`net_demand.csv`, judged as in `compare_statistics`. A study without a plant has no row."""
    return with_verdicts(measure_net_demand(history, models))


def measure_net_demand(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The rows of `compare_net_demand` with their MEASURES, not yet judged."""
    rows = []
    for name, one in NET_STATISTICS.items() if NET + "coverage" in history else ():
        years = net_years(history, models, name)
        observed = years.pop("history")
        for model, made in years.items():
            rows.append((one.label, one.topic, one.unit, model, *measure(observed, made)))
    table = pd.DataFrame(rows, columns=["statistic", "topic", "unit", "model", *MEASURES])
    return table.astype(dict.fromkeys(MEASURES, float))


def compare_correlations(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """`correlations.csv`: a row for each model and the rival, pair of profiles and season.

    A correlation matches if |scenarios - history| <= max(band √(1 + n / m), CORRELATION_TOLERANCE),
    with n the `years` that the pair shares and m the model's years.
    """
    table = measure_correlations(history, models)
    return judged(table, allowance(table, CORRELATION_TOLERANCE)).drop(
        columns=["made_years", "ratio"]
    )


def measure_correlations(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The rows of `compare_correlations` with their MEASURES, not yet judged."""
    if "pair_names" not in history:
        return pd.DataFrame(columns=_CORRELATION_COLUMNS).astype(dict.fromkeys(MEASURES, float))
    first, second = np.repeat(history["pair_names"], len(SEASONS), axis=0).T
    years, observed, band = (
        history[f"season_{name}"].ravel() for name in ("years", "correlation", "band")
    )
    sources = {model: _correlations(summary) for model, summary in models.items()}
    sources[RANDOM_PAIRING] = season_correlations(history[RIVAL + "season_sums"]).ravel(), np.inf
    tables = []
    for model, made in sources.items():
        values = first, second, np.resize(SEASONS, len(first)), model, years, observed, band, *made
        tables.append(pd.DataFrame(dict(zip(_CORRELATION_COLUMNS, values, strict=True))))
    return pd.concat(tables, ignore_index=True)


def _correlations(summary: Bundle) -> tuple[np.ndarray, np.ndarray | float]:
    """Each pair's r in each season, and the years behind it, which differ among real years."""
    if "season_years" in summary:
        return summary["season_correlation"].ravel(), summary["season_years"].ravel()
    return season_correlations(summary["season_sums"]).ravel(), len(summary[SERIES + "mean"])
