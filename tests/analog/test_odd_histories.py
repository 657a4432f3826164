"""Every generator, on histories that are no ordinary wind: sound scenarios, or one error."""

from types import SimpleNamespace

import numpy as np
import pytest
from helpers import made_up_history

from windyears.config.generation import Generation
from windyears.errors import InputError
from windyears.models import GENERATORS, generator
from windyears.models.analog.hourly.quantile_map import SpeedDistribution, apply_quantile_map
from windyears.models.blocks import Block
from windyears.models.checked import CheckedGenerator
from windyears.store.bundle import Bundle

DAY, HOUR = np.divmod(np.arange(8760), 24)
# From `speed(year, 8760)` and a random generator.
ODD = {
    "constant": lambda speed, rng: np.full_like(speed, rng.uniform(0, 10)),
    "mostly zero": lambda speed, rng: speed * (rng.random(speed.shape) < rng.uniform(0.03, 0.3)),
    "zero at night": lambda speed, rng: speed * (abs(HOUR - 12) < rng.integers(3, 7)),
    "zero but for an hour": lambda speed, rng: speed * (rng.integers(23) == HOUR),
    "zero for a season": lambda speed, rng: speed * ((DAY + rng.integers(365)) % 365 > 90),
    "stepped": lambda speed, rng: speed * np.array([[1], [rng.uniform(2, 10)]]),
    "large": lambda speed, rng: speed * rng.uniform(10, 15),
    "huge": lambda speed, rng: speed * 10 ** rng.uniform(3, 30),
    "tiny": lambda speed, rng: speed * 10 ** rng.uniform(-30, -3),
}


def aloud(name):
    """The checked generator, with NumPy's warnings on again inside it."""
    module, warn = generator(name).module, np.errstate(all="warn", under="ignore")
    loud = {step: warn(getattr(module, step)) for step in ("calibrate_site", "couple", "generate")}
    return CheckedGenerator(name, SimpleNamespace(**vars(module) | loud))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", GENERATORS)
@pytest.mark.parametrize(
    ("kind", "sites"), [*((kind, 1) for kind in ODD), ("zero at night", 2), ("constant", 3)]
)
def test_scenarios_are_speeds_or_the_odd_site_is_named(name, kind, sites, short_trials):
    history, model = made_up_history(2, sites), aloud(name)
    history.speed[:, -1] = ODD[kind](history.speed[:, -1], np.random.default_rng(sites))
    speed, refused = np.zeros(1), None
    try:
        parameters = model.calibrate(history, getattr(Generation(), name))
        speed = model.generate(parameters, Block(0, 1, 3))
    except InputError as error:
        refused = error.where
    assert refused in (None, f"sites.{history.sites[-1]}")
    assert not (refused and kind in ("zero at night", "stepped", "large"))
    assert np.isfinite(speed).all()
    assert speed.min() >= 0


def test_gev_ar_says_when_a_trend_ruins_its_fit():
    history = made_up_history(2)
    history.speed[:, 0] = np.linspace(0, 20, 2 * 8760).reshape(2, 8760)
    parameters = generator("gev_ar").calibrate(history, Generation().gev_ar)
    assert "does not fit the daily means" in parameters.info["warnings"][-1]


def faulty(fault):
    """A generator whose fit fails at a site with a mean over 20 m/s."""

    def calibrate_site(history, settings):
        parameters, means = Bundle(), history.speed.mean((0, 2))
        parameters.add("mean", "site", means + (fault() if means.max() > 20 else 0))
        return parameters

    return CheckedGenerator("faulty", SimpleNamespace(calibrate_site=calibrate_site))


@pytest.mark.parametrize("fault", [lambda: np.log(-1), lambda: np.linalg.inv(np.zeros((2, 2)))])
def test_a_failed_fit_names_the_site_that_spoils_it(fault):
    history = made_up_history(1, 3)
    history.speed[:, 1] += 20
    with pytest.raises(InputError, match=r"^sites\.site1: faulty cannot be fitted"):
        faulty(fault).calibrate(history, None)


@pytest.mark.parametrize("value", [np.nan, np.inf, -0.1])
def test_one_bad_hour_in_a_block_names_its_site(value):
    speed, parameters = np.ones((2, 2, 8760), np.float32), Bundle()
    speed[1, 1, 99] = value
    parameters.add("site", "site", ["hill", "coast"])
    model = CheckedGenerator("faulty", SimpleNamespace(generate=lambda *_: speed))
    with pytest.raises(InputError, match=r"^sites\.coast: faulty drew"):
        model.generate(parameters, Block(0, 1, 2))


def test_a_nan_neither_stalls_the_quantile_map_nor_passes_for_a_gap():
    hours = made_up_history(2).speed.reshape(2, 365, 24)
    distribution, trial = SpeedDistribution(hours), hours.copy()
    trial[0, 0, 0] = np.nan
    with pytest.raises(FloatingPointError):
        distribution.fit_map(trial)
    with np.errstate(invalid="ignore"):
        apply_quantile_map(trial, *distribution.fit_map(hours))
    assert np.flatnonzero(np.isnan(trial)).tolist() == [0]
