import numpy as np
import pytest
from portuguese import assert_translated
from scipy.optimize import brentq
from scipy.stats import binom

from windyears.config.system import FirmPlant, System
from windyears.plan import trials as trials_module
from windyears.plan.adequacy import assess
from windyears.plan.given import given_system
from windyears.plan.outages import firm_available
from windyears.plan.trials import Trials, history_trials
from windyears.power.portfolio import Portfolio
from windyears.report.adequacy import adequacy_section
from windyears.stats.estimates import sample_mean, tail_mean
from windyears.stats.runs import find_runs
from windyears.store.years import History

KINDS = ("wind", "solar", "demand")
PORTFOLIO = Portfolio((), np.array([100.0, 0.0]), np.empty((0, 1)), series=KINDS, kinds=KINDS)
GAS = {"capacity": 60, "units": 3, "outage_rate": 0.1, "repair_hours": 10}


def years_of(count, wind=1.0, solar=0.0, demand=50.0):
    profiles = np.empty((count, 3, 8760), np.float32)
    profiles[:, 0], profiles[:, 1], profiles[:, 2] = wind, solar, demand
    return profiles


def run(profiles, past=None, consecutive_years=1, **settings):
    system = given_system(System(**settings), PORTFOLIO)
    past = profiles[:0] if past is None else past
    history = History(2001 + np.arange(len(past)), (), past[:, :0], value=past)
    years = np.arange(len(profiles))
    generated = Trials(system, years, profiles.__getitem__, 1, 1, consecutive_years)
    tables = assess(generated, history_trials(system, history, 1))
    return tables.metrics.set_index("metric"), tables, system


def section_of(tables, system):
    parts = (tables.metrics, tables.hours, tables.years)
    return adequacy_section(system, *({"analog": one} for one in parts))


def test_a_case_solved_by_hand():
    profiles = years_of(100)
    profiles[:2, 0, 31 * 24 + 20 : 31 * 24 + 30] = 0
    metrics, tables, system = run(
        profiles,
        past=profiles[[0, 5, 6, 7]],
        firm={"gas": {"capacity": 20}},
        storage={"battery": {"power": 25, "energy": 100}},
    )
    # Ten calm hours lack 30 MW: four lose 5 MW while the battery lasts, and six lose all 30.
    by_hand = {
        "lole_hours": 0.2,
        "lole_days": 0.04,
        "loss_events": 0.02,
        "eue_mwh": 4,
        "eue_percent": 400 / (50 * 8760),
        "lolp_hours_percent": 20 / 8760,
        "lolp_years_percent": 2,
        "lolp_peaks_percent": 2 / 12,
        "lolp_months_percent": 2 / 12,
        "cvar1_energy_percent": 100 * 200 / (50 * 8760),
        "cvar5_peak_percent": 2 * 60 / 5,
        "cvar5_worst_hour_percent": 2 * 60 / 5,
    }
    assert metrics.value[list(by_hand)].to_dict() == pytest.approx(by_hand)
    assert metrics.standard_error["lole_hours"] == pytest.approx(10 * (0.02 * 0.98 / 99) ** 0.5)
    # Without wind nothing is left to charge the battery, and 30 - x MW are lost in every hour.
    assert metrics.value["wind_credit_mw"] == pytest.approx(30 - 4 / 8760, abs=0.01)
    assert metrics.history[["lole_hours", "eue_mwh", "years"]].tolist() == [2.5, 50, 4]
    assert metrics.history[["cvar1_energy_percent", "cvar5_peak_percent"]].isna().all()
    lost = tables.hours.query("lole_hours > 0")
    assert set(lost.month) == {2}
    by_hour = dict.fromkeys(range(6), 0.6) | dict.fromkeys(range(20, 24), 0.1)
    assert dict(zip(lost.hour, lost.eue_mwh, strict=True)) == pytest.approx(by_hour)
    assert tables.years.query("lost_hours > 0").scenario.tolist() == [0, 1]
    assert_translated(lambda: section_of(tables, system), ["battery", "demand", "gas", "wind"])
    section = section_of(tables, system)
    assert "0.20 ± 0.14 hours a year" in section.findings[0]
    assert "only 2 of 100 years" in section.warnings[0]
    assert "one bus" in "".join(section.html)
    # The CVaR of power is 24 %, but from so few years that it is too close to tell.
    assert "Brazil" not in section.findings[0]
    assert "near the mean demand" not in "".join(section.html)


def test_the_finding_names_failed_criteria_and_a_large_credit_is_explained():
    profiles = years_of(100)
    profiles[:, 0, 20:22] = 0
    metrics, tables, system = run(profiles)
    assert metrics.value["wind_credit_mw"] == pytest.approx(50, abs=0.1)
    section = section_of(tables, system)
    assert section.findings[0].endswith(
        "limit of 5 % in: CVaR 5 % of power, peak hour; LOLP of a month, peak hour."
    )
    assert "near the mean demand" in "".join(section.html)
    assert_translated(lambda: section_of(tables, system), ["demand", "wind"])


def test_outages_and_credit_agree_with_a_capacity_outage_table():
    rng = np.random.default_rng(0)
    year = years_of(1, rng.random(8760) ** 2, rng.random(8760), rng.uniform(40, 100, 8760))
    coal = {"capacity": 50, "units": 2, "outage_rate": 0.05, "repair_hours": 100}
    firm, sizes = {"gas": GAS, "coal": coal}, {"solar": 10}
    metrics, *_ = run(year.repeat(200, 0), firm=firm, capacities=sizes)

    gas_mw, coal_mw = np.zeros(61), np.zeros(51)
    gas_mw[::20], coal_mw[::25] = binom.pmf(range(4), 3, 0.9), binom.pmf(range(3), 2, 0.95)
    chance = np.convolve(gas_mw, coal_mw)
    wind, solar, demand = year[0] * np.array([[100], [10], [1]])

    def short(net):
        return (net[:, None] - np.flatnonzero(chance)).clip(0)

    def energy(net):
        return short(net).sum(0) @ chance[chance > 0]

    net = demand - wind - solar
    exact = {
        "lole_hours": (short(net) > 0).sum(0) @ chance[chance > 0],
        "eue_mwh": energy(net),
        "wind_credit_mw": brentq(lambda x: energy(net + wind - x) - energy(net), 0, 100),
        "solar_credit_mw": brentq(lambda x: energy(net + solar - x) - energy(net), 0, 10),
    }
    for name, value in exact.items():
        error = metrics.standard_error[name]
        assert abs(metrics.value[name] - value) < 3 * error < 0.15 * value, name


@pytest.mark.parametrize(("rate", "repair"), [(0.05, 48), (0.3, 2), (0.5, 1), (0.2, 400)])
def test_a_unit_is_down_as_often_and_as_long_as_stated(rate, repair):
    plant = FirmPlant(capacity=1, outage_rate=rate, repair_hours=repair)
    down = firm_available({"a": plant}, 200, 1, (0,)) < 0.5
    share = sample_mean(down.mean(1))
    assert abs(share.value - rate) <= 3.5 * share.standard_error
    for hour in (0, -1):
        assert binom(200, rate).ppf(0.0005) <= down[:, hour].sum() <= binom(200, rate).isf(0.0005)
    # A year's first hour may fall within an outage, which makes one more run.
    runs = 200 * rate * (1 + 8759 / repair)
    assert abs(len(find_runs(down)[0]) - runs) < 3.5 * runs**0.5


def test_a_plant_keeps_its_outages_when_others_change_and_shares_them_with_none():
    gas = FirmPlant(**GAS)
    alone, other = (firm_available({name: gas}, 5, 1, (0,)) for name in "ab")
    both = firm_available({"b": gas, "a": FirmPlant(**GAS | {"capacity": 120})}, 5, 1, (0,))
    np.testing.assert_allclose(both, 2 * alone + other, atol=1e-4)
    assert abs(np.corrcoef(alone.ravel(), other.ravel())[0, 1]) < 0.1


def test_results_depend_neither_on_what_memory_keeps_nor_on_later_scenarios(monkeypatch):
    profiles = years_of(45, np.random.default_rng(0).random((45, 365)).repeat(24, 1) ** 2)
    settings = {"firm": {"gas": GAS}, "storage": {"a": {"power": 20, "energy": 300}}}
    metrics, tables, _ = run(profiles, **settings)
    assert run(profiles[:23], **settings)[1].years.equals(tables.years[:23])
    monkeypatch.setattr(trials_module, "_TRIALS_KEPT", 20)
    monkeypatch.setattr(trials_module, "_TRIALS_AT_ONCE", 20)
    assert run(profiles, **settings)[0].equals(metrics)


def test_spare_firm_plant_charges_a_store():
    profiles = years_of(2, wind=0, demand=np.tile([10.0] * 20 + [50.0] * 4, 365))
    store = {"power": 30, "energy": 500, "efficiency": 0.5}
    metrics, *_ = run(profiles, firm={"gas": {"capacity": 20}}, storage={"a": store})
    assert metrics.value["eue_mwh"] == pytest.approx(365 * (4 * 30 - 20 * 10 * 0.5), rel=1e-4)
    assert metrics.value["wind_credit_mw"] == 0


def test_a_better_order_of_stores_is_pointed_out():
    profiles = years_of(2, demand=10)
    profiles[:, 0, 100:103], profiles[:, 2, 102] = 0, 20
    stores = {"short": {"power": 10, "energy": 10}, "long": {"power": 10, "energy": 100}}
    metrics, tables, system = run(profiles, storage=stores)
    assert metrics.value[["eue_mwh", "eue_stores_reversed_mwh"]].tolist() == [10, 0]
    assert "reverse order" in section_of(tables, system).warnings[-1]


def test_the_peak_is_the_hour_of_highest_net_demand():
    profiles = years_of(20, wind=0.5)
    profiles[:, 2, 10:13] = 80, 70, 60
    metrics, *_ = run(
        profiles,
        storage={
            "a": {"power": 30, "energy": 30},
        },
        firm={"b": {"capacity": 1}},
    )
    assert metrics.value["cvar5_peak_percent"] == 0
    assert metrics.value["cvar5_worst_hour_percent"] == pytest.approx(100 * 18 / 70)
    assert "100 scenarios" in metrics.note["cvar1_energy_percent"]


def test_years_in_a_row_count_as_one_draw():
    profiles = years_of(6, wind=np.linspace(0, 0.4, 6)[:, None])
    apart, *_ = run(profiles)
    in_a_row, *_ = run(profiles.repeat(4, 0), consecutive_years=4)
    names = ["eue_mwh", "wind_credit_mw"]
    expected = apart.standard_error[names].tolist()
    assert in_a_row.standard_error[names].tolist() == pytest.approx(expected, rel=1e-2)


def test_gaps_of_history_are_neither_losses_nor_safe_hours():
    past = years_of(3, wind=np.tile([0.0] + [1.0] * 23, 365))
    past[0, 0, :240], past[1, 2, :1000], past[2, 1] = np.nan, np.nan, np.nan
    metrics, tables, system = run(years_of(4), past)
    assert metrics.history["years"] == 2
    assert metrics.history[["lole_hours", "lole_days"]].tolist() == pytest.approx([365, 365])
    assert tables.hours.history_eue_mwh.sum() == pytest.approx(365 * 50)
    assert "may understate" in section_of(tables, system).warnings[0]


def test_more_draws_of_outages_do_not_pass_for_more_years_of_history():
    past = years_of(2, wind=np.array([[0.0], [1.0]]))
    metrics, *_ = run(years_of(2), past, firm={"gas": GAS}, capacities={"wind": 0.001})
    assert metrics.history["lole_hours"] == pytest.approx(8760 * (1 - 0.9**3), rel=0.02)
    metrics, *_ = run(years_of(2), past, firm={"gas": GAS})
    # One year loses nothing, so the mean of the two equals its own standard error.
    assert metrics.history_standard_error["eue_mwh"] == pytest.approx(metrics.history["eue_mwh"])


def test_a_system_that_never_fails_gets_a_bound_and_no_credit():
    # Capacity that equals demand is enough, though neither is exact in binary.
    firm = {"a": {"capacity": 0.1}, "b": {"capacity": 0.7}}
    metrics, tables, system = run(years_of(100, wind=0.003), demand=1.1, firm=firm)
    assert metrics.value["lole_hours"] == metrics.value["cvar1_energy_percent"] == 0
    assert np.isnan(metrics.value["wind_credit_mw"])
    assert "under 2.95 %" in section_of(tables, system).findings[0]


def test_a_system_that_always_fails_says_so():
    metrics, tables, system = run(years_of(3, wind=0.2), storage={"a": {"power": 9, "energy": 99}})
    assert metrics.value[["lole_hours", "loss_events"]].tolist() == [8760, 1]
    assert metrics.value["eue_percent"] == pytest.approx(60)
    assert metrics.value["wind_credit_percent"] == pytest.approx(20, abs=0.01)
    assert "only the mean output" in metrics.note["wind_credit_mw"]
    assert "short in most hours" in section_of(tables, system).warnings[0]


def test_cvar_is_the_mean_of_the_tail_and_its_error_is_its_spread():
    samples = np.random.default_rng(0).exponential(size=(400, 2000))
    values, errors = np.array([tail_mean(one, 0.05) for one in samples]).T
    np.testing.assert_allclose(values, np.sort(samples)[:, -100:].mean(1))
    assert values.mean() == pytest.approx(1 - np.log(0.05), rel=0.01)
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)
