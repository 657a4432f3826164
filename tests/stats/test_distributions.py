import numpy as np
import pandas as pd
import pytest
from scipy import stats

from windyears.stats.gev import Gev, fit_gev
from windyears.stats.samples import (
    correlation_from_sums,
    ks_distance,
    pairwise_sums,
    quantiles_present,
)
from windyears.stats.weibull import fit_weibull


def scipy_gev(fit, row):
    return stats.genextreme(-fit.shape[row, 0], fit.location[row, 0], fit.scale[row, 0])


@pytest.mark.parametrize("shape", [-0.6, -0.36, -0.1, 0.0, 0.2])
def test_gev_fit_is_as_likely_as_scipys(shape):
    samples = stats.genextreme.rvs(-shape, 0.9, 0.25, (4, 600), random_state=1)
    samples[1, 200:] = np.nan
    fit = fit_gev(samples)
    for row, sample in enumerate(samples):
        sample = sample[np.isfinite(sample)]
        # SciPy's simplex stalls when it starts from a shape of exactly zero.
        theirs = stats.genextreme.fit(sample, -shape or 0.1, loc=0.9, scale=0.25)
        assert scipy_gev(fit, row).logpdf(sample).sum() >= (
            stats.genextreme.logpdf(sample, *theirs).sum() - 1e-6
        )
        assert fit.shape[row, 0] == pytest.approx(-theirs[0], abs=2e-3)


def test_gev_follows_the_papers_sign_and_scipys_values():
    gev = Gev(np.array([[0.93]]), np.array([[0.24]]), np.array([[-0.36]]))
    theirs = stats.genextreme(0.36, 0.93, 0.24)
    values, levels = np.linspace(-1, 3, 50), np.linspace(0.001, 0.999, 50)
    np.testing.assert_allclose(gev.cdf(values)[0], theirs.cdf(values), atol=1e-12)
    np.testing.assert_allclose(gev.quantile(levels)[0], theirs.ppf(levels))
    np.testing.assert_allclose(
        [gev.mean().item(), gev.sd().item(), gev.upper_bound().item()],
        [theirs.mean(), theirs.std(), theirs.support()[1]],
    )


def test_gev_fit_stays_sane_on_small_and_awkward_samples():
    rng = np.random.default_rng(2)
    samples = np.concatenate(
        [
            stats.genextreme.rvs(0.1, 1, 0.3, (150, 10), random_state=rng),
            rng.uniform(size=(50, 10)),
            np.round(rng.exponential(size=(50, 10)), 1),
        ]
    )
    fit = fit_gev(samples)
    assert (np.abs(fit.shape) < 1).all()
    assert np.isfinite(fit.sd()).all()
    assert (samples <= fit.upper_bound()).all()


def test_weibull_fit_matches_scipy():
    samples = stats.weibull_min.rvs([[1.4], [2.5], [6]], 0, 1.1, (3, 500), random_state=3)
    samples[0, :50] = np.nan
    fit = fit_weibull(samples)
    for row, sample in enumerate(samples):
        shape, _, scale = stats.weibull_min.fit(sample[np.isfinite(sample)], floc=0)
        theirs = stats.weibull_min(shape, 0, scale)
        ours = [one[row, 0] for one in (fit.shape, fit.scale, fit.mean(), fit.sd())]
        np.testing.assert_allclose(ours, [shape, scale, theirs.mean(), theirs.std()], rtol=1e-3)


def test_ks_distance_and_quantiles_match_scipy_and_numpy_across_gaps():
    samples = np.random.default_rng(4).normal(0.1, 1, (5, 80))
    samples[2, ::3] = np.nan
    theirs = [stats.kstest(row[np.isfinite(row)], "norm").statistic for row in samples]
    np.testing.assert_allclose(ks_distance(samples, stats.norm.cdf), theirs)
    levels = [0, 0.05, 0.75, 1]
    np.testing.assert_allclose(
        quantiles_present(samples, levels), np.nanquantile(samples, levels, axis=1)
    )


@pytest.mark.parametrize("gaps", [False, True])
def test_correlation_from_pieces_matches_pandas(gaps):
    values = np.random.default_rng(5).normal(size=(3, 400)).cumsum(0)
    if gaps:
        values[0, :90] = values[2, 300:] = np.nan
    sums = pairwise_sums(values[:, :150]) + pairwise_sums(values[:, 150:])
    np.testing.assert_allclose(correlation_from_sums(sums), pd.DataFrame(values.T).corr())
