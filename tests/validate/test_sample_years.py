import numpy as np
import pandas as pd
import pytest
from helpers import made_up_system

from windyears.store.years import Scenarios
from windyears.validate.sample_years import fan_of_years, ranked_weeks, year_pairs
from windyears.validate.score import study_score
from windyears.validate.split_table import REAL_YEARS


def test_weeks_are_ranked_by_their_means_and_one_with_a_gap_is_passed_over():
    means = np.random.default_rng(0).permutation(52).astype(float)
    hours = np.append(means.repeat(168), np.full(24, 99.0))
    hours[168 * means.argmax()] = np.nan
    assert hours[ranked_weeks(hours)].tolist() == [0, 25, 50]


@pytest.mark.parametrize(
    ("names", "quantities"),
    [
        (["farm", "sun", "north"], ["net_demand", "wind", "solar", "demand"]),
        (["fleet"], ["wind"]),
        (["north"], ["demand"]),
    ],
)
def test_the_real_year_is_the_latest_with_the_most_whole_weeks(names, quantities):
    portfolio, history = made_up_system(names, 3)
    history.value[-1, :, 5] = np.nan
    pairs = year_pairs(history, history.profiles[0], portfolio, "farm")
    assert [one.quantity for one in pairs] == quantities
    assert pairs[0].real_year == 2002
    assert np.isfinite(pairs[0].real).all()


def test_the_fan_ends_at_each_years_energy_less_the_mean():
    portfolio, history = made_up_system(["fleet"], 6)
    made = Scenarios(np.arange(6), (), history.speed, value=history.value.copy())
    energy = 70 * made.value.sum((1, 2), dtype=float) / 1000
    ends = energy - energy.mean()
    history.value[0, :, :2000] = np.nan
    fan = fan_of_years(history, [made], made.profiles[[4]], portfolio)
    np.testing.assert_allclose(fan.history[:, -1], ends[1:], atol=1e-3)
    np.testing.assert_allclose(fan.chosen[:, -1], ends[[4]], atol=1e-3)
    np.testing.assert_allclose(fan.bands[1:3, -1], np.percentile(ends, [10, 90]), atol=1e-3)


def judged(column, **matches):
    rows = [
        {column: "a", "model": model, "verdict": "matches" if index < count else "too low"}
        for model, count in matches.items()
        for index in range(4)
    ]
    return pd.DataFrame(rows).assign(history=1.0, scenarios=1.0)


def test_the_score_is_held_out_where_it_can_be_and_never_names_the_real_years():
    models, in_sample = ["gev_ar", "analog"], judged("site", gev_ar=4, analog=3)
    held_out = judged("profile", gev_ar=1, analog=2, **{REAL_YEARS: 3})
    score = study_score(models, [held_out], [in_sample])
    assert (score.model, score.is_held_out) == ("analog", True)
    assert score.by_site.loc["a"].tolist() == [2, 4, 3]
    score = study_score(models, [held_out[:0]], [in_sample])
    assert (score.model, score.is_held_out) == ("gev_ar", False)
    assert study_score(
        models, [held_out[:0]], [in_sample.assign(verdict="too few years")]
    ).counts.empty
