"""The monthly outlook of each series: Holt-Winters, its errors, and how its rivals did."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.config.forecast import HoltWinters
from windyears.errors import InputError
from windyears.forecast.monthly.holt_winters import error_scores
from windyears.forecast.monthly.means import MonthlyMeans
from windyears.forecast.monthly.rivals import (
    FEWEST_MEASURED,
    FEWEST_MONTHS,
    RIVALS,
    Forecasts,
    fill_months,
    forecast_all,
    is_enough,
    rolling_origins,
)
from windyears.language import message

METHODS = ("holt_winters", *RIVALS)
TABLES = ("forecast", "fitted", "coefficients", "errors", "comparison", "comparison_by_lead")
_SCORES = ["mae", "rmse", "mape_percent"]


@dataclass(frozen=True)
class Outlook:
    """One series from its first to its last measured month, and each of `TABLES` for it."""

    name: str
    means: MonthlyMeans
    tables: dict[str, pd.DataFrame]

    @property
    def forecast_errors(self) -> pd.Series:
        """By method, the MAE from rolling origins; empty if the record allows no comparison."""
        return self.tables["comparison"].set_index("method")["mae"]

    @property
    def best(self) -> str | None:
        """The method of least MAE from rolling origins; None if the record allows no comparison."""
        scores = self.tables["comparison"]
        return next(iter(scores["method"][scores["best"]]), None)


def outlooks(
    series: Mapping[str, MonthlyMeans], settings: HoltWinters
) -> tuple[list[Outlook], list[str]]:
    """Forecast each series, and test the methods on its own past.

    Returns:
        The outlook of each series that is long enough, and warnings of gaps and of series left out.
    """
    made, warnings, short = [], [], []
    for name, whole in series.items():
        means = whole.trimmed()
        warnings += whole.warnings
        measured, span = int(np.isfinite(means.values).sum()), len(means.values)
        if not is_enough(means.values):
            short.append((name, measured, span))
            continue
        made.append(Outlook(name, means, _tables(means, settings)))
        if measured < span:
            warnings.append(
                message(
                    "{name}: {missing} of {span} months are missing. Each is filled from "
                    "its calendar mean and its neighbours, and left out of every error.",
                    name=name,
                    missing=span - measured,
                    span=span,
                )
            )
    need = (
        f"Holt-Winters needs two years ({FEWEST_MONTHS} months), with {FEWEST_MEASURED} months "
        "measured and no season absent"
    )
    if not made:
        cause = "{} has {} usable months in a span of {}".format(*short[0])
        raise InputError("holt_winters", cause, f"{need}: give a longer record")
    return made, warnings + [
        message(
            "{name} has {measured} usable months in a span of {span}, so it is left out. "
            "Holt-Winters needs two years ({fewest_months} months), with {fewest_measured} months "
            "measured and no season absent.",
            name=name,
            measured=measured,
            span=span,
            fewest_months=FEWEST_MONTHS,
            fewest_measured=FEWEST_MEASURED,
        )
        for name, measured, span in short
    ]


def joined_table(made: list[Outlook], name: str) -> pd.DataFrame:
    """One of `TABLES` for all series, which its first column names."""
    tables = pd.concat({one.name: one.tables[name] for one in made}, names=["series"])
    return tables.reset_index("series").reset_index(drop=True)


def _tables(means: MonthlyMeans, settings: HoltWinters) -> dict[str, pd.DataFrame]:
    values, horizon = means.values, settings.horizon_months
    final = forecast_all(values, horizon, settings.interval)
    smoothed, state = final.smoothed, final.smoothed.state
    months = (means.start + np.arange(len(values) + horizon)).astype(str).tolist()
    coefficients = {"alpha": smoothed.alpha, "beta": smoothed.beta, "gamma": smoothed.gamma}
    coefficients |= {"a": state.level, "b": state.trend}
    coefficients |= {f"s{index}": one for index, one in enumerate(state.seasons, 1)}
    ahead = {
        "month": months[len(values) :],
        "lead_months": range(1, horizon + 1),
        "forecast": final.by_method["holt_winters"],
        "lower": final.lower,
        "upper": final.upper,
        **{name: final.by_method[name] for name in RIVALS},
    }
    past = {
        "month": months[: len(values)],
        "observed": values,
        "filled": np.where(np.isnan(values), fill_months(values), np.nan),
        "fitted": smoothed.fitted,
        "residual": values - smoothed.fitted,
    }
    counts = {"months": len(values), "missing_months": int(np.isnan(values).sum())}
    return {
        "forecast": pd.DataFrame(ahead),
        "fitted": pd.DataFrame(past),
        "coefficients": pd.DataFrame(coefficients.items(), columns=["coefficient", "value"]),
        "errors": pd.DataFrame(counts | error_scores(values, smoothed.fitted), index=[0]),
        **_comparison(*rolling_origins(values, horizon, settings.interval, settings.origins)),
    }


def _comparison(outcome: np.ndarray, made: list[Forecasts]) -> dict[str, pd.DataFrame]:
    """Each method's errors against `outcome(origin, lead)`; no rows if there is no origin."""
    held = np.isfinite(outcome)
    said = {name: np.array([one.by_method[name] for one in made]) for name in METHODS if made}
    overall = pd.DataFrame(
        [(name, *error_scores(outcome, one).values()) for name, one in said.items()],
        columns=["method", *_SCORES],
    )
    by_lead = pd.DataFrame(
        [
            (name, lead + 1, *error_scores(outcome[:, lead], one[:, lead]).values())
            for name, one in said.items()
            for lead in np.flatnonzero(held.any(0))
        ],
        columns=["method", "lead_months", *_SCORES],
    )
    overall = overall.assign(best=False, origins=len(made), coverage_percent=np.nan)
    if made:
        overall.loc[np.argmin(overall["mae"].to_numpy()), "best"] = True
        lower, upper = np.array([(one.lower, one.upper) for one in made]).swapaxes(0, 1)
        inside = (lower <= outcome) & (outcome <= upper)
        # Only Holt-Winters, the first, has an interval.
        overall.loc[0, "coverage_percent"] = 100 * inside[held].mean()
    return {"comparison": overall, "comparison_by_lead": by_lead}
