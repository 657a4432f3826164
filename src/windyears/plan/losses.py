"""What each trial of a given system loses, and when."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from windyears.plan.trials import Balance, LostDays, Trials, on_days
from windyears.year import DAYS, HOURS, MONTH_DAYS, MONTH_OF_DAY, MONTH_START


@dataclass(frozen=True)
class Losses:
    """Some thirty numbers for each trial, which is all that is kept of its hours.

    Attributes:
        yearly: Each (trial,): `hours`, `days` and `events` with loss, the unserved `energy` and the
            `demand` in MWh, and the `deepest` hour in MW. With several stores also `reversed`, the
            unserved energy when they act in the opposite order.
        at_peak: (trial, month) the share of demand unserved in the hour of highest net demand. Of
            hours that tie for it, as calm ones do under a flat demand, the worst counts.
        at_worst: (trial, month) the highest share of demand unserved in any hour.
        hours_by_time, energy_by_time: (month, hour of day) the hours and MWh lost in a mean year.
    """

    yearly: dict[str, np.ndarray]
    at_peak: np.ndarray
    at_worst: np.ndarray
    hours_by_time: np.ndarray
    energy_by_time: np.ndarray

    @property
    def mean_demand(self) -> float:
        """In MW."""
        return float(self.yearly["demand"].mean()) / HOURS


def find_losses(trials: Trials) -> Losses:
    """Run every trial once."""
    count, stores = len(trials), trials.stores
    yearly: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(count))
    at_peak, at_worst = np.zeros((2, count, len(MONTH_DAYS)), np.float32)
    by_time = np.zeros((2, len(MONTH_DAYS), 24))
    for balance in trials.balances():
        own, short = balance.trials, balance.lost(stores)
        for name, values in _totals(balance, short).items():
            yearly[name][own] = values
        if len(stores) > 1:
            other = balance.lost(stores[::-1])
            yearly["reversed"][own] = balance.per_year(other.rows, other.lost)
        if short.lost.any():
            at_peak[own], at_worst[own] = _depths(balance, short)
            by_time += _by_time(balance, short) / count
    return Losses(dict(yearly), at_peak, at_worst, *by_time)


def _totals(balance: Balance, short: LostDays) -> dict[str, np.ndarray]:
    count, rows, failing = len(balance.trials), short.rows, short.lost > 0
    hours = balance.per_year(rows, failing)
    # The year is a loop, so an event may run over New Year, and one that never ends never begins.
    at_midnight = np.zeros((count, DAYS), bool)
    at_midnight[rows, short.days] = failing[-1]
    before = np.vstack([at_midnight[rows, short.days - 1], failing[:-1]])
    endless = np.bincount(rows, failing.all(0), count) == DAYS
    deepest = np.zeros(count, np.float32)
    np.maximum.at(deepest, rows, short.lost.max(0))
    demand = (balance.demand * balance.known).sum(0, dtype=float).sum(1)
    return {
        "demand": demand / balance.coverage,
        "hours": hours,
        "days": np.bincount(rows, failing.any(0), count) / balance.known.any(0).mean(1),
        "events": balance.per_year(rows, failing & ~before) + endless,
        "energy": balance.per_year(rows, short.lost),
        "deepest": deepest,
    }


def _depths(balance: Balance, short: LostDays) -> np.ndarray:
    """(2, trial, month) `at_peak` and `at_worst`."""
    lost, at = short.lost, (short.rows, MONTH_OF_DAY[short.days])
    depth = np.divide(lost, short.demand, out=np.zeros_like(lost), where=lost > 0)
    net = balance.net_demand()
    if not balance.known.all():
        net = np.where(balance.known, net, -np.inf)
    found = np.zeros((2, len(balance.trials), len(MONTH_DAYS)), np.float32)
    peaks = np.broadcast_to(np.maximum.reduceat(net.max(0), MONTH_START[:-1], 1), found[0].shape)
    is_peak = on_days(net, short.rows, short.days) == peaks[at]
    for most, hourly in zip(found, (depth * is_peak, depth), strict=True):
        np.maximum.at(most, at, hourly.max(0))
    return found


def _by_time(balance: Balance, short: LostDays) -> np.ndarray:
    """(2, month, hour of day) the hours and MWh that these trials lose together."""
    scale = 1 / np.broadcast_to(balance.coverage, len(balance.trials))[short.rows]
    months = MONTH_OF_DAY[short.days]
    sums = [
        [np.bincount(months, scale * hour, len(MONTH_DAYS)) for hour in hourly]
        for hourly in (short.lost > 0, short.lost)
    ]
    return np.swapaxes(sums, 1, 2)
