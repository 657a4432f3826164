"""The reanalysis and the tower on one time axis, and what an adjustment makes of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from windyears.store.series import WindSeries
from windyears.year import by_day, day_of_year

# A judgement: under a month of overlap holds too few spells of weather to fit anything.
FEWEST_DAYS = 30
# A judgement: three quarters of a day stand for it. Masts lose hours in lulls, so asking for all 24
# would drop the calm days.
FEWEST_HOURS_A_DAY = 18


@dataclass(frozen=True)
class Pair:
    """Whole days of consecutive hours from the midnight `start`, NaN where there is no value."""

    start: np.datetime64
    reanalysis: np.ndarray
    tower: np.ndarray
    direction: np.ndarray | None = None
    tower_direction: np.ndarray | None = None
    # The chosen downscaling model's speeds, where the study asks for them.
    downscaled: np.ndarray | None = None

    @cached_property
    def common(self) -> np.ndarray:
        """The hours that both records hold."""
        return np.isfinite(self.reanalysis) & np.isfinite(self.tower)

    @cached_property
    def common_days(self) -> np.ndarray:
        """The numbers of the days that both records nearly fill."""
        return np.flatnonzero(by_day(self.common).sum(1) >= FEWEST_HOURS_A_DAY)

    @cached_property
    def dates(self) -> np.ndarray:
        return self.start.astype("datetime64[D]") + np.arange(len(self.tower) // 24)

    @cached_property
    def season(self) -> np.ndarray:
        """Each day's place in the year, 0-364."""
        return day_of_year(self.dates)

    def daily_means(self, hourly: np.ndarray) -> np.ndarray:
        """The mean of each common day, over its common hours."""
        days = self.common_days
        return np.mean(by_day(hourly)[days], axis=1, where=by_day(self.common)[days])

    def cut(self, first_day: int, end_day: int) -> Self:
        """The days numbered from `first_day` up to, but without, `end_day`."""
        hours = slice(24 * first_day, 24 * end_day)
        arrays = {
            name: values[hours]
            for name in self.__dataclass_fields__
            if name != "start" and (values := getattr(self, name)) is not None
        }
        return replace(self, start=self.start + np.timedelta64(hours.start, "h"), **arrays)


@dataclass(frozen=True)
class Adjusted:
    """Speeds on a pair's time axis, and warnings for the report."""

    speed: np.ndarray
    direction: np.ndarray | None = None
    # The standard error of the long-term mean in m/s, if the method gives one.
    mean_error: float | None = None
    warnings: tuple[str, ...] = ()


def pair_up(
    reanalysis: WindSeries, tower: WindSeries, downscaled: WindSeries | None = None
) -> Pair:
    """Lay the records over the days of the reanalysis."""
    first, last = reanalysis.times[[0, -1]].astype("datetime64[D]")
    start, hours = first.astype("datetime64[h]"), 24 * (int((last - first).astype(int)) + 1)

    def laid(series: WindSeries, values: np.ndarray | None) -> Any:
        return None if values is None else _on_axis(series.start, values, start, hours)

    return Pair(
        start,
        laid(reanalysis, reanalysis.speed),
        laid(tower, tower.speed),
        laid(reanalysis, reanalysis.direction),
        laid(tower, tower.direction),
        None if downscaled is None else laid(downscaled, downscaled.speed),
    )


def _on_axis(
    own: np.datetime64, values: np.ndarray, start: np.datetime64, hours: int
) -> np.ndarray:
    """Hourly values that begin at `own`, as `hours` values from `start`."""
    position = int((start - own) / np.timedelta64(1, "h")) + np.arange(hours)
    held = (position >= 0) & (position < len(values))
    laid = np.full(hours, np.nan)
    laid[held] = values[position[held]]
    return laid
