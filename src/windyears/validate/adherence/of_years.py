"""The adherence of an hourly model, from the monthly means in its summary."""

import numpy as np
import pandas as pd

from windyears.config.adherence import Adherence
from windyears.stats.month_means import chain_years, month_means
from windyears.store.bundle import Bundle
from windyears.store.monthly import MonthlySeries
from windyears.store.years import History
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.suite import run_tests
from windyears.validate.pairs import pairs_to_check
from windyears.validate.wind_statistics import daily_means

# All that is needed of a summary: the sites' means and then the series', of those that it has.
MONTHLY_MEANS = ("monthly_mean", "series_monthly_mean")


def adherence_of_years(
    history: History,
    summary: Bundle,
    settings: Adherence,
    consecutive_years: int,
    all_pairs: bool = False,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The tables of `adherence.csv` and `verdict.csv`.

    Args:
        history: The record that the model was fitted to.
        summary: The model's MONTHLY_MEANS.
        settings: Of the tests.
        consecutive_years: How many of the summary's years run on from one another.
        all_pairs: Whether to test every pair of profiles, however many there are.
    """
    names, profiles = history.sites + history.series, history.profiles
    observed = np.array([month_means(year, settings.min_coverage) for year in profiles])
    made = np.concatenate([summary[name] for name in MONTHLY_MEANS if name in summary], axis=1)
    record = MonthlySeries(names, chain_years(observed, len(observed)))
    scenarios = MonthlySeries(names, chain_years(made, consecutive_years))
    pairs = None if all_pairs else pairs_to_check(daily_means(profiles))
    kinds = zip(history.series, history.kinds, strict=True)
    demands = [name for name, kind in kinds if kind == "demand"]
    return (
        run_tests(record, scenarios, settings, pairs=pairs),
        rank_history(record, scenarios, settings.significance, demands, pairs),
    )
