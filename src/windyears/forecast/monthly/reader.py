"""Monthly means to forecast: of a wind record, of a table of series, or of the study's history."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.forecast import HoltWinters
from windyears.config.monthly import MonthlyTable
from windyears.config.table import FrameOptions
from windyears.errors import InputError
from windyears.forecast.monthly.means import MonthlyMeans
from windyears.language import N_
from windyears.readers.hourly import to_hourly
from windyears.readers.monthly.history import read_monthly_history
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.netcdf import has_grid
from windyears.readers.record import METRES_PER_SECOND
from windyears.readers.sniff import members
from windyears.readers.source import read_source
from windyears.readers.tables.frame import read_frame
from windyears.stats.month_means import month_means
from windyears.store.years import History, join_records

_KEY = "holt_winters"
# The longest step that the reader of wind takes.
_COARSEST_WIND = np.timedelta64(6, "h")
# The name of the series of a file whose speed was found without `column`.
UNNAMED = N_("wind speed")


def means_of_files(
    paths: Sequence[str | Path], settings: HoltWinters, utc_offset: int
) -> dict[str, MonthlyMeans]:
    """Monthly means of one record of wind, or else of each series of a daily or monthly table.

    Args:
        utc_offset: The study's clock, on which the months of a record of wind begin.

    Returns:
        By name, in m/s for wind. A month with under `least_coverage` of its values is NaN.
    """
    if settings.columns:
        return _means_of_series(paths, settings, settings.columns)
    try:
        place = settings.latitude, settings.longitude
        record = read_source(paths, settings, _KEY, *place, assume_utc=True)
    except InputError:
        # Days and months are no wind record; but faulty hours must keep their message.
        if members(paths[:1])[0].kind == "netcdf":
            if has_grid(paths[0]):
                raise
            return _means_of_series(paths, settings, settings.column)
        if (frame := _coarse_table(paths[0], settings)) is None:
            raise
        if settings.column in frame and frame.index.has_duplicates:
            # In a long table it names the values, not one series.
            found = _means_of_series(paths, settings, None)
            own = {name: one for name, one in found.items() if name.endswith(f" {settings.column}")}
            return own or found
        return _means_of_series(paths, settings, settings.column)
    history = join_records({settings.column or UNNAMED: to_hourly(record, utc_offset)}, utc_offset)
    # A six-hourly record is complete with one hour in six.
    share = min(1, 3600 / record.step_seconds)
    return _means(history, settings.least_coverage * share, record.info.get("warnings", []))


def means_of_history(history: History, settings: HoltWinters) -> dict[str, MonthlyMeans]:
    """Monthly means of each site's adjusted history, in m/s, by the site's name."""
    return _means(history, settings.least_coverage, [])


def _means(history: History, coverage: float, warnings: list[str]) -> dict[str, MonthlyMeans]:
    start = np.datetime64(f"{history.years[0]:04d}-01")
    found = {}
    for name, speed in zip(history.sites, history.speed.swapaxes(0, 1), strict=True):
        months = np.full((history.years[-1] - history.years[0] + 1, 12), np.nan)
        months[history.years - history.years[0]] = month_means(speed, coverage)
        found[name] = MonthlyMeans(start, months.ravel(), speed.reshape(-1, 24), list(warnings))
    return found


def _coarse_table(path: str | Path, settings: HoltWinters) -> pd.DataFrame | None:
    try:
        frame = read_frame([path], settings, _KEY)
    except InputError:
        return None
    return frame if (np.diff(np.unique(frame.index)) > _COARSEST_WIND).all() else None


def _means_of_series(
    paths: Sequence[str | Path], settings: HoltWinters, columns: list[str] | str | None
) -> dict[str, MonthlyMeans]:
    table = MonthlyTable(
        **settings.model_dump(include=set(FrameOptions.model_fields)), columns=columns
    )
    request = MonthlyRequest(table, _KEY, min_coverage=settings.least_coverage)
    series = read_monthly_history(paths, request)
    values = series.values[0] * METRES_PER_SECOND[settings.unit or "m/s"]
    return {
        name: MonthlyMeans(
            series.start, row, None, request.warnings if name == series.names[0] else []
        )
        for name, row in zip(series.names, values, strict=True)
    }
