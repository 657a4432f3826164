"""The baseline for calibration: the same fits, with SciPy and statsmodels as they come."""

import numpy as np
from scipy import stats
from statsmodels.tsa.ar_model import ar_select_order

from windyears.year import MONTH_OF_DAY, window_days


def calibrate_plainly(speed, settings):
    days = speed.reshape(-1, 365, 24)
    daily, windows = days.mean(2), window_days(settings.window_days)
    noise = daily / [daily[:, window].mean() for window in windows]
    scores = np.empty_like(noise)
    for day, window in enumerate(windows):
        sample = noise[:, window].ravel()
        fitted = stats.genextreme(*stats.genextreme.fit(sample, 0.2, loc=0.9, scale=0.3))
        stats.kstest(sample, fitted.cdf)
        scores[:, day] = stats.norm.ppf(fitted.cdf(noise[:, day]).clip(1e-5, 1 - 1e-5))
    daily_model = ar_select_order(scores.ravel(), settings.max_daily_order).model.fit()

    shares = days / (24 * daily[..., None])
    for month in range(12):
        high = daily > np.median(daily[:, month == MONTH_OF_DAY])
        for kind in (high, ~high):
            group = kind & (month == MONTH_OF_DAY)
            shares[group] = stats.zscore(shares[group], ddof=1)
            for sample in shares[group].T:
                stats.kstest(sample, "norm")
                stats.kstest(sample, stats.genextreme(*stats.genextreme.fit(sample, 0.2)).cdf)
    return daily_model, ar_select_order(shares.ravel(), settings.max_hourly_order).model.fit()
