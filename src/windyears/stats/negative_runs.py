"""Negative runs: stretches of values below their norm."""

from typing import NamedTuple

import numpy as np


class Runs(NamedTuple):
    """One entry for each run: its row, its steps, its total shortfall, and that per step."""

    row: np.ndarray
    length: np.ndarray
    sum: np.ndarray
    intensity: np.ndarray


def negative_runs(shortfall: np.ndarray) -> Runs:
    """The runs of positive `shortfall(row, step)`. A gap or the end of a row ends a run."""
    padded = np.pad(np.where(shortfall > 0, shortfall, 0), ((0, 0), (1, 1)))
    edges = np.flatnonzero(np.diff(padded.ravel() > 0)) + 1
    starts, length = edges[::2], edges[1::2] - edges[::2]
    total = np.add.reduceat(padded.ravel(), starts) if len(starts) else np.zeros(0)
    return Runs(starts // padded.shape[1], length.astype(float), total, total / length)
