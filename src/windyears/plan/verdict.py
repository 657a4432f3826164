"""Judging what plans.csv and adequacy.csv hold."""

import math

import pandas as pd

from windyears.language import N_

# A judgement: a long store runs empty in a few years of a hundred, and fewer years show too few.
_ENOUGH_TEST_YEARS = 500
# Portaria MME 59/2020: the metrics that stand for Brazil's supply criteria, and the limit of each.
CRITERIA, LIMIT_PERCENT = ("cvar1_energy_percent", "cvar5_peak_percent", "lolp_peaks_percent"), 5
BEYOND = N_("beyond")


def extra_cost_bound(rows: pd.DataFrame) -> pd.Series:
    """Each extra cost in %, plus two standard errors: a lucky design can cost under nothing."""
    return rows["extra_cost_percent"] + 2 * rows["standard_error"].fillna(0)


def tested_on_few_years(table: pd.DataFrame) -> bool:
    """Whether plans other than `backup` met too few years to meet their droughts."""
    return table["plan"].nunique() > 1 and table["test_years"].max() < _ENOUGH_TEST_YEARS


def sufficient_size(row: pd.Series, table: pd.DataFrame) -> int | None:
    """The least larger size that serves `row`'s plan with every model that has a set of it."""
    alike = (table["plan"] == row["plan"]) & (table["method"] == row["method"])
    larger = table[alike & (table["size"] > row["size"])]
    own = set(larger.loc[larger["model"] == row["model"], "size"])
    serves = larger.groupby("size")["serves"].all()
    return min(own & set(serves.index[serves]), default=None)


def against_limit(percent: float, standard_error: float) -> str | None:
    """How an estimate stands to `LIMIT_PERCENT`, allowing two standard errors. None if unknown."""
    if math.isnan(percent + standard_error):
        return None
    if abs(percent - LIMIT_PERCENT) < 2 * standard_error:
        return N_("too close to tell")
    return N_("within") if percent <= LIMIT_PERCENT else BEYOND


def failed_criteria(metrics: pd.DataFrame) -> list[str]:
    """Those of `CRITERIA` that are beyond the limit, in a table that is indexed by metric."""
    return [
        name
        for name in CRITERIA
        if against_limit(metrics.value[name], metrics.standard_error[name]) == BEYOND
    ]
