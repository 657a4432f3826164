"""The `hourly` adjustment: a regression for each hour, with the variability it loses restored."""

import numpy as np

from windyears.adjust.distribution import match_distribution, veered
from windyears.adjust.pair import Adjusted, Pair
from windyears.adjust.regression import regress
from windyears.adjust.residuals import borrow_residuals
from windyears.config.adjustment import Adjustment
from windyears.language import message
from windyears.stats.smoothing import running_mean
from windyears.year import DAYS, window_days

# A judgement: weather is amplified at most this many times, lest a poor reanalysis's noise be.
_MOST_GAIN = 3.0
# The share of the jitter removed for the secant's second point. A judgement: small enough for ramps
# to respond about linearly.
_TRIAL_DAMPING = 0.2
# A judgement: a date is of an unseen season if a window this wide around it has no common day.
_SEASON_DAYS = 45


def adjust(pair: Pair, settings: Adjustment) -> Adjusted:
    """Regress the tower on the reanalysis, and restore the variability that this loses.

    The method is ours, not Damázio and Lisboa's. Its steps are `regress`, `restore_variability`
    and, for directions, `veered`.
    """
    regression = regress(pair)
    speed = restore_variability(pair, regression.expected, settings.seed)
    return Adjusted(speed, veered(pair), regression.mean_error, _season_warnings(pair))


def restore_variability(pair: Pair, expected: np.ndarray, seed: int) -> np.ndarray:
    """Turn the tower's expected speed, which is too smooth, into wind that varies as it does.

        speed = match_distribution(expected + borrowed - damping · jitter + extra · weather)

    `borrowed` are the tower's residuals faster than about two days, and the only part drawn at
    random. `jitter` is their hour-to-hour part, damped to give the tower's mean ramp. `weather` is
    the swings of days to weeks in `expected`, amplified to give the tower's variance, so that lulls
    keep their dates and sites their common weather. Slower swings are left as regressed, which
    keeps the long-term mean unbiased.

    Args:
        pair: The two records.
        expected: (hour,) in m/s, from `regress`.
        seed: Of the borrowing.

    Returns:
        (hour,) in m/s.
    """
    borrowed = borrow_residuals(pair, expected, seed)
    weather = running_mean(expected, 24) - running_mean(expected, 24 * 30)
    jitter = borrowed - running_mean(borrowed, 2)
    # Fading and amplifying both add a little to the ramps. One secant step takes that back, and
    # only the common period is needed to find it.
    days = pair.common_days[0], pair.common_days[-1] + 1
    short, hours = pair.cut(*days), slice(24 * days[0], 24 * days[1])
    rough, smooth = (
        _mean_ramp(short, _spread(short, (expected + noise)[hours], weather[hours]))
        for noise in (borrowed, borrowed - _TRIAL_DAMPING * jitter)
    )
    excess = (rough - _mean_ramp(short, short.tower)) / max(rough - smooth, 1e-9)
    damping = _TRIAL_DAMPING * np.clip(excess, -1, 3)
    return _spread(pair, expected + borrowed - damping * jitter, weather)


def _spread(pair: Pair, speed: np.ndarray, weather: np.ndarray) -> np.ndarray:
    """Add as much of `weather` as gives the tower's variance, then take its distribution."""
    common = pair.common
    (variance, shared), (_, own) = np.cov(speed[common], weather[common])
    lacking = max(pair.tower[common].var(ddof=1) - variance, 0)
    # The root of var(speed + extra · weather) = var(tower).
    extra = (np.sqrt(shared**2 + own * lacking) - shared) / max(own, 1e-12)
    return match_distribution(pair, speed + min(extra, _MOST_GAIN - 1) * weather)


def _mean_ramp(pair: Pair, speed: np.ndarray) -> float:
    return float(np.abs(np.diff(speed))[pair.common[1:] & pair.common[:-1]].mean())


def _season_warnings(pair: Pair) -> tuple[str, ...]:
    """A warning if some time of the year has no common day near it."""
    seen = np.bincount(pair.season[pair.common_days], minlength=DAYS)
    if unseen := int((seen[window_days(_SEASON_DAYS)].sum(1) == 0).sum()):
        return (
            message(
                "The tower does not cover every season: for {unseen} days of the year the "
                "adjustment falls back on the relation of the other seasons, and may err by "
                "more than it states.",
                unseen=unseen,
            ),
        )
    return ()
