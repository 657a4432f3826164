"""The experimental sample, and what the report says of it and of the fit."""

from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from helpers import made_up_history

from windyears.config.generation import GevAr
from windyears.models import generator
from windyears.models.blocks import Block
from windyears.models.gev_ar import generate
from windyears.models.gev_ar.experimental import experimental_sample
from windyears.report.gev_ar import gev_ar_section
from windyears.report.paper_checks import paper_checks_section
from windyears.validate.paper_checks import EXPERIMENTAL, off_tests, speed_summaries
from windyears.validate.summary import summarise, summarise_history
from windyears.year import by_day

calibrate = generator("gev_ar").calibrate


@pytest.fixture(scope="module")
def history():
    return made_up_history(years=6, sites=2)


@pytest.fixture(scope="module")
def parameters(history):
    return calibrate(history, GevAr())


def shares(speed):
    days = by_day(speed)
    return days / days.mean(-1, keepdims=True)


def test_the_days_are_historys_and_the_hours_are_like_the_scenarios(history, parameters):
    sample = experimental_sample(parameters, history.speed, 1)
    np.testing.assert_allclose(by_day(sample).mean(-1), by_day(history.speed).mean(-1), rtol=1e-5)
    made, real, drawn = map(shares, (sample, history.speed, generate(parameters, Block(0, 1, 10))))
    np.testing.assert_allclose(made.mean((0, 2)), real.mean((0, 2)), atol=0.02)
    made, real, drawn = (one - one.mean((0, 2), keepdims=True) for one in (made, real, drawn))
    assert abs(np.corrcoef(made.ravel(), real.ravel())[0, 1]) < 0.05
    assert made.std() == pytest.approx(drawn.std(), rel=0.02)
    assert np.diff(made).std() == pytest.approx(np.diff(drawn).std(), rel=0.02)
    np.testing.assert_array_equal(sample, experimental_sample(parameters, history.speed, 1))
    assert not np.array_equal(sample, experimental_sample(parameters, history.speed, 2))


def test_gaps_and_calm_days_stay_as_they_are(history, parameters):
    speed = history.speed.copy()
    speed[0, 0] = speed[1, 1, 30:100] = np.nan
    speed[2, 0, :24] = 0
    sample = experimental_sample(parameters, speed, 1)
    np.testing.assert_array_equal(np.isnan(sample), np.isnan(speed))
    assert not sample[2, 0, :24].any()


@pytest.mark.parametrize("made", [True, False])
def test_the_page_says_which_sample_each_check_uses(history, parameters, made):
    observed = summarise_history(history, 4, 11)
    models = {"analog": observed}
    if made:
        sample = experimental_sample(parameters, history.speed, 1)
        models[EXPERIMENTAL] = summarise([sample], observed)
    speeds, off = speed_summaries(observed, models), off_tests(observed, models)
    assert speeds[speeds.source == EXPERIMENTAL].speeds.tolist() == ["hourly"] * 2 * made
    assert (off.model == EXPERIMENTAL).sum() == 4 * made
    page = "".join(paper_checks_section(observed, models, speeds, off, []).html)
    assert ("is their experimental sample" in page) == made
    assert ("Every check here is of the scenarios" in page) != made


def test_an_upper_bound_is_claimed_only_of_a_fit_that_has_one(history, parameters):
    alone = replace(history, sites=history.sites[:1], speed=history.speed[:, :1])
    weibull = calibrate(alone, GevAr(distribution="weibull", max_hourly_order=1))
    for fit, bounded in ((parameters, True), (weibull, False)):
        fit.add("site", "site", history.sites[: len(fit["boundary"])])
        page = unescape("".join(gev_ar_section(fit, history, ["site0"]).html))
        assert ("No scenario's day passes" in page) == bounded
        assert ("has no upper bound" in page) != bounded
