from itertools import groupby

import numpy as np
import pytest

from windyears.stats.amplitude import daily_amplitude
from windyears.stats.negative_runs import negative_runs
from windyears.stats.runs import find_runs, longest_in_rows, run_length_at, steps_into_run
from windyears.stats.smoothing import window_sums


def test_window_sums_agree_with_a_convolution():
    values, spans = np.random.default_rng(0).random((2, 50)), [7, 1, 16, 50, 7, 21]
    for span, sums in zip(spans, window_sums(values, spans), strict=True):
        np.testing.assert_allclose(sums[1], np.convolve(values[1], np.ones(span), "valid"))


def test_runs_agree_with_groupby():
    flags = np.random.default_rng(0).random((6, 40)) < np.linspace(0, 1, 6)[:, None]
    expected = []
    for row, line in enumerate(flags):
        for held, steps in groupby(range(40), line.__getitem__):
            steps = list(steps)
            expected += [(row, steps[0], len(steps))] * bool(held)
    assert list(zip(*find_runs(flags), strict=True)) == expected
    longest = [max((run[2] for run in expected if run[0] == row), default=0) for row in range(6)]
    rows, _, lengths = find_runs(flags)
    assert longest_in_rows(rows, lengths, len(flags)).tolist() == longest


def test_a_gap_or_the_end_of_a_row_ends_a_negative_run():
    runs = negative_runs(np.array([[1, 2, np.nan, 4], [5, -1, 0, 0]]))
    assert (runs.row.tolist(), runs.sum.tolist()) == ([0, 0, 1], [3, 4, 5])
    assert not len(negative_runs(-np.ones((2, 3))).sum)


def test_amplitude_of_a_plain_a_calm_and_a_gappy_day():
    speed = np.concatenate([np.arange(24.0), np.zeros(24), [np.nan], np.arange(23.0)])
    assert daily_amplitude(speed).tolist() == pytest.approx([2, 0, np.nan], nan_ok=True)


@pytest.mark.parametrize("size", [0, 1, 200])
def test_runs_of_equal_values_are_those_of_groupby(size):
    values = np.random.default_rng(size).integers(0, 2, size)
    lengths = [len(list(run)) for _, run in groupby(values)]
    assert run_length_at(values).tolist() == [one for one in lengths for _ in range(one)]
    assert steps_into_run(values).tolist() == [step for one in lengths for step in range(one)]


def test_missing_values_make_no_run():
    assert run_length_at(np.array([np.nan, np.nan, 2, 2])).tolist() == [1, 1, 2, 2]
