"""The table of single models, and the training of one family of them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from windyears.downscale import analogs, clusters, networks
from windyears.downscale.cases import Cases, blocked_folds
from windyears.downscale.domains import DomainView, domain_views, interpolation_views
from windyears.downscale.lagged import boosted, lagged_views, ridge
from windyears.downscale.outputs import Output
from windyears.downscale.technique import (
    Fit,
    Inputs,
    Predict,
    Technique,
    fit_regression,
    out_of_fold,
    standardiser,
)
from windyears.stats.skill import ss4
from windyears.store.predictors import Predictors

# A model's name is its technique's letters and its domain, as in Perruci (2018), Tabela 4.1.
FAMILIES = {
    "regression": ("IBL", "MLR1", "MLR2", "MLR3", "MLRp"),
    "analogs": ("AN1", "AN2", "AN3", "ANp"),
    "clusters": ("CL1", "CL2", "CL3"),
    "networks": ("NN1", "NN2"),
    "lagged": ("MLRt", "GBt"),
}
# IBL rescaled to the tower's mean and sd: the rival that a model must beat. It is in no family, so
# it is never chosen or combined.
BASELINE = "IBLs"
# A judgement of speed: techniques try only this many views, those on which regression does best.
_SHORTLIST = 2


@dataclass(frozen=True)
class _Trained:
    model: str
    view: DomainView
    predict: Predict
    setup: str
    score: float
    out_of_fold: np.ndarray

    def speeds(self, predictors: Predictors) -> np.ndarray:
        inputs = self.view.read(predictors)
        rows = np.isfinite(inputs.regressors).all(1) & np.isfinite(inputs.patterns).all(1)
        speed = np.full(len(rows), np.nan)
        if rows.any():
            speed[rows] = np.maximum(self.predict(inputs.take(rows)), 0)
        return speed


def train_family(
    family: str, cases: Cases, seed: int, record: Iterable[tuple[Predictors, slice]] = ()
) -> list[Output]:
    """Train each model of a family, on the view of its domain with the best out-of-fold SS4.

    Args:
        family: A key of `FAMILIES`.
        cases: The predictors and training speeds of one resolution.
        seed: For the techniques that draw.
        record: Pieces from `cases.whole_record`, to predict over. By default the cases' own span.

    Returns:
        An output for each model whose domain the predictors have.
    """
    return _train(FAMILIES[family], cases, seed, record)


def train_baseline(cases: Cases) -> Output:
    """The BASELINE over the cases' own span, on the level with the best out-of-fold SS4."""
    return _train([BASELINE], cases, seed=0, record=())[0]


def _train(
    models: Iterable[str], cases: Cases, seed: int, record: Iterable[tuple[Predictors, slice]]
) -> list[Output]:
    trained = [
        max(trials, key=lambda trial: trial.score)
        for model in models
        if (trials := list(_trials(model, cases, seed)))
    ]
    stamps, speeds = [], []
    for piece, rows in record or [(cases.predictors, slice(None))]:
        stamps.append(piece.times[rows])
        speeds.append([one.speeds(piece)[rows] for one in trained])
    times, outputs = np.concatenate(stamps), []
    training = np.searchsorted(times, cases.predictors.times[cases.training])
    for one, speed in zip(trained, np.hstack(speeds), strict=True):
        speed[training] = one.out_of_fold
        outputs.append(Output(one.model, cases.resolution, one.setup, one.score, times, speed))
    return outputs


def _trials(model: str, cases: Cases, seed: int) -> Iterator[_Trained]:
    """The model trained on each view that is worth trying."""
    rows = cases.training
    target, folds = cases.target[rows], blocked_folds(len(rows))

    def seen(view: DomainView) -> Inputs:
        return view.read(cases.predictors).take(rows)

    def regression_skill(view: DomainView) -> float:
        return ss4(out_of_fold(fit_regression, seen(view), target, folds), target)

    if model in ("IBL", BASELINE):
        views = interpolation_views(cases)
    elif model in FAMILIES["lagged"]:
        views = lagged_views(cases)
    else:
        views = sorted(domain_views(cases, model[-1]), key=regression_skill, reverse=True)
        views = views[:_SHORTLIST]
    for view in views:
        inputs = seen(view)
        fit, options = _TECHNIQUES[model](inputs, target, folds, seed)
        held_out = out_of_fold(fit, inputs, target, folds)
        setup = "; ".join(filter(None, [view.label, options]))
        yield _Trained(model, view, fit(inputs, target), setup, ss4(held_out, target), held_out)


def _fit_nothing(inputs: Inputs, target: np.ndarray) -> Predict:
    return lambda new: new.regressors[:, 0]


def _fit_moments(inputs: Inputs, target: np.ndarray) -> Predict:
    """mean(Y) + sd(Y) (x - mean(x)) / sd(x), for the one regressor x and the tower's speed Y."""
    standardise, mean, sd = standardiser(inputs.regressors), target.mean(), target.std()
    return lambda new: mean + sd * standardise(new.regressors)[:, 0]


def _untuned(fit: Fit) -> Technique:
    return lambda *_: (fit, "")


_TECHNIQUES: dict[str, Technique] = {
    "IBL": _untuned(_fit_nothing),
    BASELINE: _untuned(_fit_moments),
    **dict.fromkeys(("MLR1", "MLR2", "MLR3", "MLRp"), _untuned(fit_regression)),
    **dict.fromkeys(FAMILIES["analogs"], analogs.technique),
    **dict.fromkeys(FAMILIES["clusters"], clusters.technique),
    **{model: partial(networks.technique, model=model) for model in FAMILIES["networks"]},
    "MLRt": ridge,
    "GBt": boosted,
}
