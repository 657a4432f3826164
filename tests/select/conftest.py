from dataclasses import dataclass

import numpy as np
import pytest
from helpers import made_up_history

from windyears.config.selection import Measures
from windyears.power.curve import farm_curve
from windyears.power.portfolio import Portfolio
from windyears.readers.turbines import turbine_curve
from windyears.select.attributes import pool_attributes
from windyears.store.bundle import Provenance
from windyears.store.years import History, Scenarios, iter_scenarios, write_scenarios


@dataclass
class Study:
    history: History
    speed: np.ndarray
    portfolio: Portfolio
    shards: list
    attributes: dict

    def year(self, number):
        return self.speed[number] if np.all(number >= 0) else self.history.speed[-number - 2001]


@pytest.fixture(scope="session")
def make_study(tmp_path_factory):
    def make(scenarios, sites=2, cuts=(), scale=1):
        folder = tmp_path_factory.mktemp("pool")
        history = made_up_history(5, sites)
        history.speed[0, 0, : 24 * 20] = np.nan
        history.speed[1, -1, 100:130] = np.nan
        speed = made_up_history(scenarios, sites, seed=1).speed * np.float32(scale)
        curve = farm_curve(*turbine_curve("V126/3450"))
        portfolio = Portfolio(
            history.sites, 50.0 + 100 * np.arange(sites), np.stack([curve] * sites), history.sites
        )
        shards = []
        for rows in np.split(np.arange(scenarios), cuts):
            shards.append(folder / f"{rows[0]}.nc")
            write_scenarios(shards[-1], Scenarios(rows, history.sites, speed[rows]), Provenance())
        periods = ("quarter", "year", "month")
        attributes = pool_attributes(
            history, iter_scenarios(shards), portfolio, periods, Measures()
        )
        return Study(history, speed, portfolio, shards, attributes)

    return make


@pytest.fixture(scope="session")
def study(make_study):
    return make_study(60, cuts=[25])
