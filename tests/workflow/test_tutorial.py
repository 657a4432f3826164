"""docs/tutorial.md, done step by step: from a mast to a PyPSA plan and its adequacy."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pypsa
import pytest
import yaml
from helpers import ROOT, windyears

from windyears import api

pytestmark = [
    pytest.mark.workflow,
    pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning"),
]
STUDY, RESULTS = Path("farm/study.yaml"), Path("farm/results/analog")


def listings():
    page = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
    return re.findall(r"^```(sh|yaml|python)\n(.*?)^```", page, re.DOTALL | re.MULTILINE)


def run_commands(listing):
    for line in listing.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line)
        assert program == "windyears"
        # The main report takes most of a run, no later step reads it, and other tests build it.
        if arguments[0] == "run":
            has_system = "system" in yaml.safe_load(STUDY.read_text(encoding="utf-8"))
            arguments += ["export", "adequacy"] if has_system else ["export"]
        done = windyears(*arguments)
        assert done.returncode == 0, done.stdout
    return done.stdout


def replace_settings(listing):
    settings = yaml.safe_load(STUDY.read_text(encoding="utf-8")) | yaml.safe_load(listing)
    STUDY.write_text(yaml.safe_dump(settings), encoding="utf-8")


def lost_in_pypsa(system, scenario):
    """MWh that PyPSA leaves unserved when it runs the design through a scenario, hour by hour."""
    wind = api.open_results("farm").capacity_factor.sel(scenario=scenario, site="farm").to_numpy()
    store = system["storage"]["hydrogen"]
    network = pypsa.Network(snapshots=range(8760))
    network.add("Bus", ["grid", "gas"])
    network.add("Load", "town", bus="grid", p_set=system["demand"])
    network.add("Generator", "lost", bus="grid", p_nom=system["demand"], marginal_cost=1)
    network.add("Generator", "wind", bus="grid", p_nom=system["capacities"]["farm"], p_max_pu=wind)
    network.add("Store", "cavern", bus="gas", e_nom=store["energy"], e_cyclic=True)
    network.add(
        "Link", "in", bus0="grid", bus1="gas", p_nom=store["charge"], efficiency=store["efficiency"]
    )
    network.add("Link", "out", bus0="gas", bus1="grid", p_nom=store["power"])
    assert network.optimize(solver_name="highs", log_to_console=False)[1] == "optimal"
    return network.generators_t.p["lost"].sum()


def test_the_tutorial_leads_from_a_mast_to_a_plan_and_its_adequacy(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    with pypsa.option_context("general.allow_network_requests", False):
        for language, listing in listings():
            if language == "sh":
                printed = run_commands(listing)
            elif language == "yaml":
                replace_settings(listing)
            else:
                exec(listing, names)

        assert "Generating" not in printed
        assert Path("farm/results/adequacy/report.html").exists()
        network, system = names["network"], names["system"]
        assert len(network.scenarios) == 8
        assert min(system["capacities"]["farm"], system["storage"]["hydrogen"]["energy"]) > 100

        # The page says that a plan on daily means loses far more than it expects.
        years = pd.read_csv(RESULTS / "tables/adequacy_years.csv", index_col="scenario")
        lost = years.unserved_mwh
        assert len(lost) == 200
        assert names["adequacy"].value["eue_mwh"] == pytest.approx(lost.mean(), rel=1e-3)
        assert lost.mean() > 2 * names["expected"]

        # The years are chosen again, and now show what this design loses in all of them.
        again = pd.read_csv(RESULTS / "selection/weighted_years.csv", index_col="scenario")
        assert {f"year_{number}" for number in again.index} != set(network.scenarios)
        assert again.probability @ lost[again.index] == pytest.approx(lost.mean(), rel=0.05)

        assert lost_in_pypsa(system, lost.idxmax()) == pytest.approx(lost.max(), rel=1e-3)
