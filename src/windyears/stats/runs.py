"""Runs: stretches of consecutive steps on which a condition holds."""

import numpy as np


def find_runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, the first step and the length of each run of True in `flags(row, step)`."""
    padded = np.zeros((len(flags), flags.shape[1] + 2), bool)
    padded[:, 1:-1] = flags
    flat = padded.ravel()
    edges = np.flatnonzero(flat[1:] != flat[:-1])
    row, first = np.divmod(edges[::2], padded.shape[1])
    return row, first, edges[1::2] - edges[::2]


def longest_run(flags: np.ndarray) -> np.ndarray:
    """The length of the longest run along the last axis; 0 where there is none."""
    row, _, length = find_runs(flags.reshape(-1, flags.shape[-1]))
    longest = np.zeros(flags.shape[:-1], int)
    np.maximum.at(longest.ravel(), row, length)
    return longest
