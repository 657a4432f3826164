"""Weather types (Perruci (2018), section 4.1.5): a regression for each class of patterns."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist, pdist

from windyears.downscale.technique import (
    Fit,
    Inputs,
    Predict,
    sample_rows,
    solve_normal,
    with_intercept,
)
from windyears.language import message
from windyears.stats.skill import ss4

# Perruci (2018), Tabela 4.2, in SciPy's names, with the fewest dimensions in which each distance
# means anything.
DISTANCES = {"cityblock": 1, "euclidean": 1, "cosine": 2, "correlation": 3}
LINKAGES = ("single", "complete", "average", "ward")
# The numbers of classes and the thresholds T that are tried. A judgement: a coarse grid, since a
# year or two of rows cannot tell finer steps apart.
_COUNTS = (2, 4, 8)
_THRESHOLDS = (0.02, 0.1, 0.25)
# A judgement of speed: hierarchical clustering holds every distance between the patterns.
_MOST_PATTERNS = 1000
# Perruci (2018), section 4.1.5.
_MOST_ITERATIONS = 100


@dataclass(frozen=True)
class Typing:
    """Weather types: a pattern belongs to the nearest of `centres(class, feature)`."""

    distance: str
    linkage: str
    centres: np.ndarray

    def classify(self, patterns: np.ndarray) -> np.ndarray:
        return _nearest(patterns, self.centres, self.distance)


def technique(inputs: Inputs, target: np.ndarray, folds: np.ndarray, seed: int) -> tuple[Fit, str]:
    """Choose the distance, linkage, number of classes and threshold by out-of-fold SS4.

    Classes are drawn from the predictors alone, so all folds can share them.
    """
    design = with_intercept(inputs.regressors)
    trials = []
    for typing in typings(inputs.patterns[sample_rows(len(target), _MOST_PATTERNS, seed)]):
        labels, count = typing.classify(inputs.patterns), len(typing.centres)
        sums = [
            _sums(design[folds == fold], target[folds == fold], labels[folds == fold], count)
            for fold in range(folds.max() + 1)
        ]
        grams, moments = (np.array(part) for part in zip(*sums, strict=True))
        for threshold in _THRESHOLDS:
            weights = np.array(
                [
                    _class_weights(grams.sum(0) - gram, moments.sum(0) - moment, threshold)
                    for gram, moment in sums
                ]
            )
            predicted = np.maximum(np.einsum("ij,ij->i", design, weights[folds, labels]), 0)
            trials.append((round(ss4(predicted, target), 6), typing, threshold))
    # Ties go to the simplest, as in Perruci (2018), section 4.1.5.
    _, typing, threshold = max(trials, key=lambda one: (one[0], -len(one[1].centres), -one[2]))
    words = message(
        "{count:d} classes, {distance:t} distance, {linkage:t} linkage, threshold {threshold:.0%}",
        count=len(typing.centres),
        distance=typing.distance,
        linkage=typing.linkage,
        threshold=threshold,
    )
    return partial(fit_classes, typing=typing, threshold=threshold), words


def fit_classes(inputs: Inputs, target: np.ndarray, typing: Typing, threshold: float) -> Predict:
    """A regression for each weather type: Perruci (2018), eq. 15.

    S(t) = β_k0 + Σ_i β_ki x_i(t) for a row of class k, if that class has at least `threshold` of
    the training rows and twice as many as coefficients. Other classes use the fit to all rows.

    Args:
        inputs: The training rows: patterns are classified, and the regressors are x.
        target: (row,) S in m/s.
        typing: The classes.
        threshold: T, a share of the rows.
    """
    labels, design = typing.classify(inputs.patterns), with_intercept(inputs.regressors)
    weights = _class_weights(*_sums(design, target, labels, len(typing.centres)), threshold)
    return lambda new: np.einsum(
        "ij,ij->i", with_intercept(new.regressors), weights[typing.classify(new.patterns)]
    )


def typings(patterns: np.ndarray) -> Iterator[Typing]:
    """Every hierarchical clustering of `patterns(row, feature)`, each refined by k-means."""
    for distance, fewest_dimensions in DISTANCES.items():
        if patterns.shape[1] < fewest_dimensions:
            continue
        distances = np.nan_to_num(pdist(patterns, distance), nan=1.0).clip(0)
        for method in LINKAGES:
            if method != "ward" or distance == "euclidean":
                tree = linkage(distances, method)
                for count in _COUNTS:
                    labels = fcluster(tree, count, "maxclust")
                    yield Typing(distance, method, _k_means(patterns, labels, distance))


def _k_means(patterns: np.ndarray, labels: np.ndarray, distance: str) -> np.ndarray:
    """The centres that Lloyd's iteration reaches from `labels`; a class that empties is dropped.

    Written out because the k-means of SciPy and scikit-learn know only the Euclidean distance, and
    Perruci (2018), Tabela 4.2, uses four.
    """
    for _ in range(_MOST_ITERATIONS):
        members = labels == np.unique(labels)[:, None]
        centres = members @ patterns / members.sum(1, keepdims=True)
        previous, labels = labels, _nearest(patterns, centres, distance)
        if np.array_equal(previous, labels):
            break
    return centres


def _nearest(patterns: np.ndarray, centres: np.ndarray, distance: str) -> np.ndarray:
    distances = cdist(patterns, centres, distance)
    return np.where(np.isnan(distances), np.inf, distances).argmin(1)


def _sums(
    design: np.ndarray, target: np.ndarray, labels: np.ndarray, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """X'X and X'Y of each class."""
    parts = [(design[labels == label], target[labels == label]) for label in range(count)]
    return np.array([x.T @ x for x, _ in parts]), np.array([x.T @ y for x, y in parts])


def _class_weights(grams: np.ndarray, moments: np.ndarray, threshold: float) -> np.ndarray:
    """(class, term): a class's own regression, or the global one where it has too few rows."""
    sizes = grams[:, 0, 0]
    fewest = max(round(threshold * sizes.sum()), 2 * moments.shape[1])
    overall = solve_normal(grams.sum(0), moments.sum(0))
    return np.array(
        [
            solve_normal(gram, moment) if size >= fewest else overall
            for gram, moment, size in zip(grams, moments, sizes, strict=True)
        ]
    )
