"""One site's history as a run of whole days, and whether it is enough to calibrate on."""

from dataclasses import dataclass

import numpy as np

from windyears.errors import InputError
from windyears.language import N_, about, message
from windyears.models.analog.correlation import TRUSTED_DAYS, shared_days
from windyears.stats.runs import run_length_at
from windyears.year import DAYS, MONTH_NAMES, MONTH_OF_DAY, true_sequence

# All of these are judgements.
# A straight line across a longer gap, or across more than a third of a day, would flatten ramps.
_LONGEST_BRIDGED_HOURS = 4
_FEWEST_HOURS_A_DAY = 16
# Only a dead sensor gives one unchanging speed for this long.
_STUCK_DAYS = 7
# The least record: two years with room for gaps, and no month nearly unseen.
_FEWEST_DAYS = 600
_FEWEST_DAYS_A_MONTH = 15
# A warning is given under this many years (ten, with room for gaps) or over this share of zeros.
_SHORT_YEARS = 9.5
_CALM_SHARE = 0.02


@dataclass(frozen=True)
class DailyRecord:
    """Rows are consecutive days of the real calendar, the same for every site of a study.

    29 February and absent years are empty rows, so that no lag is taken across them.
    """

    # (row, 24) in m/s; a row is either whole or all NaN.
    speed: np.ndarray
    # (row, 24): which hours were measured, as opposed to bridged or missing.
    measured: np.ndarray
    # (row,): the day of the year, 0-364, and the calendar year. Both are 0 on those empty rows.
    day: np.ndarray
    year: np.ndarray
    # How many days were emptied because the speed stood still.
    stuck_days: int
    # For a stand-in speed, the kind of its series; None at a site.
    kind: str | None = None

    @property
    def daily_mean(self) -> np.ndarray:
        return self.speed.mean(1, dtype=float)

    @property
    def whole(self) -> np.ndarray:
        return np.isfinite(self.speed[:, 0])

    @property
    def usable(self) -> np.ndarray:
        """The days that can be analogs: whole, and between two whole days."""
        whole = np.pad(self.whole, 1)
        return whole[:-2] & whole[1:-1] & whole[2:]


def by_year(record: DailyRecord, values: np.ndarray) -> np.ndarray:
    """`values(row, ...)` as (year, 365, ...), without the years that have no whole day."""
    whole = record.whole
    years, year = np.unique(record.year[whole], return_inverse=True)
    laid = np.full((len(years), DAYS, *values.shape[1:]), np.nan, values.dtype)
    laid[year, record.day[whole]] = values[whole]
    return laid


def earlier(values: np.ndarray, days: int, fill: float = np.nan) -> np.ndarray:
    """`values(row, ...)` so many `days` before each row, or after; `fill` beyond the record."""
    edge = np.full((abs(days), *values.shape[1:]), fill)
    return np.concatenate([edge, values, edge])[abs(days) - days :][: len(values)]


def with_gaps_of(history: np.ndarray, synthetic: np.ndarray) -> np.ndarray:
    """Synthetic years with history's gaps cut into them, so that both weigh the seasons alike.

    Both are (year, 365, ...). History's years repeat as often as it takes.
    """
    gaps = np.isnan(history)[np.arange(len(synthetic)) % len(history)]
    return np.where(gaps, np.nan, synthetic)


def to_record(speed: np.ndarray, years: np.ndarray, kind: str | None = None) -> DailyRecord:
    """From `speed(year, 8760)` of these calendar `years`: bridge short gaps, drop faulty days."""
    hourly = true_sequence(speed.astype(np.float32), years)
    measured = np.isfinite(hourly)
    held, missing = np.flatnonzero(measured), np.flatnonzero(~measured)
    if len(held):
        edges = np.concatenate([[-np.inf], held, [np.inf]])
        after = np.searchsorted(edges, missing)
        short = missing[edges[after] - edges[after - 1] <= _LONGEST_BRIDGED_HOURS + 1]
        hourly[short] = np.interp(short, held, hourly[held])
    days, measured = hourly.reshape(-1, 24), measured.reshape(-1, 24)
    dropped = ~np.isfinite(days).all(1) | (measured.sum(1) < _FEWEST_HOURS_A_DAY)
    stuck = is_stuck(days)
    dropped |= stuck
    days[dropped], measured[dropped] = np.nan, False
    # Number the days, to see on which row of the real calendar each one lands.
    position = true_sequence(years[:, None] * float(DAYS) + np.arange(DAYS), years)
    year, day = np.divmod(np.nan_to_num(position).astype(int), DAYS)
    return DailyRecord(days, measured, day, year, int(stuck.sum()), kind)


def check_overlap(records: list[DailyRecord], sites: list[str]) -> list[str]:
    """Warn when some sites have under a year in common."""
    shared = shared_days(np.array([record.whole for record in records]))
    first, second = np.unravel_index(shared.argmin(), shared.shape)
    if not (pairs := np.triu(shared < TRUSTED_DAYS).sum()):
        return []
    one, other, days = sites[first], sites[second], shared.min()
    found = message(
        "{one} and {other} have {days:.0f} days in common.", one=one, other=other, days=days
    )
    if pairs > 1:
        found = message(
            "{one} and {other} have {days:.0f} days in common, and {pairs} more pairs have "
            "under a year.",
            one=one,
            other=other,
            days=days,
            pairs=pairs - 1,
        )
    effect = N_(
        "The analog model takes their correlation from those days and from the other sites, "
        "and is likely to understate how often they are calm together."
    )
    return [f"{found} {effect}"]


def is_stuck(days: np.ndarray) -> np.ndarray:
    """Which of `days(row, 24)` lie in _STUCK_DAYS or more at one unchanging speed."""
    level = np.where(np.ptp(days, axis=1) == 0, days[:, 0], np.nan)
    return np.isfinite(level) & (run_length_at(level) >= _STUCK_DAYS)


def check_record(record: DailyRecord, name: str) -> list[str]:
    """Refuse a site's or series' record that is too short; return warnings about a weak one."""
    is_site = record.kind is None
    where, usable = f"{'sites' if is_site else 'series'}.{name}", record.usable
    what, meter = (N_("speed"), N_("anemometer")) if is_site else (N_("value"), N_("record"))
    by_month = np.bincount(MONTH_OF_DAY[record.day[usable]], minlength=12)
    if usable.sum() < _FEWEST_DAYS or by_month.min() < _FEWEST_DAYS_A_MONTH:
        raise InputError(
            where,
            f"the analog model needs {_FEWEST_DAYS} usable days, {_FEWEST_DAYS_A_MONTH} of them "
            f"in each calendar month, and the history has {usable.sum()}, with {by_month.min()} "
            f"in {MONTH_NAMES[by_month.argmin()]} (a day is usable when it and the days beside "
            f"it have {_FEWEST_HOURS_A_DAY} hourly values and no gap over "
            f"{_LONGEST_BRIDGED_HOURS} hours, and the {what} is not stuck)",
            "Give at least two whole years of hourly values, and ten or more if you can",
        )
    warnings = []
    if record.stuck_days:
        warnings.append(
            message(
                "the analog model left out {stuck_days} days on which the {what:t} stood "
                "still for a week or more. Check the {meter:t}.",
                stuck_days=record.stuck_days,
                what=what,
                meter=meter,
            )
        )
    if (years := record.whole.sum() / DAYS) < _SHORT_YEARS:
        warnings.append(
            message(
                "the record is short, with {years:.1f} years of whole days. The analog "
                "scenarios resemble those years, but their long-term mean, spread from year "
                "to year and extremes are uncertain. Ten years or more are advised, as from a "
                "reanalysis.",
                years=years,
            )
        )
    if is_site and (calm := (record.speed[record.measured] == 0).mean()) > _CALM_SHARE:
        warnings.append(
            message(
                "{calm:.0%} of the hours are exactly calm, and the analog scenarios keep that "
                "share. Check that the anemometer was not stalling.",
                calm=calm,
            )
        )

    return [about(name, warning) for warning in warnings]
