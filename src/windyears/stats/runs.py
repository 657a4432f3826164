"""Runs: stretches of consecutive steps on which a condition holds, or a value stays the same."""

import numpy as np


def find_runs(flags: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The row, the first step and the length of each run of True in `flags(row, step)`."""
    # With a False on each side, and a whole number of 8-byte words in each row.
    padded = np.zeros((len(flags), flags.shape[1] // 8 * 8 + 16), bool)
    padded[:, 1 : flags.shape[1] + 1] = flags
    flat, changes = padded.ravel(), np.zeros(padded.size, bool)
    np.not_equal(flat[1:], flat[:-1], out=changes[:-1])
    edges = _places(changes)
    row = edges[::2] // padded.shape[1]
    return row, edges[::2] - row * padded.shape[1], edges[1::2] - edges[::2]


def _places(flags: np.ndarray) -> np.ndarray:
    """As `np.flatnonzero`, which is slow if few are True. So empty words are dropped first."""
    words = flags.view(np.uint64)
    held = np.flatnonzero(words != 0)
    among_held = np.flatnonzero(words.take(held).view(bool))
    return (held.take(among_held >> 3) << 3) + (among_held & 7)


def longest_in_rows(row: np.ndarray, length: np.ndarray, rows: int) -> np.ndarray:
    """(rows,) the longest of the runs that `find_runs` gives for each; 0 where there is none."""
    longest = np.zeros(rows, int)
    np.maximum.at(longest, row, length)
    return longest


def equal_runs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first step and the length of each run of equal `values(step)`. Each NaN is its own."""
    starts = np.ones(len(values), bool)
    starts[1:] = values[1:] != values[:-1]
    first = np.flatnonzero(starts)
    return first, np.diff(first, append=len(values))


def run_length_at(values: np.ndarray) -> np.ndarray:
    """For each of `values(step)`, the length of the run of equal values that it is in."""
    _, length = equal_runs(values)
    return np.repeat(length, length)


def steps_into_run(values: np.ndarray) -> np.ndarray:
    """For each of `values(step)`, how many equal values come just before it."""
    return np.arange(len(values)) - np.repeat(*equal_runs(values))
