"""Combinations (Perruci (2018), section 4.2), trained on the single models' out-of-fold speeds."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from windyears.downscale.bands import describe_bands, fit_bands, split_bands
from windyears.downscale.cases import Cases, blocked_folds
from windyears.downscale.networks import LAYERS, fit_network
from windyears.downscale.outputs import Output
from windyears.downscale.technique import (
    Fit,
    Inputs,
    Predict,
    least_squares,
    out_of_fold,
    principal_components,
)
from windyears.downscale.train import FAMILIES
from windyears.language import message
from windyears.stats.skill import skill_from, ss4


def combine(outputs: Sequence[Output], cases: Cases, seed: int) -> list[Output]:
    """Combine the single models in four ways. Each is scored out of fold, its choices made anew.

    - CBLp: a regression on the principal components of their speeds.
    - CBLb: a regression on their `best_subset`.
    - CBnL: a network on that subset.
    - CBf: weights by frequency band (`bands.py`), and the only one to use MLRt and GBt.

    Args:
        outputs: The single models; those of other resolutions are ignored.
        cases: The training rows of one resolution.
        seed: Starts the network.
    """
    members = [one for one in outputs if one.resolution == cases.resolution]
    times, step = members[0].times, cases.predictors.step_hours
    rows = np.searchsorted(times, cases.predictors.times[cases.training])
    target, folds = cases.target[cases.training], blocked_folds(len(rows))

    def output(model: str, fit: Fit, values: np.ndarray, setup: str) -> Output:
        inputs = Inputs(values, values[:, :0], times)
        held = np.isfinite(values.reshape(len(times), -1)).all(1)
        speed = np.full(len(times), np.nan)
        speed[held] = np.maximum(fit(inputs.take(rows), target)(inputs.take(held)), 0)
        speed[rows] = out_of_fold(fit, inputs.take(rows), target, folds)
        return Output(model, cases.resolution, setup, ss4(speed[rows], target), times, speed)

    def fit_subset_network(inputs: Inputs, wanted: np.ndarray) -> Predict:
        subset = best_subset(inputs.regressors, wanted)
        network = fit_network(_only(inputs, subset), wanted, LAYERS["CBnL"], seed)
        return lambda new: network(_only(new, subset))

    # Perruci (2018) does not have the lagged models.
    published = [one for one in members if one.model not in FAMILIES["lagged"]]
    speeds = np.column_stack([one.speed for one in published])
    subset = ", ".join(published[at].model for at in best_subset(speeds[rows], target))
    components = message(
        "{count:d} models; components: {components:d}",
        count=len(published),
        components=principal_components(speeds[rows])[1],
    )
    bands = np.array([split_bands(one.speed, step) for one in members]).transpose(2, 0, 1)
    by_band = describe_bands(
        fit_bands(bands[rows], target)[0], [one.model for one in members], step
    )
    return [
        output("CBLp", _fit_components, speeds, components),
        output("CBLb", _fit_subset, speeds, subset),
        output("CBnL", fit_subset_network, speeds, subset),
        output("CBf", _fit_by_band, bands, by_band),
    ]


def best_subset(speeds: np.ndarray, target: np.ndarray) -> list[int]:
    """Of all 2^N - 1 subsets (Perruci (2018), eq. 16), the one whose regression has the best SS4.

    A regression's sd ratio equals its R, so one covariance matrix scores them all. In its own
    sample every added column raises R, so for k columns R is first adjusted:

        1 - R² becomes (1 - R²) (m + k) / (m - k),  m = n (1 - ρ) / (1 + ρ)

    where m is how many of the n rows count as independent, given the errors' lag-1 correlation ρ.

    Args:
        speeds: (row, N) the models' speeds in m/s, in time order.
        target: (row,) the tower's.

    Returns:
        The columns of the subset; of equals, the smallest.
    """
    count = speeds.shape[1]
    covariance = np.cov(speeds, target, rowvar=False)
    gram = covariance[:-1, :-1] + 1e-9 * covariance.trace() * np.eye(count)
    errors = target - least_squares(speeds, target)(speeds)
    persistence = np.clip(errors[1:] @ errors[:-1] / max(errors @ errors, 1e-30), 0, 0.99)
    independent = max(len(target) * (1 - persistence) / (1 + persistence), 2 * count + 2)
    best, best_skill = [0], -1.0
    for size in range(1, count + 1):
        subsets = np.array(list(combinations(range(count), size)))
        moments = covariance[subsets, -1]
        weights = np.linalg.solve(gram[subsets[:, :, None], subsets[:, None]], moments[..., None])
        unexplained = 1 - (weights[..., 0] * moments).sum(1) / covariance[-1, -1]
        # Akaike's final prediction error.
        fit = np.sqrt(np.clip(1 - unexplained * (independent + size) / (independent - size), 0, 1))
        skill = skill_from(fit, fit)
        if skill.max() > best_skill + 1e-9:
            best, best_skill = subsets[skill.argmax()].tolist(), skill.max()
    return best


def _only(inputs: Inputs, subset: list[int]) -> Inputs:
    return Inputs(inputs.regressors[:, subset], inputs.patterns, inputs.hours)


def _fit_components(inputs: Inputs, target: np.ndarray) -> Predict:
    project, _ = principal_components(inputs.regressors)
    line = least_squares(project(inputs.regressors), target)
    return lambda new: line(project(new.regressors))


def _fit_subset(inputs: Inputs, target: np.ndarray) -> Predict:
    subset = best_subset(inputs.regressors, target)
    line = least_squares(inputs.regressors[:, subset], target)
    return lambda new: line(new.regressors[:, subset])


def _fit_by_band(inputs: Inputs, target: np.ndarray) -> Predict:
    weights, intercept = fit_bands(inputs.regressors, target)
    return lambda new: intercept + np.einsum("rmb,mb->r", new.regressors, weights)
