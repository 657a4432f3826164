"""The capacity credit of a system's wind, or of its solar, as equivalent firm capacity."""

import numpy as np
from scipy.optimize import brentq

from windyears.plan.losses import Losses
from windyears.plan.trials import Trials
from windyears.stats.estimates import UNKNOWN, Estimate, sample_mean

# Judgements. The credit is found to this share of the capacity or the mean demand, whichever is
# less, and the slope is taken over this share of the mean demand.
_TOLERANCE, _STEP = 1e-4, 2e-4
# A rough search on so many trials tells the search on all of them where to begin.
_PILOT_TRIALS = 60


def capacity_credit(trials: Trials, kind: str, losses: Losses) -> Estimate:
    """The MW of plant that never fails which could replace all the `wind`, or all the `solar`.

    With U(x) the mean unserved energy when x MW of such plant stands in its place, the credit is
    the x at which U(x) is the system's own. Both systems meet the same weather and outages, so by
    the delta method the standard error is that of their mean difference, over |U'(x)|.

    Args:
        trials: Of a system that has some of this `kind`.
        losses: The system's own, in those trials.

    Returns:
        In MW. It is unknown if nothing is lost, since that sets no level of risk to match.
    """
    own, demand = losses.yearly["energy"], losses.mean_demand
    if not own.any():
        return UNKNOWN
    scale = min(trials.system.capacity_of(kind), demand)
    pilot = _Replaced(trials, kind, min(_PILOT_TRIALS, len(trials)))
    guess = pilot.matching(own.mean(), 0, scale, scale / 100)
    whole = _Replaced(trials, kind, len(trials))
    credit = whole.matching(own.mean(), 0.95 * guess, scale / 20, _TOLERANCE * scale)
    at_credit, step = whole.unserved_energy(credit), _STEP * demand
    error = sample_mean(at_credit - own, trials.cluster).standard_error
    slope = (whole.unserved_energy(credit - step) - at_credit).mean() / step
    return Estimate(credit, error / slope if slope > 0 else np.nan)


class _Replaced:
    """The first `count` trials, with plant that never fails in place of one kind."""

    def __init__(self, trials: Trials, kind: str, count: int) -> None:
        self.trials, self.kind, self.count = trials, kind, count
        self.found: dict[float, np.ndarray] = {}

    def unserved_energy(self, perfect: float) -> np.ndarray:
        """(count,) in MWh, with `perfect` MW of it."""
        if perfect not in self.found:
            wanted = np.arange(len(self.trials)) < self.count
            # A trial that loses nothing with less plant loses nothing with more.
            if less := [tried for tried in self.found if tried < perfect]:
                wanted[: self.count] = self.found[max(less)] > 0
            energy = self.found[perfect] = np.zeros(self.count)
            for balance in self.trials.balances(wanted, without=self.kind):
                # Without its wind, a system may be left with nothing that the weather moves.
                run = balance.only(np.arange(1)) if balance.all_alike else balance
                short = run.lost(self.trials.stores, perfect)
                energy[balance.trials] = run.per_year(short.rows, short.lost)
        return self.found[perfect]

    def matching(self, target: float, start: float, stride: float, tolerance: float) -> float:
        """The MW at which the mean unserved energy is `target`, sought outwards from `start`."""

        def excess(perfect: float) -> float:
            # U falls about exponentially; its fourth root is straighter, which saves steps.
            return float(self.unserved_energy(perfect).mean() ** 0.25 - target**0.25)

        low = high = start
        while excess(low) <= 0:
            if not low:
                return 0.0
            low, high, stride = max(low - stride, 0), low, 2 * stride
        while excess(high) > 0:
            low, high, stride = high, high + stride, 2 * stride
        return float(brentq(excess, low, high, xtol=tolerance))
