"""Discrete stand-ins for a sample's distribution (Damázio and Lisboa, section 3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

_MOST_LLOYD_STEPS = 2000


@dataclass(frozen=True)
class Points:
    """Rising values wd_i and their probabilities p_i."""

    values: np.ndarray
    probabilities: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.values)

    @property
    def sd(self) -> float:
        return float(np.sqrt(self.probabilities @ (self.values - self.mean) ** 2))


def conditional_means(sample: np.ndarray, edges: Sequence[float]) -> Points:
    """The paper's rule: the mean of the sample between each two cumulative probabilities.

    A value that straddles an edge is shared between both sides, so the mean is kept exactly.
    """
    return _between(_running_sum(np.sort(sample)), np.asarray(edges, dtype=float))


def drezner_zerom(sample: np.ndarray, edges: Sequence[float]) -> Points:
    """The points nearest to the sample in mean square among those with its mean and variance.

    For given intervals these are the conditional means, stretched about the mean. The distance
    left falls as the unstretched variance rises, so Lloyd's iteration finds the intervals.
    """
    ordered = np.sort(sample).astype(float)
    running, cuts = _running_sum(ordered), np.asarray(edges, dtype=float)
    for _ in range(_MOST_LLOYD_STEPS):
        points = _between(running, cuts)
        below = np.searchsorted(ordered, (points.values[1:] + points.values[:-1]) / 2)
        moved = np.unique([0, *(below / len(ordered)), 1])
        if np.array_equal(moved, cuts):
            break
        cuts = moved
    stretch = ordered.std() / points.sd if points.sd > 1e-9 * ordered.std() > 0 else 1.0
    return Points(points.mean + stretch * (points.values - points.mean), points.probabilities)


def gauss(sample: np.ndarray, edges: Sequence[float]) -> Points:
    """Golub and Welsch's quadrature: k points that keep the first 2k - 1 moments.

    Lanczos's recurrence gives the Jacobi matrix without the ill-conditioned moments themselves.
    """
    centre = sample.mean(dtype=float)
    centred = sample.astype(float) - centre
    count = min(len(edges) - 1, len(np.unique(sample)))
    basis = np.empty((count, len(sample)))
    basis[0] = len(sample) ** -0.5
    for degree in range(1, count):
        following = centred * basis[degree - 1]
        # Once is not enough to stay orthogonal in floating point.
        for _ in range(2):
            following -= (basis[:degree] @ following) @ basis[:degree]
        basis[degree] = following / np.linalg.norm(following)
    nodes, vectors = np.linalg.eigh((basis * centred) @ basis.T)
    return Points(centre + nodes, vectors[0] ** 2)


METHODS: dict[str, Callable[[np.ndarray, Sequence[float]], Points]] = {
    "conditional_mean": conditional_means,
    "gauss": gauss,
    "drezner_zerom": drezner_zerom,
}


def _running_sum(ordered: np.ndarray) -> np.ndarray:
    return np.concatenate([[0], np.cumsum(ordered, dtype=float)])


def _between(running: np.ndarray, edges: np.ndarray) -> Points:
    size = len(running) - 1
    sums = np.diff(np.interp(edges * size, np.arange(size + 1), running))
    return Points(sums / (size * np.diff(edges)), np.diff(edges))
