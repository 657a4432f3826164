from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_history, made_up_system
from scipy import stats

from windyears.config.generation import Generation
from windyears.models.refit import fit_and_draw
from windyears.report.comparison import comparison_section
from windyears.report.system import system_section
from windyears.store.years import with_profiles
from windyears.validate.comparison import (
    ALL_SITES,
    MATCHES,
    UNKNOWN,
    compare_sites,
    compare_statistics,
)
from windyears.validate.split_sample import split_sample, summarise_made, summarise_real
from windyears.validate.split_table import (
    REAL_YEARS,
    joined,
    read_split_samples,
    write_split_sample,
)
from windyears.validate.system import comparison
from windyears.year import by_day

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
NAMES = ["farm", "north", "sun"]
gev_ar = partial(fit_and_draw, model="gev_ar", settings=Generation().gev_ar, years=20, seed=0)


def replay(fitted):
    return [fitted.profiles]


def site_page(history, split, models=("analog",)):
    """The section, where in-sample every model is history itself."""
    observed = summarise_real(history, None)
    models = dict.fromkeys(models, observed)
    tables = compare_statistics(observed, models), compare_sites(observed, models)
    return comparison_section(observed, models, *tables, [], split)


def system_page(history, portfolio, split):
    observed = summarise_real(history, portfolio)
    models = {"analog": summarise_made([history.profiles], history, observed, portfolio)}
    tables = {
        "series_statistics": comparison.compare_series(observed, models),
        "correlations": comparison.compare_correlations(observed, models),
        "net_demand": comparison.compare_net_demand(observed, models),
    }
    return system_section(observed, models, tables, {}, portfolio, [], split)


def test_the_rule_is_the_standard_error_of_a_difference_with_the_odd_years_spread():
    history = made_up_history(9)
    table = split_sample(history, "analog", replay).table
    row = table[table.model == REAL_YEARS].query("statistic == 'Longest lull'").iloc[0]
    odd, even = history.speed[::2, 0], history.speed[1::2, 0]

    def longest(years):
        calm = pd.DataFrame(np.quantile(odd, 0.15) > years.T)
        return calm.apply(lambda year: year.groupby((~year).cumsum()).sum().max())

    assert (row.fitted_years, row.held_out_years) == (5, 4)
    assert (row.scenarios, row.history) == pytest.approx(
        (longest(odd).mean(), longest(even).mean())
    )
    assert row.allowed == pytest.approx(2 * stats.tstd(longest(odd)) * np.sqrt(1 / 5 + 1 / 4))


def test_spoiling_the_even_years_changes_only_what_is_to_be_matched():
    portfolio, history = made_up_system(NAMES, 8)
    spoilt = replace(history, speed=history.speed.copy(), value=history.value.copy())
    factors = np.float32([0.3, 0.7, 0.4, 0.6])[:, None, None]
    spoilt.speed[1::2] *= factors
    spoilt.value[1::2] = factors * spoilt.value[1::2, :, ::-1]
    sound, bad = (split_sample(one, "analog", replay, portfolio).table for one in (history, spoilt))
    moving = ["history", "ratio", "verdict"]
    pd.testing.assert_frame_equal(sound.drop(columns=moving), bad.drop(columns=moving))
    assert set(sound.table) == {"statistics", "series_statistics", "correlations", "net_demand"}
    own = sound.model == "analog"
    assert (
        (bad.verdict[own] == MATCHES).mean() < 0.25 < 0.7 < (sound.verdict[own] == MATCHES).mean()
    )


def test_a_model_that_replays_the_odd_years_scores_as_they_do_and_the_rival_does_not(tmp_path):
    portfolio, history = made_up_system(NAMES, 12)
    write_split_sample(tmp_path / "a.json", split_sample(history, "analog", replay, portfolio))
    split = read_split_samples([tmp_path / "a.json"])
    own, real = (split.table[split.table.model == one] for one in ("analog", REAL_YEARS))
    assert list(own.verdict) == list(real.verdict)
    assert list(own.allowed) == list(real.allowed)
    rival = split.table[split.table.model == comparison.RANDOM_PAIRING].query(
        "table == 'correlations'"
    )
    assert len(rival) == 12
    assert MATCHES not in set(rival.verdict)
    section = system_page(history, portfolio, split)
    count = (own.verdict[own.table != "statistics"] == MATCHES).sum()
    assert f"on {count} of 55 statistics" in section.findings[0]
    assert f"The real odd years match {count}," in section.findings[0]
    assert "In-sample" in "".join(section.html)


def test_halves_of_one_process_match_about_nine_times_in_ten():
    # Student's t with five years gives 88 %. One record's misses come in bunches.
    tables = [split_sample(made_up_history(10, seed=seed), "", replay).table for seed in range(12)]
    assert 0.8 < (pd.concat(tables).verdict == MATCHES).mean() < 0.96


def test_the_recommendation_rests_on_the_held_out_years():
    history, fresh = made_up_history(12), made_up_history(30, seed=1).speed
    sources = {"analog": lambda _: [1.2 * fresh], "gev_ar": lambda _: [fresh]}
    split = joined(split_sample(history, *source) for source in sources.items())
    assert list(split.table.model.unique()) == [*sources, REAL_YEARS]
    assert len(split.table) == 3 * 22
    finding = site_page(history, split, sources).findings[0]
    assert finding.startswith("Use gev_ar. Fitted again on the odd years alone")


def test_a_miss_that_the_real_years_share_is_not_held_against_the_model():
    history = made_up_history(12)
    history.speed[1::2] *= 1.3
    finding = site_page(history, split_sample(history, "analog", replay)).findings[0]
    assert "22 of 22" not in finding
    assert "falls short" not in finding

    def backwards(fitted):
        return [by_day(fitted.speed)[..., ::-1].reshape(fitted.speed.shape)]

    sound = made_up_history(12)
    finding = site_page(sound, split_sample(sound, "analog", backwards)).findings[0]
    assert "ramps" in finding.partition("falls short on")[2]


@pytest.mark.parametrize("years", [1, 7])
def test_a_short_record_says_how_little_it_can_show(years):
    history = made_up_history(years)
    split = split_sample(history, "analog", pytest.fail)
    finding = site_page(history, split).findings[0]
    assert "too short to hold years out" in finding
    if years > 1:
        means = history.speed[:, 0].mean(1)
        error = 2 * stats.sem(means) * np.sqrt(2) / means.mean()
        assert f"an error of up to {error:.0%} in a mean" in finding


def test_a_short_site_is_left_out_and_partial_years_do_not_count():
    history = made_up_history(11, sites=2)
    history.speed[0, 0, :5000] = history.speed[:-1:2, 1] = history.speed[-1, 1] = np.nan
    split, again = (split_sample(history, "gev_ar", gev_ar) for _ in range(2))
    pd.testing.assert_frame_equal(split.table, again.table)
    unknown = (split.table.verdict == UNKNOWN).groupby(split.table.profile).mean()
    assert unknown.to_dict() == {"site0": 0, "site1": 1, ALL_SITES: 1}
    assert set(split.table.query("profile == 'site0'").fitted_years) == {5}
    section = site_page(history, split, ["gev_ar"])
    assert "of 22 wind statistics" in section.findings[0]
    assert "whatever depends on them: site1." in "".join(section.html)


def test_a_large_study_is_scored_on_sites_spread_among_those_with_enough_years():
    history = made_up_history(8, sites=8)
    history.speed[:2, 0] = np.nan
    split = split_sample(history, "analog", replay, most_sites=3)
    assert set(split.table.profile) == {"site1", "site4", "site7", ALL_SITES}
    alone = split_sample(with_profiles(history, np.arange(8) % 3 == 1), "analog", replay)
    pd.testing.assert_frame_equal(split.table, alone.table)
    assert "takes 3 of the 8 sites" in "".join(site_page(history, split).html)


def test_the_scored_sites_stand_for_the_capacity_of_all():
    portfolio, history = made_up_system(NAMES, 8)
    names, (farm, *fleets) = ("a", "b", "c"), portfolio.capacities
    capacities = np.array([0.2 * farm, 0.5 * farm, 0.3 * farm, *fleets])
    divided = replace(
        portfolio, sites=names, capacities=capacities, curves=portfolio.curves[[0] * 3]
    )
    thrice = replace(history, sites=names, speed=history.speed[:, [0] * 3])
    whole, some = (
        split_sample(*one).table.query("table == 'net_demand'").history.tolist()
        for one in ((history, "", replay, portfolio), (thrice, "", replay, divided, 1))
    )
    assert some == pytest.approx(whole, rel=1e-4)
    assert len(some) >= 20


@pytest.mark.parametrize("short", [[0], [1], [0, 1]])
def test_a_short_series_takes_its_correlations_and_net_demand_with_it(short):
    portfolio, history = made_up_system(NAMES, 8)
    history.value[:7, short] = np.nan
    split = split_sample(history, "analog", replay, portfolio)
    scored = split.table[split.table.verdict != UNKNOWN]
    kept = set(NAMES) - {history.series[index] for index in short}
    assert {*scored.profile, *scored.other_profile} - {""} == kept
    assert "net_demand" not in set(scored.table)
    assert "in-sample only" in "".join(system_page(history, portfolio, split).html)


def test_a_half_that_a_model_refuses_gives_a_sentence_and_the_in_sample_verdict():
    history = made_up_history(8)
    history.speed[::2, :, 2400:3100] = np.nan
    models = {"gev_ar": gev_ar, "analog": replay}
    split = joined(split_sample(history, *one) for one in models.items())
    finding = site_page(history, split, models).findings[0]
    assert "In-sample" in finding
    assert "its fit to the odd years failed. sites.site0: gev_ar needs" in finding
