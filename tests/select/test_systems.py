"""Attributes, selection, weighted sets and their cost in studies with series."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_system
from pydantic import ValidationError

from windyears.config.reduction import Costs, Reduction
from windyears.config.selection import NET_DEMAND, Measures, Selection
from windyears.config.study import Study
from windyears.plan.cost import reduction_cost
from windyears.plan.judge import PlanJudge
from windyears.plan.scores import plan_scores
from windyears.report.power import power_section
from windyears.report.reduction import reduction_section
from windyears.report.selection import ModelSelection, selection_section
from windyears.select.attributes import (
    attribute_table,
    pool_attributes,
    read_attributes,
    write_attributes,
)
from windyears.select.baselines import sets_to_cost
from windyears.select.nearest import HOUR_COLUMNS, select_scenarios, summarise
from windyears.select.reduction import day_table, pool_of, reduce_scenarios, year_table
from windyears.select.risk import energy_table
from windyears.store.bundle import Provenance
from windyears.store.years import Scenarios, write_scenarios

EVERYTHING = ("farm", "north", "sun", "south", "fleet")
SMALL = Reduction(years=4, days=12, compare_years=[], compare_days=[])


class System:
    def __init__(self, folder, names, count):
        self.portfolio, years = made_up_system(names, count)
        self.profiles, self.shards = years.profiles, [folder / "shard.nc"]
        series = {"series": years.series, "kinds": years.kinds, "value": years.value}
        scenarios = Scenarios(np.arange(count), years.sites, years.speed, **series)
        write_scenarios(self.shards[0], scenarios, Provenance())
        # Of history's three years, the first series lacks the first and the last lacks the second.
        history = made_up_system(names, 3, seed=1)[1]
        history.value[0, 0] = history.value[1, -1] = np.nan
        periods = ("quarter", "year")
        found = pool_attributes(history, [scenarios], self.portfolio, periods, Measures())
        write_attributes(folder / "attributes.nc", found, Measures(), Provenance())
        self.quarterly, self.yearly = (
            read_attributes(folder / "attributes.nc", p) for p in periods
        )
        self.pool = pool_of(self.portfolio, self.yearly, self.profiles.__getitem__)

    def reduce(self, settings):
        judge_of = partial(PlanJudge, plans=settings.plans)
        return reduce_scenarios(
            self.shards, self.yearly, self.quarterly, self.portfolio, settings, judge_of
        )

    def cost(self, reduced, costs):
        sets = sets_to_cost(self.pool, self.quarterly, reduced)
        return reduction_cost(sets, self.pool, costs)


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    return System(tmp_path_factory.mktemp("system"), EVERYTHING, 30)


@pytest.fixture(scope="module")
def net(system):
    farm, north, sun, south, fleet = system.profiles.swapaxes(0, 1).astype(float)
    supply = 50 * system.portfolio.site_factors(farm[:, None])[:, 0] + 300 * sun + 70 * fleet
    return north + south - supply


@pytest.fixture(scope="module")
def reduced(system):
    return system.reduce(Reduction(compare_years=[], compare_days=[], plans={}))


def test_attributes_of_net_demand_match_pandas(system, net):
    table = attribute_table(system.quarterly).set_index(["scenario", "site", "quarter"])
    hours = pd.Series(net[7], pd.date_range("2001", periods=8760, freq="h"))
    spring, ramps = hours["2001-04":"2001-06"], hours.diff().abs()["2001-04":"2001-06"]
    expected = {
        "net_demand_mean": spring.mean(),
        "net_demand_sd": spring.std(ddof=0),
        "net_demand_peak": spring.max(),
        "net_demand_worst_week": spring.resample("D").mean().rolling(7).mean().max(),
        "net_demand_mean_ramp": ramps.mean(),
        "net_demand_largest_ramp": ramps.max(),
        "demand_peak": system.profiles[7, [1, 3], 90 * 24 : 181 * 24].sum(0).max(),
    }
    assert table.loc[7, "portfolio", 2][list(expected)].to_dict() == pytest.approx(expected, 1e-4)


def test_each_kind_has_its_own_attributes_and_years(system):
    table = attribute_table(system.quarterly)
    held = table.groupby("site").count() > 0
    assert set(held.index[held.mean_speed]) == {"farm"}
    assert set(held.index[held.longest_lull]) == {"farm", "fleet", "portfolio"}
    assert set(held.index[held.demand_peak]) == {"north", "south", "portfolio"}
    assert set(held.index[~held.capacity_factor]) == {"north", "south"}
    past = table[table.source == "history"].groupby("site")
    assert past.scenario.nunique()[[*EVERYTHING, "portfolio"]].tolist() == [3, 2, 3, 3, 2, 2]
    assert past.net_demand_peak.count()["portfolio"] == 4
    energy = energy_table(system.yearly).query("source == 'generated'").set_index("site").mean_gwh
    assert energy["north"] == pytest.approx(system.profiles[:, 1].mean() * 8.76, 1e-4)
    assert energy["sun"] == pytest.approx(system.profiles[:, 2].mean() * 300 * 8.76, 1e-4)
    assert energy["portfolio"] == pytest.approx(energy[["farm", "sun", "fleet"]].sum(), 1e-4)


def select(system, attributes, attribute):
    year = system.profiles.__getitem__
    halves = {"halves": [0, 0.5, 1]}
    pool = attributes.generated()
    return select_scenarios(pool, system.portfolio, year, halves, attribute=attribute)


def test_q3aia_of_a_series_is_of_its_own_values(system):
    points = select(system, system.quarterly.of_sites(), "q3aia").points
    assert tuple(points.site.unique()) == EVERYTHING
    for _, point in points[points.quarter == 1].iterrows():
        days = system.profiles[point.scenario, EVERYTHING.index(point.site)].reshape(365, 24)[:90]
        assert point.q3aia == pytest.approx(np.quantile(np.ptp(days, 1) / days.mean(1), 0.75), 1e-4)
        assert point[list(HOUR_COLUMNS)].tolist() == days[point.day_of_year - 1].tolist()
    assert set(select(system, system.quarterly.of_sites(), "mean_speed").points.site) == {"farm"}


def test_selecting_by_peak_net_demand_shows_the_day_of_the_peak(system, net):
    points = select(system, system.yearly.of_portfolio(), "net_demand_peak").points
    peaks = points[list(HOUR_COLUMNS)].max(axis=1)
    np.testing.assert_allclose(peaks, net[points.scenario].max(1), 1e-5)


def test_weighted_sets_keep_every_energy_and_net_demand(system, net, reduced):
    years, days = reduced.chosen_years, reduced.chosen_days
    portfolio = system.portfolio
    hours = np.concatenate(
        [
            portfolio.capacities[:, None] * portfolio.factors(system.profiles),
            system.profiles[:, 1::2],
        ],
        1,
    )
    daily = hours.reshape(30, 5, 365, 24).mean(-1, dtype=float) * 8.76
    whole, in_years = daily.mean((0, 2)), years.probabilities @ daily[years.scenarios].mean(-1)
    in_days = days.probabilities @ daily[days.scenarios, :, days.days]
    np.testing.assert_allclose(reduced.energies, [whole, in_years, in_days], 1e-4)
    assert in_years[:3].sum() == pytest.approx(whole[:3].sum(), 1e-5)
    np.testing.assert_allclose(in_years, whole, 0.005)
    np.testing.assert_allclose(in_days, whole, 0.02)
    ours = net.reshape(30, 365, 24)[days.scenarios, days.days]
    for level in np.quantile(net, [0.1, 0.5, 0.9]):
        above = days.probabilities @ (ours - level).clip(0).mean(1)
        assert above == pytest.approx((net - level).clip(0).mean(), rel=0.05)
    periods = system.pool.days(days.scenarios, days.days, days.probabilities)
    carried = reduced.mean_demand * periods.demand - 420 * periods.output
    np.testing.assert_allclose(carried, ours, atol=1e-3)


def test_a_stress_year_of_net_demand(system, net):
    settings = SMALL.model_copy(update={"stress_years": ["net_demand_peak"], "plans": {}})
    last = year_table(system.reduce(settings).chosen_years, system.yearly).iloc[-1]
    assert (last.role, last.scenario) == ("net_demand_peak", net.max(1).argmax())
    assert last.net_demand_peak == pytest.approx(net.max(), 1e-5)


def test_days_have_the_weekdays_of_a_leap_year(reduced):
    table = day_table(reduced.chosen_days, 2032)
    assert table.weekday.tolist() == [
        pd.Timestamp(f"2032-{one}").day_name()[:3] for one in table.date
    ]


def test_the_plan_pays_each_kind_its_price_and_meets_each_years_demand(system, reduced):
    costs = Costs(battery=1e7)
    best = system.cost(reduced, costs).iloc[-1]
    assert best.solar_mw / best.wind_mw == pytest.approx(300 / 120)
    demand = system.portfolio.demand(system.profiles).astype(float)
    supply = system.portfolio.supply(system.profiles) * best.solar_mw / 300
    short = (demand - supply).clip(0)
    lost = (short - best.backup_mw).clip(0)
    built = costs.wind * best.wind_mw + costs.solar * best.solar_mw + costs.backup * best.backup_mw
    yearly = built + 8760 * (costs.fuel * (short - lost) + costs.lost_load * lost).mean()
    assert best.cost_per_mwh == pytest.approx(yearly / demand.mean() / 8760, 1e-4)


@pytest.mark.parametrize(
    "names", [("sun",), ("north",), ("north", "south"), ("farm", "north"), ("sun", "fleet")]
)
def test_any_mix_of_kinds_is_reduced_and_reported(names, tmp_path):
    system = System(tmp_path, names, 6)
    # Sizing a plan takes a second, so only the mixes without wind have one.
    settings = SMALL if len(names) == 1 else SMALL.model_copy(update={"plans": {}})
    reduced, portfolio = system.reduce(settings), system.portfolio
    rows = system.cost(reduced, Costs())
    assert np.isfinite(rows.drop(columns="method").to_numpy(float)).all()
    np.testing.assert_allclose(reduced.energies[2], reduced.energies[0], 0.03)
    power = power_section({"analog": system.yearly}, portfolio, portfolio.sites, 0.1)
    sets = sets_to_cost(system.pool, system.quarterly, reduced)
    ours = [one for one in sets if one[0].startswith("weighted")]
    plans = plan_scores(ours, [system.profiles], system.pool, SMALL, reduced.best_designs, rows)
    assert set(plans.plan) == {"backup", *(["hydrogen"] if names == ("sun",) else [])}
    reduction = reduction_section(
        {"analog": reduced}, {"analog": rows}, {"analog": plans}, portfolio, SMALL
    )
    assert "Sized on 4 weighted years" in reduction.findings[-1]
    assert ("net demand" in "".join(power.html)) == ("north" in names)
    assert "nan" not in " ".join(power.findings + reduction.findings)


def test_the_selections_section_skips_what_lacks_the_attribute(system):
    attributes = system.yearly.of_sites()
    chosen = select(system, attributes, "longest_lull")
    models = {"analog": ModelSelection(attributes, summarise(attributes, "longest_lull"), chosen)}
    settings = Selection(attribute="longest_lull", period="year")
    page = "".join(selection_section(models, ["sun", "fleet"], settings).html)
    assert ("<h3>sun" in page, "<h3>fleet" in page) == (False, True)


@pytest.mark.parametrize("names", [("sun",), ("north",), ("farm", "sun"), ("fleet", "north")])
def test_the_settings_take_just_the_attributes_that_are_measured(names):
    portfolio, history = made_up_system(names, 1)
    yearly = pool_attributes(history, [], portfolio, ["year"], Measures())["year"]
    kinds = zip(portfolio.series, portfolio.kinds, strict=True)
    study = {
        "sites": {name: {"reanalysis": {"path": "a.csv"}} for name in portfolio.sites},
        "series": {name: {"kind": kind, "path": "a.csv"} for name, kind in kinds},
    }
    for name in ("q3aia", "mean_speed", "worst_week", "longest_lull", *NET_DEMAND):
        asked = study | {"selection": {"attribute": name, "portfolio": True}}
        if yearly.has(name):
            Study.model_validate(asked)
        else:
            with pytest.raises(ValidationError, match=f"names {name}, which needs"):
                Study.model_validate(asked)
