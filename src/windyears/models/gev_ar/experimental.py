"""Damázio and Lisboa's experimental sample, which tests the split into hours on its own."""

import numpy as np

from windyears.models.gev_ar.generation import load_autoregressions, split_days
from windyears.stats.autoregression import simulate
from windyears.stats.samples import mean_present
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS, by_day


def experimental_sample(parameters: Bundle, speed: np.ndarray, seed: int) -> np.ndarray:
    """History's own daily means, split into generated hours: Damázio and Lisboa, section 4.

    One run of the hourly autoregression, as long as history, gives the shares ξ (eqs. 11, 12 and
    9), and an hour's speed is 24 ξ times that day's mean in history (eq. 7). A day with gaps is
    split from the mean of the hours that it has, and keeps its gaps, so that both samples are
    measured on the same hours.

    Args:
        parameters: From `couple`.
        speed: History, (year, site, 8760) in m/s, NaN where missing.
        seed: The study's. No block of scenarios draws from this stream.

    Returns:
        float32 in m/s, of the shape of `speed`.
    """
    years, sites, _ = speed.shape
    models, rng = load_autoregressions(parameters, "hourly"), np.random.default_rng(seed)
    scores = simulate(models, parameters["hourly_mixing"], years * HOURS, 1, rng)
    sample = np.empty((years, sites, DAYS, 24), np.float32)
    for site in range(sites):
        daily_mean = mean_present(by_day(speed[:, site])).T
        hours = scores[site].reshape(years, DAYS, 24).transpose(1, 2, 0)
        split_days(parameters, site, daily_mean, hours, sample[:, site])
    sample[np.isnan(by_day(speed))] = np.nan
    return sample.reshape(speed.shape)
