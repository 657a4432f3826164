from functools import partial

import numpy as np
import pytest
from scipy.signal import spectrogram

from windyears.downscale.scores import error_maps
from windyears.stats.skill import taylor_scores
from windyears.stats.spectra import fourier, morlet, short_time_fourier, spectral_errors

TRANSFORMS = [fourier, partial(short_time_fourier, window=384), morlet]
NOISE = np.random.default_rng(0).standard_normal(3072)


def wave(period):
    return np.sin(2 * np.pi * np.arange(len(NOISE)) / period)


@pytest.mark.parametrize("transform", TRANSFORMS)
@pytest.mark.parametrize("period", [6, 24, 64])
def test_each_transform_finds_a_planted_period_despite_gaps(transform, period):
    series = 8 + wave(period) + 0.5 * NOISE
    # Closing these gaps up would shorten the period by a seventh.
    series[::7] = series[1000:1333] = np.nan
    periods, amplitudes = transform(series[None])
    assert periods[amplitudes[0].argmax()] == pytest.approx(period, rel=0.07)


def test_short_time_fourier_is_scipys():
    series = NOISE - NOISE.mean()
    theirs = spectrogram(series, 1, "hamming", 128, 64, detrend=False, mode="magnitude")[2]
    ratio = short_time_fourier(series[None], 128)[1][0] / theirs[1:].mean(1)
    np.testing.assert_allclose(ratio, ratio[0])


def test_the_cone_of_influence_hides_the_edges():
    edge, middle = np.zeros((2, 1024))
    edge[0] = middle[512] = 1
    periods, (at_edge, inside) = morlet(np.array([edge, middle]))
    rows = (periods > 8) & (periods < 64)
    assert (at_edge[rows] < 0.15 * inside[rows]).all()


def test_eqs_37_to_39_by_hand():
    absolute, relative = spectral_errors(np.array([[1.0, 16.0]]), np.array([16.0, 1.0]))
    np.testing.assert_allclose(absolute, [[0.5, 0.25]])
    np.testing.assert_allclose(relative, [[0.5, 1.0]])


def test_a_perfect_model_has_no_error_and_a_flawed_one_errs_at_its_period():
    observed = 8 + 3 * wave(24) + NOISE
    speeds = np.array([observed, observed - 3 * wave(24)])
    observed[500:600] = np.nan
    for one in error_maps(speeds, observed, 1):
        assert np.nanmax(one.absolute[0]) == np.nanmax(one.relative[0]) == 0
        worst = np.nanargmax(one.absolute[1])
        assert one.edges[worst] < 24 < one.edges[worst + 1]


def test_taylor_scores():
    observed, estimate = 8 + NOISE, 9 + 0.5 * NOISE + wave(24)
    score, r = taylor_scores(estimate, observed), np.corrcoef(estimate, observed)[0, 1]
    s = estimate.std() / observed.std()
    assert score["ss4"] == pytest.approx((1 + r) ** 4 / (4 * (s + 1 / s) ** 2))
    assert (score["rmsd"] / observed.std()) ** 2 == pytest.approx(1 + s**2 - 2 * s * r)
    assert taylor_scores(observed, observed)["ss4"] == pytest.approx(1)
    assert taylor_scores(np.ones(len(observed)), observed)["ss4"] == 0
