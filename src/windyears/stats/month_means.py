"""From hourly years to monthly series."""

import numpy as np

from windyears.year import MONTH_DAYS, MONTH_START


def covered_month_means(hourly: np.ndarray, min_coverage: float) -> np.ndarray:
    """Means of (..., 8760) by month; NaN where less than `min_coverage` of the hours are held."""
    held, edges = np.isfinite(hourly), MONTH_START[:-1] * 24
    count = np.add.reduceat(held, edges, axis=-1, dtype=np.int32)
    total = np.add.reduceat(np.where(held, hourly, 0), edges, axis=-1, dtype=np.float64)
    return np.where(count >= min_coverage * MONTH_DAYS * 24, total / np.maximum(count, 1), np.nan)


def chain_years(monthly: np.ndarray, consecutive_years: int) -> np.ndarray:
    """Join (year, series, 12) into (scenario, series, month), so many years to a scenario."""
    series = monthly.shape[1]
    chained = monthly.reshape(-1, consecutive_years, series, 12).swapaxes(1, 2)
    return chained.reshape(-1, series, 12 * consecutive_years)
