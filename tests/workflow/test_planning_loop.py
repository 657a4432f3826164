"""The loop of docs/adequacy.md: plan in PyPSA on 8 years, check on all, and choose again."""

import numpy as np
import pandas as pd
import pypsa
import pytest
from helpers import jobs_in, run_study, small_study

from windyears import api

pytestmark = [
    pytest.mark.workflow,
    pytest.mark.xdist_group("small study"),
    pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning"),
]
STAMPS = pd.date_range("2030", periods=8760, freq="h")
OWN = pd.DataFrame(
    {
        "pv": 0.8 * np.cos((STAMPS.hour - 12) * np.pi / 12).to_numpy().clip(0),
        "town": 80 + 20 * np.cos((STAMPS.hour - 19) * np.pi / 12) + STAMPS.month,
    },
    STAMPS.rename("time"),
)


def own_network(step):
    own = OWN.resample(f"{step}h").mean()
    network, open_size = pypsa.Network(snapshots=own.index), {"p_nom_extendable": True}
    network.snapshot_weightings[:] = step
    network.add("Bus", ["grid", "gas"])
    network.add("Load", "town", bus="grid", p_set=own.town)
    network.add("Generator", "wind_hill", bus="grid", capital_cost=130_000, **open_size)
    network.add("Generator", "pv", bus="grid", p_max_pu=own.pv, p_nom=100)
    network.add("Generator", "lost", bus="grid", p_nom=200, marginal_cost=3000)
    network.add(
        "Store", "cavern", bus="gas", e_cyclic=True, e_nom_extendable=True, capital_cost=300
    )
    network.add("Link", "in", bus0="grid", bus1="gas", efficiency=0.7, p_nom=300)
    network.add("Link", "out", bus0="gas", bus1="grid", efficiency=0.6, p_nom=200)
    return network


def solve(network):
    with pypsa.option_context("general.allow_network_requests", False):
        assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"


def test_a_pypsa_plan_goes_back_through_adequacy(finished):
    results = finished / "results/gev_ar"
    first = pd.read_csv(results / "selection/weighted_years.csv", index_col="scenario").probability
    # Daily snapshots solve in seconds.
    planned = own_network(24)
    api.to_pypsa(planned, finished / "results")
    solve(planned)
    assert len(planned.scenarios) == len(first) == 8
    built = planned.generators.p_nom_opt[planned.scenarios[0]]
    cavern = float(planned.stores.e_nom_opt.iloc[0])
    assert min(built.wind_hill, cavern) > 10

    OWN.to_csv(finished / "own.csv")
    solar = {"kind": "solar", "availability": {"path": "own.csv", "column": "pv"}}
    store = {"charge": 300, "power": 200 * 0.6, "energy": cavern * 0.6, "efficiency": 0.7 * 0.6}
    study = small_study() | {
        "reduction": {"demand": {"path": "own.csv", "column": "town"}},
        "system": {
            "capacities": {"hill": float(built.wind_hill)},
            "plants": {"pv": solar | {"capacity": float(built.pv)}},
            "storage": {"cavern": store},
        },
    }
    jobs = jobs_in(run_study(finished, study, "adequacy", "export", "--verbose").stdout)
    assert "generate" not in jobs
    lost = pd.read_csv(results / "tables/adequacy_years.csv", index_col="scenario").unserved_mwh
    assert len(lost) == 60
    assert pd.read_csv(results / "adequacy.csv", index_col="metric").value["solar_credit_mw"] > 0

    # The years are chosen again, and now show what this design loses in all of them.
    again = pd.read_csv(results / "selection/weighted_years.csv", index_col="scenario").probability
    assert again @ lost[again.index] == pytest.approx(lost.mean(), rel=0.05)
    assert first @ lost[first.index] != pytest.approx(lost.mean(), rel=0.05)

    # PyPSA, running that design through the worst of them hour by hour, loses as much.
    worst, years, hourly = lost[again.index].idxmax(), own_network(1), own_network(1)
    api.to_pypsa(years, finished / "results")
    hourly.generators_t.p_max_pu["wind_hill"] = years.generators_t.p_max_pu[
        f"year_{worst}", "wind_hill"
    ]
    hourly.generators[["p_nom", "p_nom_extendable"]] = built.to_frame().assign(extendable=False)
    hourly.stores[["e_nom", "e_nom_extendable"]] = cavern, False
    solve(hourly)
    assert lost[worst] > 0
    assert hourly.generators_t.p["lost"].sum() == pytest.approx(lost[worst], rel=1e-3)
