"""Eq. 6: choose each day's analog among the like days of its season.

Lall and Sharma (1996) rank all days by distance and draw among the nearest few. Taking the nearest
of a random few has much the same effect and needs no ranking: with n / `neighbours` candidates
drawn from a season of n days, the analog's rank is about geometric, with a mean near that setting.

The distance is Euclidean between points p = Σ (scale · features - centre) · projection, summed over
the sites of a group. The projection holds each site's `fit_metric`; `library.py` builds it.
"""

import numpy as np

from windyears.models.analog.correlation import matrix_root
from windyears.models.analog.hourly.regressors import Feature
from windyears.models.analog.seasons import half_widths
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# A season widens until it offers this many days. Judgement.
_FEWEST_DAYS = 100
# This many scenarios share one draw of candidates, which turns the search into one matrix product.
# Their features differ, so most still take different days. Judgement.
_BATCH_SCENARIOS = 25
# What one standard deviation of these features adds to the distance between two days, where one
# of the ramps' first principal component counts 1. Judgement.
_OWN_WEIGHTS = {Feature.MEAN: 1.0, Feature.LOG_SCALE: 0.2}


def fit_metric(features: np.ndarray, ramps: np.ndarray) -> np.ndarray:
    """(Feature, Feature): the W for which ‖Δ W‖ is the distance of days whose features differ by Δ.

    The regression must bend an analog to fit the day that takes it, and the less it bends, the more
    of a real day's shape survives. So the distance is the size of the ramps that the bending adds,
    with the differences in level and in scale::

        ‖Δ W‖² = ‖Δ A‖² / λ + Σ (_OWN_WEIGHTS Δ)²

    A is the least-squares map from features to the day's ramps, and λ the variance of the first
    principal component of what it explains.

    Args:
        features: (row, Feature), less their seasonal means and over their standard deviations.
        ramps: (row, 24) in m/s, from the hour before the day, less those of the mean daily cycle.
    """
    to_ramps = np.linalg.lstsq(features, ramps, rcond=1e-6)[0]
    largest = np.linalg.norm(features @ to_ramps, 2) ** 2 / len(features) + 1e-9
    own = np.array([_OWN_WEIGHTS.get(feature, 0) for feature in Feature])
    return matrix_root(to_ramps @ to_ramps.T / largest + np.diag(own**2))


def season_windows(day: np.ndarray, window_days: int) -> tuple[np.ndarray, np.ndarray]:
    """Two arrays (365,): where each day's season starts in the sorted `day(row)`, and how many
    rows it holds. A season that passes New Year goes on at row 0."""
    half = half_widths(day, window_days, _FEWEST_DAYS)
    around = np.concatenate([day - DAYS, day, day + DAYS])
    start = np.searchsorted(around, np.arange(DAYS) - half)
    return start % len(day), np.searchsorted(around, np.arange(DAYS) + half, "right") - start


class AnalogChooser:
    """Chooses for all groups and scenarios at once.

    Arrays are read with `take` at flat positions, NumPy's fastest look-up; the `*_offset` arrays
    say where each group's or batch's part begins.
    """

    def __init__(
        self, parameters: Bundle, scenarios: int, rng: np.random.Generator, same_draws: bool
    ) -> None:
        self.rng = rng
        groups, rows, width = parameters["place"].shape
        self.group_of_site = parameters["group"]
        self.membership = (np.arange(groups)[:, None] == self.group_of_site).astype(np.float32)
        self.scale = parameters["key_scale"][..., None]
        self.centre = parameters["key_centre"][..., None]
        self.projection = parameters["key_projection"]
        self.start, self.count, total = parameters["pool_window"].astype(np.intp)[..., None, None]
        # Each group's rows and points in the pool's order, with the first ones again at the end, so
        # that a season that passes New Year is a plain run.
        around = np.arange((self.start + self.count).max()) % total[:, 0, 0]
        self.rows = np.take_along_axis(parameters["pool"], around, axis=1)
        self.start += (np.arange(groups) * self.rows.shape[1])[:, None, None, None]
        self.count = self.count.astype(np.float32)
        # `take` is three times as fast on rows of 32 bytes as on those of a single site's 24.
        self.points = np.zeros((self.rows.size, max(width, 8)), np.float32)
        rows_in_all = self.rows + np.arange(groups)[:, None] * rows
        self.points[:, :width] = parameters["place"].reshape(-1, width).take(rows_in_all.ravel(), 0)

        self.batches = -(-scenarios // _BATCH_SCENARIOS)
        candidates = parameters["candidates"][:, None, None]
        most = candidates.max()
        self.batch_offset = np.arange(groups * self.batches).reshape(groups, -1, 1) * most
        # (group, batch, candidate): which random number each uses, unless each has its own. A group
        # that is due fewer candidates than the others repeats its own.
        first_random = self.batch_offset[:1] if same_draws else self.batch_offset
        self.randoms = first_random.size * most
        self.random_of_candidate = None
        if same_draws or candidates.min() < most:
            self.random_of_candidate = first_random + np.arange(most) % candidates
        # (group, scenario, width): each scenario's point and then a 1, padded to equal batches.
        padded = self.batches * -(-scenarios // self.batches)
        self.queries = np.ones((groups, padded, width), np.float32)

    def choose(self, day: int, features: np.ndarray) -> np.ndarray:
        """k, (site, scenario): the row of history that each takes.

        Args:
            day: The day of the year; a negative one counts back from New Year.
            features: (site, Feature, scenario), unscaled.
        """
        sites, _, scenarios = features.shape
        groups, _, width = self.queries.shape
        of_sites = (features * self.scale - self.centre).swapaxes(1, 2) @ self.projection
        of_groups = self.membership @ of_sites.reshape(sites, -1)
        self.queries[:, :scenarios, :-1] = of_groups.reshape(groups, scenarios, -1)

        uniform = self.rng.random(self.randoms, np.float32)
        if self.random_of_candidate is not None:
            uniform = uniform.take(self.random_of_candidate)
        uniform = uniform.reshape(groups, self.batches, -1)
        position = (uniform * self.count[:, day]).astype(np.int32) + self.start[:, day]
        candidate_points = self.points.take(position, axis=0)[..., :width]

        # q · p - |p|² / 2 = (|q|² - |q - p|²) / 2, so the largest is the nearest.
        batched = self.queries.reshape(groups, self.batches, -1, width)
        nearness = batched @ candidate_points.swapaxes(2, 3)
        chosen = self.rows.take(position.take(nearness.argmax(3) + self.batch_offset))
        return chosen.reshape(groups, -1)[self.group_of_site, :scenarios]
