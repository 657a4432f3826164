"""What a study with series adds to its summaries. They merge as those of the sites do.

Arrays of each series begin with SERIES, and those of net demand with NET. History's summary also
holds those of the naive rival, which begin with RIVAL.
"""

import numpy as np

from windyears.power.portfolio import Portfolio
from windyears.stats.samples import mean_present, quantiles_present, sd_present
from windyears.stats.smoothing import in_windows
from windyears.store.bundle import Bundle
from windyears.store.years import History, Scenarios
from windyears.validate.pairs import pairs_to_check
from windyears.validate.summary import YEARS_AT_ONCE, merge
from windyears.validate.system.correlations import (
    observed_correlations,
    profile_pairs,
    season_sums,
    sums_paired_at_random,
)
from windyears.validate.system.net_demand import (
    KINDS,
    NET_STATISTICS,
    OVERBUILD,
    Week,
    balance_of,
    hardest_week,
    mean_balance,
    net_statistics,
    paired_at_random,
)
from windyears.validate.system.series_statistics import series_statistics
from windyears.validate.wind_statistics import LULL_LEVEL, daily_means

SERIES, NET, RIVAL = "series_", "net_", "rival_"
SYSTEM_YARDSTICK = ("usual_day", "anomaly_sd", "lull_level", "mean_balance", "checked_pairs")
# A judgement: wide enough to average out the weather of a few years, and three whole weeks, so
# that weekdays leave no mark on the usual demand.
USUAL_DAYS = 21
# Judgements: enough that the rival's own noise is small beside history's. Its seed is not the
# study's, so that history's summary does not change with that.
_RIVAL_YEARS, _RIVAL_SEED = 200, 0
_OWN_UNITS = "as the profile: m s-1, capacity factor or MW"
_LAST_DIMENSION = {"monthly_mean": " month", "spells": " spell", "duration": " exceeded"}
_SUMS = "pair season sum first second"


def summarise_system_history(
    history: History,
    portfolio: Portfolio,
    measured_by: Bundle | None = None,
    all_pairs: bool = False,
) -> Bundle:
    """History's summary of a study with series, its rival, and the SYSTEM_YARDSTICK.

    The yardstick is each profile's `usual_day`, its mean over the USUAL_DAYS around each day of
    the year, and its `anomaly_sd` about that; each series' `lull_level`; and `mean_balance`, the
    mean MW of each of KINDS. A study without a demand gets a flat one, equal to the mean output.
    If only some pairs of profiles are checked, which `all_pairs` forbids, it lists `checked_pairs`.
    With `measured_by`, the summary of other years, the yardstick is theirs.
    """
    daily = np.concatenate([daily_means(history.speed), daily_means(history.value)], axis=1)
    # A year at a time, because with many sites a copy of history is large.
    balance = np.concatenate(
        [
            balance_of(np.concatenate(year)[None], portfolio)
            for year in zip(history.speed, history.value, strict=True)
        ]
    )
    if measured_by is None:
        yardstick = _yardstick(history, daily, portfolio)
        if (
            not all_pairs
            and (some := pairs_to_check(daily, _pairs(history, yardstick))) is not None
        ):
            yardstick.add("checked_pairs", "pair first", some)
    else:
        yardstick = Bundle(
            {name: measured_by.variables[name] for name in SYSTEM_YARDSTICK if name in measured_by}
        )
    balance = _with_demand(balance, yardstick, portfolio)
    summary = merge([_summarise_series(history.value, yardstick), yardstick])
    summary.add("year", "scenario", history.years)
    summary.add("series", "series", history.series)
    summary.add("kind", "series", history.kinds)
    rng = np.random.default_rng(_RIVAL_SEED)

    if len(pairs := _pairs(history, yardstick)):
        anomaly, rounds = _standard(daily, yardstick), -(-_RIVAL_YEARS // len(daily))
        summary.add("pair_names", "pair first", np.array(history.sites + history.series)[pairs])
        for name, values in observed_correlations(anomaly, pairs).items():
            summary.add(f"season_{name}", "pair season", values)
        summary.add(
            RIVAL + "season_sums", _SUMS, sums_paired_at_random(anomaly, pairs, rounds, rng)
        )
    if portfolio.plants:
        _add_net(summary, balance, yardstick)
        held = {*portfolio.plant_kinds, *portfolio.kinds}
        varying = [place for place, kind in enumerate(KINDS) if kind in held]
        if (rival := paired_at_random(balance, varying, _RIVAL_YEARS, rng)) is not None:
            _add_net(summary, rival, yardstick, RIVAL)
    if week := hardest_week(balance, history.years):
        summary.add("week", "part week_hour", week.balance, "MW")
        summary.add("week_start", "year_and_day", [week.year, week.first_day])
    return summary


def summarise_system(piece: Scenarios, yardstick: Bundle, portfolio: Portfolio) -> Bundle:
    """Summarise scenarios against history's SYSTEM_YARDSTICK.

    Returns:
        For each year, `series_statistics` and, if the study has a plant, `net_statistics`; and if
        it has two profiles, `season_sums`.
    """
    parts, profiles = [], piece.profiles
    pairs = _pairs(piece, yardstick)
    for first in range(0, len(profiles), YEARS_AT_ONCE):
        years = profiles[first : first + YEARS_AT_ONCE]
        parts.append(part := _summarise_series(years[:, len(piece.sites) :], yardstick))
        if len(pairs):
            anomaly = _standard(daily_means(years), yardstick)
            part.add("season_sums", _SUMS, season_sums(anomaly, pairs))
        if portfolio.plants:
            balance = _with_demand(balance_of(years, portfolio), yardstick, portfolio)
            _add_net(part, balance, yardstick)
    return merge(parts)


def sample_weeks(history: Bundle, piece: Scenarios, portfolio: Portfolio) -> dict[str, Week]:
    """The `hardest_week` of a `real` year, if history has one, and of the first `synthetic` one."""
    weeks = {}
    if "week" in history:
        year, day = history["week_start"].tolist()
        weeks["real"] = Week(year, day, history["week"])
    balance = _with_demand(balance_of(piece.profiles[:1], portfolio), history, portfolio)
    if week := hardest_week(balance, piece.numbers):
        weeks["synthetic"] = week
    return weeks


def _yardstick(history: History, daily: np.ndarray, portfolio: Portfolio) -> Bundle:
    by_profile = daily.swapaxes(0, 1)
    usual = np.array([mean_present(in_windows(one, USUAL_DAYS)) for one in by_profile], np.float32)
    spread = sd_present((by_profile - usual[:, None]).reshape(len(usual), -1))
    hours = history.value.swapaxes(0, 1).reshape(len(history.series), -1)
    yardstick = Bundle()
    yardstick.add("usual_day", "profile day", usual, _OWN_UNITS)
    yardstick.add("anomaly_sd", "profile", np.where(spread > 0, spread, 1), _OWN_UNITS)
    yardstick.add("lull_level", "series", quantiles_present(hours, [LULL_LEVEL])[0], _OWN_UNITS)
    yardstick.add("mean_balance", "part", mean_balance(history, portfolio), "MW")
    return yardstick


def _pairs(years: History | Scenarios, yardstick: Bundle) -> np.ndarray:
    if "checked_pairs" in yardstick:
        return yardstick["checked_pairs"]
    return profile_pairs(len(years.sites), len(years.series))


def _standard(daily: np.ndarray, yardstick: Bundle) -> np.ndarray:
    return (daily - yardstick["usual_day"]) / yardstick["anomaly_sd"][:, None]


def _with_demand(balance: np.ndarray, yardstick: Bundle, portfolio: Portfolio) -> np.ndarray:
    if not portfolio.has_demand:
        balance[:, 2] = yardstick["mean_balance"][2]
    return balance


def _summarise_series(value: np.ndarray, yardstick: Bundle) -> Bundle:
    usual_days = yardstick["usual_day"][-value.shape[1] :]
    yearly = [
        series_statistics(np.ascontiguousarray(one), usual, level)
        for one, usual, level in zip(
            value.swapaxes(0, 1), usual_days, yardstick["lull_level"], strict=True
        )
    ]
    summary = Bundle()
    for name in yearly[0]:
        values = np.stack([one[name] for one in yearly], axis=1, dtype=np.float32)
        unit = {"coverage": "1", "longest_lull": "h", "producing_hours": "h"}.get(name, _OWN_UNITS)
        summary.add(SERIES + name, "scenario series" + _LAST_DIMENSION.get(name, ""), values, unit)
    return summary


def _add_net(summary: Bundle, balance: np.ndarray, yardstick: Bundle, prefix: str = "") -> None:
    wind, solar, demand = yardstick["mean_balance"]
    can_grow = wind + solar > 0
    found = net_statistics(balance, OVERBUILD * demand / (wind + solar) if can_grow else 1)
    if not can_grow:
        found["storage"][:] = np.nan
    units = {name: one.unit for name, one in NET_STATISTICS.items()} | {"coverage": "1"}
    for name, values in found.items():
        dims = prefix + "scenario" + _LAST_DIMENSION.get(name, "")
        summary.add(prefix + NET + name, dims, values.astype(np.float32), units.get(name, "MW"))
