"""The six ways in which the tuning may rescale a site's residuals.

They are this model's own, chosen so that together they can move each moment of `variability.py`.
No one of them belongs to one moment: the tuning measures what each does to all.
"""

from typing import NamedTuple

import numpy as np

from windyears.models.analog.hourly.filters import HOUR, high_pass, without_sum
from windyears.models.analog.hourly.regressors import NONLINEAR, Nonlinear
from windyears.store.bundle import Bundle

# All of these are judgements.
# H and H': the swings faster than about 13 hours, and than about 4.
_FAST, _VERY_FAST = high_pass(sd_hours=2.5), high_pass(sd_hours=0.8)
# A step in the first hour, of which each later hour keeps 0.8.
_FIRST_HOUR_PULSE = without_sum(0.8**HOUR)
# In stretching, a day counts as no smaller or larger than this many times the usual one.
_SMALLEST_DAY, _LARGEST_DAY = 0.3, 3


class Rescaling(NamedTuple):
    """Zero changes nothing. The first four are shares, so 0.1 enlarges that part by about a tenth;
    the last two are exponents.

    With ‖x‖ the root of a day's sum of squares, a day's residuals ρ become::

        S(x, a) = x · clip(‖x‖ / the mean ‖x‖ of all days, 0.3, 3)^a
        u = S(ρ H, large_fast_swings) + ρ - ρ H
        ρ' = exp(overall) (u + fast_swings u H + very_fast_swings u H' + first_hour u[0] pulse)
    """

    overall: float
    fast_swings: float
    very_fast_swings: float
    # The step from yesterday's last hour.
    first_hour: float
    # The days with large swings against those with small ones: the weight of the tails.
    large_fast_swings: float
    # Calm days against windy ones. It is taken off Γ's coefficient of LOG_MEAN, and leaves ρ alone.
    calm_days: float


def rescale(parameters: Bundle, site: int, by: Rescaling) -> None:
    """Change this site's ρ and Γ in place."""
    residuals = parameters["residual"][site]
    fast = residuals @ _FAST.astype(np.float32)
    stretched = residuals - fast + _stretch(fast, by.large_fast_swings)
    matrix = np.eye(24) + by.fast_swings * _FAST + by.very_fast_swings * _VERY_FAST
    matrix[0] += by.first_hour * _FIRST_HOUR_PULSE
    np.matmul(stretched, (np.exp(by.overall) * matrix).astype(np.float32), out=residuals)
    parameters["size"][site, NONLINEAR][Nonlinear.LOG_MEAN] -= by.calm_days


def _stretch(days: np.ndarray, power: float) -> np.ndarray:
    """S, on `days(row, 24)`. Rows of zeros are gaps, and do not count in the mean."""
    size = np.sqrt(np.einsum("dh,dh->d", days, days))[:, None]
    usual = size.sum() / max(np.count_nonzero(size), 1) + 1e-9
    return days * np.clip(size / usual, _SMALLEST_DAY, _LARGEST_DAY) ** float(power)
