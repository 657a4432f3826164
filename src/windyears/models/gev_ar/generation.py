"""Drawing years from fitted parameters."""

from collections.abc import Sequence

import numpy as np

from windyears.models.blocks import Block
from windyears.stats.autoregression import Autoregression, simulate
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS, MONTH_OF_DAY

# Daily speeds are tabulated at these normal scores, which is faster than inverting a GEV for each
# day. A judgement: steps of 1/32, out to where two draws in a billion lie beyond.
SCORE_GRID = np.linspace(-6, 6, 385)
# A judgement of speed: it keeps the working arrays in the processor's cache.
_SERIES_DAYS_AT_ONCE = 1250


def generate(parameters: Bundle, block: Block) -> np.ndarray:
    """Draw one block of years, by the steps of Damázio and Lisboa, section 2.

    1. The two autoregressions give daily and hourly normal scores (eqs. 5 and 11).
    2. A daily score becomes the day's mean speed (eqs. 6 and 1).
    3. An hourly score becomes a share ξ, by its month, hour and kind of day (eqs. 10 and 12).
    4. A day's shares are clipped at zero, scaled to sum to 1, and split its mean (eqs. 9 and 7).

    Args:
        parameters: From `couple`.
        block: The random stream, and how many series of how many consecutive years to draw.

    Returns:
        float32 (scenario, site, 8760) in m/s. The years of one series lie side by side.
    """
    rng = block.rng()
    daily_scores, hourly_scores = (
        simulate(
            load_autoregressions(parameters, name),
            parameters[f"{name}_mixing"],
            steps * block.years,
            block.series,
            rng,
        )
        for name, steps in (("daily", DAYS), ("hourly", HOURS))
    )
    sites = len(daily_scores)
    speed = np.empty((block.series, block.years, sites, DAYS, 24), np.float32)
    for site in range(sites):
        days = daily_scores[site].reshape(block.years, DAYS, block.series)
        hours = hourly_scores[site].reshape(block.years, DAYS, 24, block.series)
        for year in range(block.years):
            daily_mean = _daily_means(parameters["speed_at_score"][site], days[year])
            split_days(parameters, site, daily_mean, hours[year], speed[:, year, site])
    return speed.reshape(block.size, sites, HOURS)


def store_autoregressions(parameters: Bundle, name: str, models: Sequence[Autoregression]) -> None:
    """Add each site's model under `name`: `daily` or `hourly`."""
    orders = [len(model.coefficients) for model in models]
    padded = np.zeros((len(models), max(1, *orders)))
    for row, model in zip(padded, models, strict=True):
        row[: len(model.coefficients)] = model.coefficients
    parameters.add(f"{name}_order", "site", orders)
    parameters.add(f"{name}_coefficients", f"site {name}_lag", padded)
    parameters.add(f"{name}_constant", "site", [model.constant for model in models])
    parameters.add(f"{name}_variance", "site", [model.variance for model in models])


def load_autoregressions(parameters: Bundle, name: str) -> list[Autoregression]:
    """Each site's `daily` or `hourly` model."""
    parts = ("order", "coefficients", "constant", "variance")
    return [
        Autoregression(coefficients[:order], float(constant), float(variance))
        for order, coefficients, constant, variance in zip(
            *(parameters[f"{name}_{part}"] for part in parts), strict=True
        )
    ]


def _daily_means(speed_at_score: np.ndarray, scores: np.ndarray) -> np.ndarray:
    """Daily means in m/s for `scores(day, series)`, interpolated in each day's table."""
    size, spacing = len(SCORE_GRID), float(SCORE_GRID[1] - SCORE_GRID[0])
    position = np.clip((scores - float(SCORE_GRID[0])) / spacing, 0, size - 1.001)
    below = np.floor(position)
    index = below.astype(np.intp) + size * np.arange(DAYS)[:, None]
    low = speed_at_score.take(index)
    return low + (position - below) * (speed_at_score.take(index + 1) - low)


def split_days(
    parameters: Bundle, site: int, daily_mean: np.ndarray, scores: np.ndarray, speed: np.ndarray
) -> None:
    """Fill `speed(series, day, hour)` from `scores(day, hour, series)`: steps 3 and 4."""
    high = daily_mean > parameters["boundary"][site, MONTH_OF_DAY, None]
    # Multiplying by 0 or 1 picks the low or the high day's values faster than indexing does.
    kind = np.stack([~high, high], axis=1).astype(np.float32)
    mean, sd = (
        np.ascontiguousarray(parameters[name][site, MONTH_OF_DAY].swapaxes(1, 2), np.float32)
        for name in ("share_mean", "share_sd")
    )
    step = max(1, _SERIES_DAYS_AT_ONCE // len(speed))
    for first in range(0, DAYS, step):
        days = slice(first, first + step)
        shares = sd[days] @ kind[days]
        shares *= scores[days]
        shares += mean[days] @ kind[days]
        # Just above zero, so that a day whose every hour is clipped is flat rather than NaN.
        np.maximum(shares, np.float32(1e-12), out=shares)
        shares *= (24 * daily_mean[days] / shares.sum(1))[:, None]
        speed[:, days] = shares.transpose(2, 0, 1)
