"""The studies on which years and days are chosen and costed, and their scenarios in memory.

All but `example` need WINDYEARS_TEST_DATA.
"""

import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml
from records import DATA, HAS_DATA, shipped

from windyears.plan.judge import PlanJudge
from windyears.power.portfolio import Portfolio
from windyears.select.attributes import Attributes, read_attributes
from windyears.select.deficit_years import YearChooser
from windyears.select.reduction import pool_of
from windyears.select.years import stress_years
from windyears.store.portfolio import read_portfolio
from windyears.store.years import History, iter_scenarios, read_history

SITES = {"texas": "long/texas*", "scotland": "long/scotland*", "four-nodes": "four-nodes/*.csv.gz"}
# The clock, the country, and MW of wind and of solar that together yield about the demand.
REGIONS = {
    "germany_north": (1, "DE", 70_000, 80_000),
    "germany_south": (1, "DE", 40_000, 120_000),
    "oahu": (-10, "US", 800, 1500),
}
NAMES = ["example", *SITES, *REGIONS]


def settings_of(name):
    if name == "example":
        return shipped("config.yaml")
    if not HAS_DATA:
        sys.exit(f"{name} needs WINDYEARS_TEST_DATA: see docs/data-sources.md, or run `example`")
    if name in SITES:
        files = sorted(DATA.glob(SITES[name]))
        return {"sites": {one.name[:-7]: {"reanalysis": {"path": str(one)}} for one in files}}
    offset, country, wind, solar = REGIONS[name]
    series = {
        "wind": {"column": "wind_cf", "capacity": wind},
        "solar": {"column": "solar_cf", "capacity": solar},
        "demand": {"column": "demand_mw"},
    }
    if name == "oahu":
        # Its demand is measured, and falls by a sixth.
        series["demand"]["growth"] = "trend"
    path = str(DATA / "system" / f"{name}.csv.gz")
    return {
        "utc_offset": offset,
        "calendar": {"year": 2030, "country": country},
        "series": {kind: {"kind": kind, "path": path, **own} for kind, own in series.items()},
    }


@dataclass(frozen=True)
class Ensemble:
    """A study's `analog` years: `profiles(year, profile, 8760)`, and what describes them."""

    shards: list[Path]
    profiles: np.ndarray
    portfolio: Portfolio
    yearly: Attributes
    quarters: Attributes
    history: History

    @property
    def pool(self):
        return pool_of(self.portfolio, self.yearly, self.profiles.__getitem__)

    def chosen_years(self, size, plans):
        """The weighted years that a study with these `reduction.plans` exports."""
        forced = stress_years(self.yearly, (), None)
        judge = PlanJudge(self.pool, forced.rows, plans)
        chooser = YearChooser(judge, self.yearly, self.quarters, forced)
        # With no limit on the extra cost, no larger set is added.
        return chooser.sets(size, [size], np.inf)[size]


def ensemble(name, folder, scenarios=2000, seed=1):
    """Run the study in this folder, or reuse what is there."""
    generation = {"models": ["analog"], "scenarios": scenarios, "shard_size": 1000, "seed": seed}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(
        yaml.safe_dump(settings_of(name) | {"generation": generation})
    )
    command = ["run", folder / "study.yaml", "--cores", "1", "results/analog/attributes.nc"]
    subprocess.run([sys.executable, "-m", "windyears", *command], check=True, capture_output=True)
    results = folder / "results"
    shards = sorted((results / "analog/scenarios").glob("*.nc"))
    return Ensemble(
        shards,
        np.concatenate([one.profiles for one in iter_scenarios(shards)]),
        read_portfolio(results / "portfolio.nc"),
        *(
            read_attributes(results / "analog/attributes.nc", period).generated()
            for period in ("year", "quarter")
        ),
        read_history(results / "history.nc"),
    )
