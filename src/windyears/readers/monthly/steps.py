"""The month that each time step lies in, and the share of it that the step covers."""

from typing import NamedTuple

import numpy as np

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.tables.time_columns import DAY
from windyears.stats.steps import time_step
from windyears.store.monthly import NOMINAL_START
from windyears.year import HOURS, MONTH_DAYS, MONTH_OF_DAY

_MOST_MONTHS = 12 * 100_000


class Steps(NamedTuple):
    # Months from January 1970.
    month: np.ndarray
    share: np.ndarray
    # Equal only for steps at the same time.
    moment: np.ndarray

    @property
    def are_months(self) -> bool:
        return bool((self.share == 1).all())


def dated_steps(month: np.ndarray, seconds: np.ndarray, where: object) -> Steps:
    """Steps of an hour, a day or any other length up to a month."""
    step = time_step(seconds) or 31 * DAY
    if step > 32 * DAY:
        cause = f"its values are {step / DAY:.0f} days apart"
        raise InputError(where, cause, "Give a value for each month, day or hour")
    if step > 27 * DAY:
        return Steps(month, np.ones(len(month)), month)
    return Steps(month, step / (DAY * MONTH_DAYS[month % 12]), seconds)


def counted_steps(
    count: np.ndarray,
    unit: str | None,
    year: np.ndarray | None,
    where: object,
    request: MonthlyRequest,
) -> Steps:
    """Steps numbered from 0 or 1 at the start of January, in years of 365 days."""
    numbers = count if year is None else np.append(count, year)
    if (numbers % 1 != 0).any() or count.min() < 0:
        cause = "a year or time step is missing, negative or not a whole number"
        raise InputError(where, cause, "Number them in whole steps, or give dates")
    first = 1 if unit == "month" and count.min() > 0 else count.min()
    step, length = (count - first).astype(np.int64), int(count.max() - first + 1)
    if unit is None:
        unit = "hour" if length >= HOURS else "day" if length % 365 == 0 else "month"
    per_year = {"hour": HOURS, "day": 365, "month": 12}[unit]
    # A leap year's last day is then counted with December.
    most = per_year + per_year // 365
    if first > 1 or (year is not None and length > most) or (unit != "month" and length < per_year):
        cause = f"its steps run from {count.min():.0f} to {count.max():.0f}, which tells no season"
        raise InputError(where, cause, "Give dates, or count months or hours from January")
    if year is None and length > most:
        request.warnings.append(
            message(
                "{where:t} has no dates, so its steps were read as {steps:t} from January.",
                where=where,
                steps=unit + "s",
            )
        )
    years, within = (0, step) if length <= most else np.divmod(step, per_year)
    month = within if unit == "month" else MONTH_OF_DAY[np.minimum(within * 365 // per_year, 364)]
    share = np.ones(len(step)) if unit == "month" else 365 / per_year / MONTH_DAYS[month]
    years = years + (NOMINAL_START.astype(int) // 12 if year is None else year.astype(int) - 1970)
    return Steps(12 * years + month, share, years * most + within)


def check_size(scenarios: int, series: int, months: int, where: object) -> None:
    """Refuse an array that only a mistyped year or a misread column would ask for."""
    if months > _MOST_MONTHS or scenarios * series * months > 10**8:
        cause = f"it would hold {scenarios} scenarios of {series} series over {months} months"
        raise InputError(where, cause, "Check its dates and labels, or give a part of it")
