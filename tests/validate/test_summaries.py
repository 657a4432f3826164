import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_history
from portuguese import assert_translated
from scipy import stats
from statsmodels.tsa.stattools import acf

from windyears.report.comparison import comparison_section
from windyears.report.paper_checks import paper_checks_section
from windyears.validate import comparison, paper_checks, verdict
from windyears.validate.summary import merge, packed, summarise, summarise_history
from windyears.validate.wind_statistics import yearly_statistics


@pytest.fixture(scope="module")
def history():
    return made_up_history(years=12, sites=2)


@pytest.fixture(scope="module")
def observed(history):
    return summarise_history(history, 4, 11)


def test_yearly_statistics_match_pandas(history):
    speed = history.speed[:1, 0]
    ours = {name: values[0] for name, values in yearly_statistics(speed, 4.5).items()}
    wind = pd.Series(speed[0].astype(float), pd.date_range("2001", periods=8760, freq="h"))
    days = wind.resample("D")
    lulls = [len(list(run)) for low, run in itertools.groupby(wind < 4.5) if low]
    theirs = {
        "hourly_sd": wind.std(ddof=0),
        "daily_sd": days.mean().std(ddof=0),
        "percentile_99": wind.quantile(0.99),
        "daily_cycle": wind.groupby(wind.index.hour).mean().std(ddof=0),
        "midnight_ramp": wind.diff().abs()[wind.index.hour == 0].mean(),
        "change_24h": wind.diff(24).abs().mean(),
        "monthly_mean": wind.resample("MS").mean(),
        "quarterly_q3aia": ((days.max() - days.min()) / days.mean()).resample("QS").quantile(0.75),
        "mean_lull": np.mean(lulls),
        "longest_lull": max(lulls),
        "worst_week": wind.rolling(168).mean().min(),
    }
    for name, value in theirs.items():
        np.testing.assert_allclose(ours[name], value, rtol=1e-5, err_msg=name)


@pytest.mark.parametrize("gap", [False, True])
@pytest.mark.parametrize("at_start", [True, False])
@pytest.mark.parametrize(("name", "hours"), [("worst_week", 168), ("worst_30_days", 720)])
def test_the_worst_spell_may_begin_or_end_the_year(name, hours, at_start, gap):
    speed = np.full((1, 8760), 9, np.float32)
    speed[0, slice(hours) if at_start else slice(-hours, None)] = 2
    speed[0, 4000] = np.nan if gap else 9
    assert yearly_statistics(speed, 1)[name] == 2


def test_no_ramp_is_taken_across_a_gap():
    speed = np.tile(np.float32([3, 3, np.nan, 9, 9, np.nan]), (1, 1460))
    assert yearly_statistics(speed, 1)["ramp"] == 0


@pytest.mark.parametrize("cuts", [[1], [5, 7], [3, 4, 11]])
def test_summaries_merge_to_the_same_bits_however_they_are_cut(history, observed, cuts):
    whole = summarise([history.speed], observed)
    merged = merge(packed(summarise([part], observed)) for part in np.split(history.speed, cuts))
    for name in whole.variables:
        np.testing.assert_array_equal(merged[name], whole[name], err_msg=name, strict=True)


def test_a_sites_summary_is_the_same_beside_others_as_alone(history, observed):
    alone = summarise_history(
        replace(history, sites=history.sites[1:], speed=history.speed[:, 1:]), 4, 11
    )
    for name, one in alone.variables.items():
        if "site" in one.dims:
            beside = observed[name].take([1], one.dims.index("site"))
            np.testing.assert_array_equal(one.values, beside, err_msg=name)


def test_figures_from_tallies_match_the_series(history, observed):
    speed = history.speed[:, 0]
    quartiles = paper_checks.histogram_quantiles(
        observed["hourly_histogram"][0], 0.05, [0.25, 0.75]
    )
    np.testing.assert_allclose(quartiles, np.quantile(speed, [0.25, 0.75]), atol=0.005)
    standard = (speed - observed["hour_mean"][0]) / observed["hour_sd"][0]
    ours = paper_checks.correlogram(observed, "hourly", 0)
    np.testing.assert_allclose(ours, acf(standard.ravel(), nlags=48), atol=0.005)
    np.testing.assert_allclose(observed["spectrum"][:, 0].sum(1), speed.var(1), rtol=1e-3)
    hourly = comparison.compare_sites(observed, {"copy": observed}).iloc[0]
    expected = np.corrcoef(speed.ravel(), history.speed[:, 1].ravel())[0, 1]
    assert hourly["history"] == pytest.approx(expected, abs=1e-5)


def test_t_and_f_tests_match_scipy_and_tabela_1():
    rng = np.random.default_rng(0)
    first, second = rng.normal(0, 1, 30), rng.normal(0.4, 1.5, 50)
    ours = paper_checks.welch_p_value(*map(paper_checks.Sample.of, (first, second)))
    assert ours == pytest.approx(stats.ttest_ind(first, second, equal_var=False).pvalue)
    made, real = paper_checks.Sample(41, 10.04, 2.877), paper_checks.Sample(41, 9.88, 3.893)
    assert paper_checks.welch_p_value(made, real) == pytest.approx(0.7, abs=0.01)
    assert paper_checks.f_p_value(made, real) == pytest.approx(0.34, abs=0.01)


def test_the_verdict_prefers_the_sound_model_and_names_the_fault(observed):
    fresh = made_up_history(years=60, sites=2, seed=1).speed
    days = fresh.reshape(60, 2, 365, 24)
    shuffled = days[:, :, :, ::-1].reshape(fresh.shape)
    models = {"gev_ar": summarise([shuffled], observed), "analog": summarise([fresh], observed)}
    rows = comparison.compare_statistics(observed, models)
    assert verdict.recommendation(rows).startswith("Use analog")
    assert "Mean ramp at midnight" in " ".join(next(iter(verdict.shortcomings(rows).values())))
    mean = rows[rows.statistic == "Mean"].iloc[0]
    assert mean["band"] == pytest.approx(2 * stats.sem(observed["mean"][:, 0]), rel=1e-4)


def test_a_history_without_whole_years_is_not_judged_but_is_drawn(history):
    speed = history.speed[:3].copy()
    speed[:, :, 1000:2500] = np.nan
    gappy = summarise_history(replace(history, years=history.years[:3], speed=speed), 4, 11)
    models = {"analog": summarise([history.speed[:1]], gappy)}
    rows = comparison.compare_statistics(gappy, models)
    assert set(rows.verdict) == {comparison.UNKNOWN}
    pairs = comparison.compare_sites(gappy, models)
    assert "too few" in comparison_section(gappy, models, rows, pairs, ["site0"]).findings[0]
    tables = paper_checks.speed_summaries(gappy, models), paper_checks.off_tests(gappy, models)
    assert "<img" in "".join(paper_checks_section(gappy, models, *tables, ["site0"]).html)


def test_the_page_says_that_lulls_are_of_speed_and_the_table_keeps_its_keys(history, observed):
    models = {"analog": observed}
    tables = (
        comparison.compare_statistics(observed, models),
        comparison.compare_sites(observed, models),
    )
    page = "".join(comparison_section(observed, models, *tables, ["site1"]).html)
    for speed in (history.speed[:, 1], history.speed.mean(1)):
        assert f"Longest lull of speed (h under {np.quantile(speed, 0.15):.1f} m/s)" in page
    assert "Worst week of speed (mean, m/s)" in page
    assert_translated(lambda: comparison_section(observed, models, *tables, []))
    assert {"Longest lull", "Worst week"} <= set(tables[0].statistic)
