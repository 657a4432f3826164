"""Made-up studies of many sites, for the benchmarks of scale."""

from functools import cache

import numpy as np
import pandas as pd
from records import DATA, HAS_DATA, example_wind

# Each site lies this far down the wind from the one before, so that neighbours are alike and
# distant sites are not.
HOURS_BEHIND = 2


@cache
def four_neighbours():
    """Real reanalysis nodes; without their files, as many years of the example, an hour apart."""
    if HAS_DATA:
        files = sorted((DATA / "four-nodes").glob("*.csv.gz"))
        nodes = [pd.read_csv(file, index_col=0, parse_dates=True).iloc[:, 0] for file in files]
        return pd.concat(nodes, axis=1)
    wind = example_wind()
    return pd.concat([wind.shift(hours) for hours in range(4)], axis=1).loc["2000":"2017-06"]


def made_up_winds(count):
    """The hourly speeds of `count` sites by their names, each a blend of the four neighbours."""
    nodes, rng = four_neighbours(), np.random.default_rng(1)
    for index in range(count):
        speed = np.roll(nodes.to_numpy() @ rng.dirichlet(np.ones(4)), HOURS_BEHIND * index)
        yield f"site{index}", pd.Series(speed.round(3), nodes.index, name="wind_speed")


def write_sites(folder, count):
    """Write a CSV file for each site, and return the study's `sites`."""
    folder.mkdir(parents=True, exist_ok=True)
    stamps, sites = four_neighbours().index.strftime("%Y-%m-%d %H:%M"), {}
    for name, wind in made_up_winds(count):
        path = folder / f"{name}.csv"
        wind.set_axis(stamps).to_csv(path, index_label="time_utc")
        sites[name] = {"reanalysis": {"path": str(path)}}
    return sites
