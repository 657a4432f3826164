"""Eqs. 1 to 4: draw the daily means of all sites."""

import numpy as np

from windyears.models.analog.daily.autoregression import run_autoregression, transitions
from windyears.models.analog.daily.calm_spells import REACH, skew_calm_spells
from windyears.models.analog.daily.coherence import draw_innovations
from windyears.models.analog.daily.seasonal_coupling import mix_by_month
from windyears.models.analog.scores import look_up
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# Years that are thrown away while the autoregression forgets its start from zero: over three
# times the span of its slowest average. Judgement.
_SPIN_UP_YEARS = 5
# The hours need a spin-up too, so each year comes with this many days before it. Judgement.
LEAD_DAYS = 14
# Their regressors also look at the daily means this many days before and after.
MARGIN_DAYS = 2
# The days drawn for each scenario, counted from its 1 January, and the year's own among them.
DRAWN_DAYS = np.arange(-LEAD_DAYS - MARGIN_DAYS, DAYS + MARGIN_DAYS)
YEAR_DAYS = slice(LEAD_DAYS + MARGIN_DAYS, -MARGIN_DAYS)
# As many as stay in the processor's cache.
_SITE_YEARS_AT_ONCE = 250


def draw_scores(parameters: Bundle, runs: int, years: int, rng: np.random.Generator) -> np.ndarray:
    """z of eq. 3, standard normal, for independent `runs` of consecutive `years`.

    Returns:
        (DRAWN_DAYS, site, scenario), with scenario = run * years + year.
    """
    days = (_SPIN_UP_YEARS + years) * DAYS + MARGIN_DAYS + REACH
    real, imaginary = parameters["mixing"]
    innovations = draw_innovations(real + 1j * imaginary, days, runs, rng)
    if "monthly_mixing" in parameters:
        mix_by_month(innovations, parameters["monthly_mixing"])
    of_sites = zip(parameters["memory"], parameters["noise"], strict=True)
    steps = np.stack([transitions(*own).astype(np.float32) for own in of_sites], axis=1)
    scores = run_autoregression(steps, innovations)
    del innovations

    kept = np.arange(_SPIN_UP_YEARS * DAYS + DRAWN_DAYS[0] - REACH, days)
    # Each run is cut into years, which overlap by their lead and margins.
    cut = np.arange(len(DRAWN_DAYS))[:, None] + np.arange(years) * DAYS
    normal = np.empty((len(DRAWN_DAYS), scores.shape[1], runs * years), np.float32)
    for sites in _few_sites(normal):
        own = scores[kept[0] :, sites] / parameters["spread"][sites].T[kept % DAYS, :, None]
        own = skew_calm_spells(own, parameters["asymmetry"][sites].T[..., None])
        own = own[cut].transpose(0, 2, 3, 1).reshape(len(DRAWN_DAYS), -1, runs * years)
        normal[:, sites] = look_up(parameters["unbending"][sites], own, DRAWN_DAYS % DAYS)
    return normal


def to_daily_means(parameters: Bundle, scores: np.ndarray) -> np.ndarray:
    """m of eq. 4 in m/s, laid out as the `scores(DRAWN_DAYS, site, scenario)`."""
    means = np.empty_like(scores)
    for sites in _few_sites(scores):
        table = parameters["daily_quantiles"][sites]
        means[:, sites] = look_up(table, scores[:, sites], DRAWN_DAYS % DAYS)
    return means


def _few_sites(scores: np.ndarray) -> list[slice]:
    """The sites of `scores(DRAWN_DAYS, site, scenario)`, in runs of about _SITE_YEARS_AT_ONCE."""
    step = max(1, _SITE_YEARS_AT_ONCE // scores.shape[2])
    return [slice(first, first + step) for first in range(0, scores.shape[1], step)]
