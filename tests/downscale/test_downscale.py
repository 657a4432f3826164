from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_wind, run_study
from portuguese import assert_translated
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.preprocessing import scale

from windyears.downscale import analogs, cases, clusters, networks
from windyears.downscale.bands import fit_bands, split_bands
from windyears.downscale.cases import blocked_folds, read_split, split_cases, whole_record
from windyears.downscale.combine import best_subset, combine
from windyears.downscale.outputs import best_of
from windyears.downscale.scores import judge
from windyears.downscale.technique import Inputs, fit_regression, out_of_fold, principal_components
from windyears.downscale.train import BASELINE, FAMILIES, train_family
from windyears.errors import InputError
from windyears.report.downscaling import downscaling_section
from windyears.stats.smoothing import running_mean
from windyears.store.bundle import Provenance
from windyears.store.predictors import Predictor, Predictors, write_predictors
from windyears.store.series import WindSeries, write_series
from windyears.store.years import read_history

START = np.datetime64("2001-01-01T00", "h")


def grid(days, step, nodes=36, levels=("10 m", "100 m")):
    """Unrelated speeds at every node, so that only the right node explains anything."""
    columns = tuple(
        Predictor(f"{level} {rank}", level, "speed", rank, weight=0.25 * (rank < 4), chosen=True)
        for level in levels
        for rank in range(nodes)
    )
    times = START + np.arange(0, 24 * days, step)
    values = np.random.default_rng(0).uniform(3, 12, (len(times), len(columns)))
    return Predictors(times, step, values.astype(np.float32), columns)


def tower_of(speed, step):
    return WindSeries(START, np.repeat(speed, step).astype(float))


def inputs_of(values):
    return Inputs(values, values, 24 * np.arange(len(values)))


def all_models(split):
    outputs = []
    for one in split.cases:
        singles = [output for family in FAMILIES for output in train_family(family, one, 1)]
        outputs += singles + combine(singles, one, 1)
    return outputs


@pytest.mark.parametrize(("rank", "first_to_see"), [(2, 1), (10, 2), (30, 3)])
def test_each_domain_finds_a_relation_only_within_its_nodes(rank, first_to_see):
    predictors = grid(900, 24)
    split = split_cases(predictors, tower_of(1 + predictors.values[:, 36 + rank], 24), None, 0, "a")
    families = ("regression", "analogs", "clusters") if rank > 4 else ("regression",)
    outputs = [one for family in families for one in train_family(family, split.cases[0], 1)]
    scores = judge(split, outputs)[0].scores.set_index("model")
    for technique in ("MLR", "AN", "CL")[: len(families)]:
        for domain in (1, 2, 3):
            row = scores.loc[f"{technique}{domain}"]
            assert row["ss4"] > 0.999 if domain >= first_to_see else row["ss4"] < 0.15, row
            assert domain < first_to_see or f"{(2 * domain) ** 2} nodes at 100 m" in row["setup"]


def test_interpolation_and_domains_go_as_far_as_the_file_does():
    predictors = grid(200, 24, nodes=6)
    split = split_cases(predictors, tower_of(predictors.values[:, :4].mean(1), 24), None, 0, "a")
    outputs = train_family("regression", split.cases[0], 1)
    assert [one.model for one in outputs] == ["IBL", "MLR1", "MLR2", "MLRp"]
    np.testing.assert_allclose(outputs[0].speed, predictors.values[:, :4].mean(1), rtol=1e-6)


def test_the_test_period_changes_no_choice_and_no_model():
    predictors = grid(120, 6, nodes=5, levels=("10 m",))
    speed = predictors.values[:, 1] + np.random.default_rng(1).random(len(predictors.times))
    other = np.where(predictors.times < np.datetime64("2001-04-01"), speed, speed[::-1])
    other[400:420] = np.nan
    splits = [
        split_cases(predictors, tower_of(one, 6), date(2001, 4, 1), 0, "a")
        for one in (speed, other)
    ]
    runs = [all_models(split) for split in splits]
    assert len(runs[0]) == 2 * 17
    for one, again in zip(*runs, strict=True):
        assert (one.model, one.setup, one.training_ss4) == (
            again.model,
            again.setup,
            again.training_ss4,
        )
        assert np.array_equal(one.speed, again.speed)
    first, second = (judge(*pair) for pair in zip(splits, runs, strict=True))
    assert [one.chosen for one in first] == [one.chosen for one in second]
    assert first[0].scores.ss4[first[0].chosen] > 0.9
    assert second[0].scores.ss4[second[0].chosen] < 0.3
    html = "".join(downscaling_section("a", "a", second, True).html)
    assert html.count("<img") == 6
    assert_translated(lambda: downscaling_section("a", "a", second[:1], True), second[0].models)


def regression_verdict(speed, predictors):
    split = split_cases(predictors, tower_of(speed, 24), None, 0, "a")
    return judge(split, train_family("regression", split.cases[0], 1))[0]


def test_the_baseline_has_the_training_mean_and_sd_and_is_never_chosen():
    predictors = grid(600, 24, nodes=4)
    raw = predictors.values[:, 4:].mean(1, dtype=float)
    speed = 2 * raw + np.random.default_rng(1).normal(0, 2, 600) + 5 * (np.arange(600) >= 400)
    verdict = regression_verdict(speed, predictors)
    expected = (raw[400:] - raw[:400].mean()) / raw[:400].std() * speed[:400].std()
    assert verdict.models[-1] == BASELINE
    np.testing.assert_allclose(verdict.speeds[-1], expected + speed[:400].mean(), rtol=1e-5)
    assert verdict.scores["training_ss4"].idxmax() == len(verdict.models) - 1 != verdict.chosen


@pytest.mark.parametrize("lasting", [True, False])
def test_the_finding_sets_the_chosen_model_against_the_baseline_and_the_least_rmsd(lasting):
    """The tower follows one node in training, and then either that one or another."""
    predictors = grid(600, 24, nodes=4, levels=("10 m",))
    node = np.where(np.arange(600) < 400, 0, int(not lasting))
    verdict = regression_verdict(predictors.values[np.arange(600), node], predictors)
    section = downscaling_section("a", "a", [verdict], False)
    (finding,) = section.findings
    for row in (verdict.chosen, -1):
        assert all(f"{verdict.scores[key].iloc[row]:.3f}" in finding for key in ("ss4", "rmsd"))
    assert bool(section.warnings) != lasting
    assert ("no model has a lower RMSD" in finding) == lasting
    assert ("IBL has a lower RMSD than the chosen" in finding) != lasting


def test_resolutions_use_utc_stamps_the_centred_hour_and_the_last_third():
    predictors = grid(120, 1, nodes=1)
    hours = np.arange(120 * 24.0)
    tower = WindSeries(START, hours, centred_speed=hours - 0.5)
    split = split_cases(predictors, tower, None, -3, "a")
    hourly, six_hourly, daily = split.cases
    assert split.test_from == START + 80 * 24
    assert hourly.target[:2].tolist() == [-0.5, 0.5]
    assert six_hourly.target[:2].tolist() == [2.5, 8.5]
    assert daily.target[:2].tolist() == [11.5, 35.5]
    np.testing.assert_allclose(daily.predictors.values[0], predictors.values[:24].mean(0), 1e-6)


def test_records_and_splits_that_cannot_work_are_named():
    predictors = grid(200, 24, nodes=2)
    tower = tower_of(predictors.values[:, 0], 24)
    for broken, test_from, message in [
        (tower, date(2030, 1, 1), r"downscaling\.test_from: .* 0 to test on"),
        (replace(tower, speed=tower.speed[:960]), None, "shares 40 days"),
        (replace(tower, start=START + 99_999), None, "shares 0 days"),
        (replace(tower, speed=0 * tower.speed), None, "never changes"),
    ]:
        with pytest.raises(InputError, match=message):
            split_cases(predictors, broken, test_from, 0, "a")


def test_a_whole_record_in_pieces_equals_it_in_one(tmp_path, monkeypatch):
    predictors = grid(200, 1, nodes=2)
    predictors.values[:, 3] = np.nan
    predictors.values[4000, 1] = np.nan
    write_predictors(tmp_path / "p.nc", predictors, Provenance())
    tower = tower_of(np.roll(predictors.values[:, 0], 2), 1)
    hourly = split_cases(predictors, tower, None, 0, "a").cases[0]
    monkeypatch.setattr(cases, "_VALUES_AT_ONCE", 1)
    monkeypatch.setitem(FAMILIES, "lagged", ("MLRt",))
    (whole,) = train_family("lagged", hourly, 1)
    (pieces,) = train_family(
        "lagged", hourly, 1, whole_record(tmp_path / "p.nc", hourly.predictors)
    )
    np.testing.assert_allclose(pieces.speed, whole.speed)
    assert np.flatnonzero(np.isnan(whole.speed)).tolist() == [4000]
    assert (
        whole.training_ss4
        > 0.99
        > 0.2
        > best_of(train_family("regression", hourly, 1)).training_ss4
    )


def test_only_the_towers_days_are_read(tmp_path):
    predictors, files = grid(300, 6, nodes=2), (tmp_path / "p.nc", tmp_path / "t.nc")
    write_predictors(files[0], predictors, Provenance())
    settings = {"site": "a", "utc_offset": 0, "downscaling": {}}
    tower = WindSeries(START + 24 * 10 + 5, made_up_wind(24 * 100)[0])
    write_series(files[1], tower, Provenance())
    read = read_split(*files, settings).cases[0].predictors
    np.testing.assert_array_equal(read.times, predictors.times[4 * 10 : 4 * 111])
    np.testing.assert_array_equal(read.values, predictors.values[4 * 10 : 4 * 111])
    write_series(files[1], replace(tower, start=START + 99_999), Provenance())
    with pytest.raises(InputError, match="shares 0 days"):
        read_split(*files, settings)


def test_regression_and_components_are_scikit_learns():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(300, 3)) @ rng.normal(size=(3, 8)) + 0.1 * rng.normal(size=(300, 8))
    target = values[:, 0] + rng.normal(size=300)
    ours = fit_regression(inputs_of(values), target)(inputs_of(values))
    np.testing.assert_allclose(
        ours, LinearRegression().fit(values, target).predict(values), atol=1e-4
    )
    theirs = PCA(0.95).fit_transform(scale(values))
    np.testing.assert_allclose(np.abs(principal_components(values)[0](values)), np.abs(theirs))


@pytest.mark.parametrize("module", [analogs, clusters, networks])
def test_local_and_nonlinear_techniques_learn_what_a_line_cannot(module):
    values = np.random.default_rng(0).normal(size=(900, 3))
    target, folds = 3 + 2 * np.abs(values[:, 0]), blocked_folds(900)
    model = {"model": "NN1"} if module is networks else {}
    fit, _ = module.technique(inputs_of(values), target, folds, 1, **model)
    ours, line = (
        out_of_fold(one, inputs_of(values), target, folds) for one in (fit, fit_regression)
    )
    assert np.std(ours - target) < 0.5 * np.std(line - target)


def test_an_analog_is_never_the_hour_beside():
    """A pattern that only tells the time, and a persistent target: a leak would be trusted."""
    target = made_up_wind(4000)[0]
    inputs = Inputs(np.zeros((4000, 1)), np.arange(4000.0)[:, None], np.arange(4000))
    assert analogs.fit_analogs(inputs, target, 1)(inputs).std() < 0.7 * target.std()


def test_all_typings_are_tried_and_a_small_class_uses_the_global_fit():
    values = np.random.default_rng(0).normal(size=(400, 3))
    assert len({(one.distance, one.linkage) for one in clusters.typings(values)}) == 13
    values[:40, 0] += 20
    inputs, target = inputs_of(values), np.r_[values[:40, 1], -values[40:, 1]]
    typing = clusters.Typing("euclidean", "ward", np.array([[0, 0, 0], [20, 0, 0]]))
    own, overall = (clusters.fit_classes(inputs, target, typing, t)(inputs) for t in (0.05, 0.2))
    np.testing.assert_allclose(own, target, atol=1e-5)
    np.testing.assert_allclose(overall[:40], fit_regression(inputs, target)(inputs)[:40])


def test_the_best_of_16383_subsets_holds_the_useful_models():
    rng = np.random.default_rng(0)
    speeds = rng.normal(size=(2000, 14))
    subset = best_subset(speeds, speeds[:, [2, 7, 13]].sum(1) + rng.normal(size=2000))
    assert {2, 7, 13} <= set(subset)
    assert len(subset) < 8


def test_bands_take_from_each_model_what_it_is_good_at():
    rng = np.random.default_rng(0)
    slow, slow_error = (6 * running_mean(rng.normal(size=6000), 100) for _ in range(2))
    fast, fast_error = np.diff(rng.normal(size=(2, 6001))) / 2
    models = [slow + fast_error, slow_error + fast]
    bands = np.array([split_bands(one, 1) for one in models]).transpose(2, 0, 1)
    np.testing.assert_allclose(bands.sum(2).T, models, atol=1e-9)
    weights, intercept = fit_bands(bands, slow + fast)
    np.testing.assert_allclose(weights[:, [0, -1]], [[0, 1], [1, 0]], atol=0.1)
    assert np.std(intercept + (bands * weights).sum((1, 2)) - slow - fast) < 0.2


@pytest.mark.workflow
def test_downscaling_feeds_the_history(tmp_path):
    times = pd.date_range("2001", periods=24 * 400, freq="h")
    smooth = running_mean(made_up_wind(len(times))[0], 6)
    true = 1.2 * np.roll(smooth, 2) + np.random.default_rng(0).random(len(times))
    pd.DataFrame({"time_utc": times, "ws": smooth}).to_csv(tmp_path / "long.csv", index=False)
    pd.DataFrame({"time_utc": times, "ws": true})[2400:5000].to_csv(
        tmp_path / "mast.csv", index=False
    )
    site = {"reanalysis": {"path": "long.csv"}, "tower": {"path": "mast.csv"}}
    study = {"sites": {"a": site}, "adjustment": {"method": "downscaling"}}
    run_study(tmp_path, study, "downscale", "results/history.nc")
    scores = pd.read_csv(tmp_path / "results/downscaling/a/scores.csv")
    chosen = scores[scores.chosen]
    assert chosen.resolution.tolist() == ["hourly", "six_hourly", "daily"]
    assert chosen.ss4.iloc[0] > 0.95
    assert chosen.gain_percent.iloc[0] > 3
    assert "Taylor" in (tmp_path / "results/downscaling/report.html").read_text(encoding="utf-8")
    speed = read_history(tmp_path / "results/history.nc").speed.ravel()[: len(true)]
    assert speed.mean() == pytest.approx(true.mean(), rel=0.01)
    assert np.abs(np.diff(speed)).mean() == pytest.approx(np.abs(np.diff(true)).mean(), rel=0.1)


@pytest.mark.workflow
def test_the_target_says_that_it_needs_a_tower(tmp_path):
    (tmp_path / "long.csv").touch()
    study = {"sites": {"a": {"reanalysis": {"path": "long.csv"}}}}
    done = run_study(tmp_path, study, "downscale", check=False)
    assert done.returncode
    assert "downscaling learns from a tower" in done.stdout
