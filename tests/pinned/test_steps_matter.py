"""The pinned results can fail: switching off any one step of `analog`'s calibration moves them."""

from copy import deepcopy

import numpy as np
import pytest
from pinned_results import drawn_statistics, generator_statistics, histories, moved

from windyears.config.analog import Analog
from windyears.models import generator
from windyears.models.analog.hourly.regressors import REGRESSORS
from windyears.store.years import with_profiles

pytestmark = pytest.mark.xdist_group("pinned")
IDENTITY_MAP = np.float32([0, 50]), np.float32([0, 50])

# Each step, with what stands in for it. The daily cycle needs so little mending on these records
# that chance hides it, so tests/analog/ plants an error for that step instead.
ONE_SITE = {
    "daily.marginal.monthly_factor": lambda curve, wanted: np.ones(365),
    "daily.tuning.match_persistence": lambda model, *aims: model,
    "daily.tuning._LARGEST_ASYMMETRY": 0,
    "hourly.regression._fit_scale": lambda *data: np.zeros((REGRESSORS, 24)),
    "hourly.tuning.rescale": lambda *arguments: None,
    "hourly.tuning.SpeedDistribution.fit_map": lambda self, trial: IDENTITY_MAP,
    "hourly.tuning.monthly_factor": lambda curve, wanted: np.ones(365),
}
THREE_SITES = {"hourly.regression._student_weights": lambda residual, weight: weight}
COUPLING = {
    "daily.cross_site.fit_coherence": lambda days: np.tile(np.eye(len(days)) + 0j, (7, 1, 1)),
    "daily.cross_site._COUPLING_ROUNDS": 0,
    "hourly.library.find_groups": lambda residuals, known: np.arange(len(known)),
    "hourly.library.fill_gaps": lambda _, features, *rest: [
        np.nan_to_num(own, copy=False) for own in features
    ],
    "hourly.tuning.CrossSiteTarget.mix_residuals": lambda *arguments: None,
}


@pytest.mark.parametrize("step", [*ONE_SITE, *THREE_SITES])
def test_switching_off_a_step_moves_the_pinned_results(results, monkeypatch, step):
    case = "one site" if step in ONE_SITE else "three sites"
    monkeypatch.setattr(f"windyears.models.analog.{step}", (ONE_SITE | THREE_SITES)[step])
    assert moved(f"analog, {case}", generator_statistics("analog", histories(results)[case]))


@pytest.fixture(scope="module")
def fits(results):
    history, fit = histories(results)["three sites"], generator("analog").calibrate_site
    return [fit(with_profiles(history, row), Analog()) for row in np.eye(3, dtype=bool)]


@pytest.mark.parametrize("step", COUPLING)
def test_switching_off_a_step_of_the_coupling_moves_them(fits, monkeypatch, step):
    monkeypatch.setattr(f"windyears.models.analog.{step}", COUPLING[step])
    parameters = generator("analog").couple(deepcopy(fits), Analog())
    assert moved("analog, three sites", drawn_statistics("analog", parameters))
