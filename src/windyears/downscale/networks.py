"""Multilayer perceptrons with the layers of Perruci (2018), sections 4.1.6 and 4.2.

They are trained by L-BFGS with weight decay, from the best of a few short starts, where Perruci
uses Levenberg-Marquardt from 200 starts.
"""

import warnings
from functools import partial

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPRegressor

from windyears.downscale.technique import Fit, Inputs, Predict, sample_rows, standardiser
from windyears.language import message

LAYERS = {"NN1": (4, 3, 3, 2), "NN2": (16, 8, 4, 2), "CBnL": (7, 4, 4, 2)}
# 200 iterations as Perruci's 200 epochs. The starts are a judgement of speed: ten iterations are
# enough to drop a bad one.
_STARTS, _TRIAL_ITERATIONS, _ITERATIONS = 3, 10, 200
# scikit-learn's `alpha`. A judgement: it takes the place of early stopping on so few rows.
_WEIGHT_DECAY = 1.0
# A judgement of speed: neighbouring hours add little to a network this small.
_MOST_ROWS = 5000


def technique(
    inputs: Inputs, target: np.ndarray, folds: np.ndarray, seed: int, model: str
) -> tuple[Fit, str]:
    """A `Technique` once `model`, a key of `LAYERS`, is given. Nothing is tuned."""
    layers = LAYERS[model]
    return partial(fit_network, layers=layers, seed=seed), message(
        "layers {sizes}", sizes="-".join(map(str, layers))
    )


def fit_network(inputs: Inputs, target: np.ndarray, layers: tuple[int, ...], seed: int) -> Predict:
    """Fit tanh layers and a linear output to the standardised regressors and target.

    Args:
        inputs: The training rows.
        target: (row,) the tower's speed in m/s.
        layers: The neurons of each hidden layer.
        seed: Draws the starts, and the rows that are kept if there are too many.
    """
    rows = sample_rows(len(target), _MOST_ROWS, seed)
    standardise, mean, sd = standardiser(inputs.regressors), target.mean(), target.std() or 1.0
    x, y = standardise(inputs.regressors[rows]), (target[rows] - mean) / sd
    with warnings.catch_warnings():
        # The number of iterations is the stopping rule.
        warnings.simplefilter("ignore", ConvergenceWarning)
        trials = [
            MLPRegressor(
                hidden_layer_sizes=layers,
                activation="tanh",
                solver="lbfgs",
                alpha=_WEIGHT_DECAY,
                max_iter=_TRIAL_ITERATIONS,
                warm_start=True,
                random_state=int(state),
            ).fit(x, y)
            for state in np.random.SeedSequence(seed).generate_state(_STARTS)
        ]
        network = min(trials, key=lambda trial: trial.loss_)
        network.set_params(max_iter=_ITERATIONS - _TRIAL_ITERATIONS).fit(x, y)
    return lambda new: mean + sd * network.predict(standardise(new.regressors))
