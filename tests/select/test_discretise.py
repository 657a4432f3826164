import numpy as np
import pytest
from scipy import optimize, stats

from windyears.config.load import check_settings
from windyears.config.selection import PAPER_PARTITIONS, Selection
from windyears.errors import InputError
from windyears.select.discretise import METHODS, conditional_means, drezner_zerom, gauss

NORMAL = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
SKEWED = np.random.default_rng(0).gamma(3, size=2009)


@pytest.mark.parametrize(
    ("partition", "percent"),
    [("equal_4", 92.8), ("tail_4", 88.5), ("equal_8", 97.2), ("tail_8", 95.6)],
)
def test_share_of_a_normal_sd_kept(partition, percent):
    points = conditional_means(NORMAL, Selection().partitions[partition])
    assert 100 * points.sd / NORMAL.std() == pytest.approx(percent, abs=0.05)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [1, 2, 3, 7, 2009])
def test_every_rule_keeps_the_mean(method, size):
    for sample in (SKEWED[:size], SKEWED[:size].round(), np.full(size, 0.3)):
        for edges in [*PAPER_PARTITIONS.values(), [0, 1]]:
            points = METHODS[method](sample, edges)
            assert points.probabilities.sum() == pytest.approx(1, abs=1e-12)
            assert points.probabilities.min() > 0
            assert points.mean == pytest.approx(sample.mean(), abs=1e-10)


def test_gauss_gives_hermite_nodes_for_a_normal_variable():
    nodes, weights = np.polynomial.hermite_e.hermegauss(4)
    points = gauss(NORMAL, PAPER_PARTITIONS["equal_4"])
    assert points.values == pytest.approx(nodes, abs=0.01)
    assert points.probabilities == pytest.approx(weights / weights.sum(), abs=0.002)


def test_gauss_keeps_fifteen_moments_with_eight_points():
    points = gauss(SKEWED, PAPER_PARTITIONS["equal_8"])
    for order in range(16):
        assert points.probabilities @ points.values**order == pytest.approx(np.mean(SKEWED**order))


def test_drezner_zerom_keeps_the_variance():
    assert drezner_zerom(SKEWED, PAPER_PARTITIONS["tail_8"]).sd == pytest.approx(SKEWED.std())


def test_drezner_zerom_solves_the_constrained_problem():
    def moments(unknowns):
        cuts = np.array([-9, *unknowns[:3], 9])
        return unknowns[3:], np.diff(stats.norm.cdf(cuts)), -np.diff(stats.norm.pdf(cuts))

    def distance(unknowns):
        values, mass, partial_mean = moments(unknowns)
        return 1 - 2 * values @ partial_mean + mass @ values**2

    def mean_and_variance(unknowns):
        values, mass, _ = moments(unknowns)
        return [mass @ values, mass @ values**2 - 1]

    start = [-0.7, 0, 0.7, -1.3, -0.3, 0.3, 1.3]
    constraint = {"type": "eq", "fun": mean_and_variance}
    values, mass, _ = moments(
        optimize.minimize(distance, start, constraints=constraint, tol=1e-12).x
    )
    points = drezner_zerom(NORMAL, PAPER_PARTITIONS["tail_4"])
    assert points.values == pytest.approx(values, abs=0.002)
    assert points.probabilities == pytest.approx(mass, abs=0.002)


@pytest.mark.parametrize("given", [{"a": 2}, {"a": "2"}, [[0, 0.5, 1]], [0, 0.5, 1], [2]])
def test_ways_to_write_a_partition(given):
    assert list(Selection(partitions=given).partitions.values()) == [[0, 0.5, 1]]


@pytest.mark.parametrize("edges", [[], [0], [0.1, 1], [0, 0.5], [0, 0.6, 0.6, 1], [0, 50, 100], 0])
def test_a_bad_partition_is_named(edges):
    with pytest.raises(InputError, match=r"partitions\.mine"):
        check_settings(Selection, {"partitions": {"mine": edges}})
