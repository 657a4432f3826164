"""Fit one site's daily model."""

import numpy as np

from windyears.models.analog.daily.autoregression import fit_autoregression
from windyears.models.analog.daily.coherence import BANDS
from windyears.models.analog.daily.marginal import fit_marginal
from windyears.models.analog.daily.tuning import tune_days
from windyears.models.analog.parameters import store, store_site
from windyears.models.analog.record import DailyRecord
from windyears.store.bundle import Bundle


def fit_daily_model(parameters: Bundle, record: DailyRecord, window_days: int) -> np.ndarray:
    """Store the site's Q, φ, σ, sd, α and G, and the mixing of a site that is alone.

    Returns:
        (row,): the innovations ε of history, NaN where unknown.
    """
    quantiles, scores = fit_marginal(record, window_days)
    least_squares, innovations = fit_autoregression(record, scores)
    model, asymmetry, normalising = tune_days(record, least_squares, quantiles)
    store_site(
        parameters,
        daily_quantiles=quantiles,
        memory=model.coefficients,
        noise=model.noise,
        spread=model.sd,
        asymmetry=asymmetry,
        unbending=normalising,
    )
    store(parameters, mixing=[np.ones((BANDS, 1, 1)), np.zeros((BANDS, 1, 1))])
    return innovations
