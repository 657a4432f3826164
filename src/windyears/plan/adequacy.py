"""A given system's reliability in the scenarios and in history, as the tables of `adequacy`."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.language import N_, message
from windyears.plan.credit import capacity_credit
from windyears.plan.losses import Losses, find_losses
from windyears.plan.trials import Trials
from windyears.stats.estimates import UNKNOWN, Estimate, sample_mean, tail_mean
from windyears.year import HOURS

# The tails of Brazil's supply criteria (Portaria MME 59/2020): of years, and of each month.
ENERGY_TAIL, POWER_TAIL = 0.01, 0.05
# Judgements. With losses in fewer independent years than this, a standard error is itself rough.
FEW_LOSSES = 30
_RESAMPLES = 2000
_CONFIDENCE = 0.95
_KINDS = ("wind", "solar")


@dataclass(frozen=True)
class AdequacyTables:
    """docs/adequacy.md gives their columns."""

    metrics: pd.DataFrame
    months: pd.DataFrame
    hours: pd.DataFrame
    years: pd.DataFrame


def assess(generated: Trials, history: Trials) -> AdequacyTables:
    """Run the system through both. History may have no years."""
    losses = find_losses(generated)
    past = find_losses(history) if len(history) else None
    values = _metrics(generated, losses)
    past_values = _metrics(history, past) if past else {"years": Estimate(0, np.nan)}
    ranges = _ranges(generated, losses, len(history.years))
    rows = [
        (name, *one, *past_values.get(name, UNKNOWN), *ranges.get(name, (np.nan, np.nan)))
        for name, one in values.items()
    ]
    columns = ["metric", "value", "standard_error", "history", "history_standard_error"]
    metrics = pd.DataFrame(rows, columns=[*columns, "history_low", "history_high"])
    metrics["note"] = [_note(name, one, generated, losses) for name, one in values.items()]
    hours = pd.DataFrame(
        {
            "month": np.repeat(np.arange(1, 13), 24),
            "hour": np.tile(np.arange(24), 12),
            "lole_hours": losses.hours_by_time.ravel(),
            "eue_mwh": losses.energy_by_time.ravel(),
            "history_lole_hours": past.hours_by_time.ravel() if past else np.nan,
            "history_eue_mwh": past.energy_by_time.ravel() if past else np.nan,
        }
    )
    names = {"hours": "lost_hours", "energy": "unserved_mwh", "deepest": "deepest_mw"}
    years = {"scenario": generated.years} | {new: losses.yearly[old] for old, new in names.items()}
    return AdequacyTables(metrics, _months(generated, losses), hours, pd.DataFrame(years))


def _yearly_values(losses: Losses) -> dict[str, np.ndarray]:
    """(trial,) for each metric that is a plain mean."""
    yearly = losses.yearly
    values = {
        "lole_hours": yearly["hours"],
        "lole_days": yearly["days"],
        "loss_events": yearly["events"],
        "eue_mwh": yearly["energy"],
        "eue_percent": 100 * yearly["energy"] / yearly["demand"].mean(),
        "lolp_hours_percent": 100 * yearly["hours"] / HOURS,
        "lolp_peaks_percent": 100 * (losses.at_peak > 0).mean(1),
        "lolp_months_percent": 100 * (losses.at_worst > 0).mean(1),
        "lolp_years_percent": 100.0 * (yearly["hours"] > 0),
    }
    if "reversed" in yearly:
        values["eue_stores_reversed_mwh"] = yearly["reversed"]
    return values


def _metrics(trials: Trials, losses: Losses) -> dict[str, Estimate]:
    energy = losses.yearly["energy"]
    found = {name: sample_mean(one, trials.cluster) for name, one in _yearly_values(losses).items()}
    found["cvar1_energy_percent"] = _cvar(energy / losses.yearly["demand"], ENERGY_TAIL, trials)
    for name, depths in _power_depths(losses).items():
        months = [_cvar(month, POWER_TAIL, trials) for month in depths.T]
        found[name] = max(months, key=lambda one: one.value)
    for kind in _KINDS:
        if capacity := trials.system.capacity_of(kind):
            credit = capacity_credit(trials, kind, losses)
            found[f"{kind}_credit_mw"] = credit
            found[f"{kind}_credit_percent"] = credit.times(100 / capacity)
    found["mean_demand_mw"] = sample_mean(losses.yearly["demand"] / HOURS, trials.cluster)
    found["years"] = Estimate(len(trials.years), np.nan)
    return found


def _power_depths(losses: Losses) -> dict[str, np.ndarray]:
    return {"cvar5_peak_percent": losses.at_peak, "cvar5_worst_hour_percent": losses.at_worst}


def _cvar(shares: np.ndarray, tail: float, trials: Trials) -> Estimate:
    """In percent. A tail must hold a whole year of weather, however many outages are drawn."""
    if len(trials.years) < math.ceil(1 / tail):
        return UNKNOWN
    return tail_mean(shares, tail, trials.cluster).times(100)


def _months(trials: Trials, losses: Losses) -> pd.DataFrame:
    table = pd.DataFrame({"month": np.arange(1, 13)})
    table["lole_hours"] = losses.hours_by_time.sum(1)
    table["eue_mwh"] = losses.energy_by_time.sum(1)
    table["lolp_peaks_percent"] = 100 * (losses.at_peak > 0).mean(0)
    table["lolp_months_percent"] = 100 * (losses.at_worst > 0).mean(0)
    for name, depths in _power_depths(losses).items():
        months = [_cvar(month, POWER_TAIL, trials) for month in depths.T]
        table[[name, f"{name}_standard_error"]] = np.array(months)
    return table


def _ranges(trials: Trials, losses: Losses, years: int) -> dict[str, tuple[float, float]]:
    """Where each plain mean lies in 95 % of records of that many `years`, drawn from the scenarios.

    This judges history better than its own standard error, which is 0 if it met no rare loss.
    """
    series = len(trials) // trials.cluster
    if not years or series < 2:
        return {}
    shape = (_RESAMPLES, math.ceil(years / trials.cluster), 1)
    rng = np.random.default_rng(trials.seed)
    firsts = trials.cluster * rng.integers(series, size=shape)
    records = (firsts + np.arange(trials.cluster)).reshape(_RESAMPLES, -1)[:, :years]
    ends, ranges = ((1 - _CONFIDENCE) / 2, (1 + _CONFIDENCE) / 2), {}
    for name, values in _yearly_values(losses).items():
        # The scenarios' own mean is unsure too, which matters when they are few.
        doubt = rng.normal(0, sample_mean(values, trials.cluster).standard_error, _RESAMPLES)
        most = 100 if name.endswith("percent") else np.inf
        low, high = np.quantile(values[records].mean(1) + doubt, ends).clip(0, most)
        ranges[name] = low, high
    return ranges


def _note(name: str, estimate: Estimate, trials: Trials, losses: Losses) -> str:
    """Why a value is missing, or what it must not be taken for."""
    hours = losses.yearly["hours"]
    with_loss = hours.reshape(-1, trials.cluster).max(1) > 0
    if name in ("years", "mean_demand_mw", "eue_stores_reversed_mwh"):
        return ""
    if name.startswith("cvar") and math.isnan(estimate.value):
        tail = ENERGY_TAIL if "energy" in name else POWER_TAIL
        return message("This tail needs at least {tail:.0f} scenarios.", tail=1 / tail)
    if not with_loss.any():
        if "credit" in name:
            return N_("No load is lost, so there is no level of risk at which to measure a credit.")
        # The chance at which so many would all be free of loss one time in twenty.
        bound = 1 - (1 - _CONFIDENCE) ** (1 / len(with_loss))
        return message(
            "No load is lost in {count:,} years. With 95 % confidence, the chance of a "
            "year with loss is under {bound:.3g} %.",
            count=len(trials),
            bound=100 * bound,
        )
    if "credit" in name and hours.min() == HOURS:
        return N_("Load is lost in every hour, so the credit is only the mean output.")
    if len(with_loss) == 1:
        return N_("One year, or one series of years, gives no standard error.")
    if with_loss.sum() < FEW_LOSSES:
        count, total = with_loss.sum(), len(with_loss)
        if trials.cluster == 1:
            return message(
                "Load is lost in only {count} of {total:,} years, so the standard error is "
                "itself rough.",
                count=count,
                total=total,
            )
        return message(
            "Load is lost in only {count} of {total:,} series of years, so the standard error "
            "is itself rough.",
            count=count,
            total=total,
        )
    return ""
