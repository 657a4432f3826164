"""Where the benchmarks' data are: those that ship, and those of docs/data-sources.md."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from windyears.config.paths import workflow_root

HAS_DATA = bool(os.environ.get("WINDYEARS_TEST_DATA"))
DATA = Path(os.environ.get("WINDYEARS_TEST_DATA", "")).absolute()


def shipped(name):
    """The settings of a study in config/."""
    return yaml.safe_load((workflow_root() / "config" / name).read_text())


def example_wind():
    """The example's ERA5 speeds in m/s, by their UTC stamps."""
    path = workflow_root() / "resources/la-haute-borne/era5.csv.gz"
    table = pd.read_csv(path, index_col=0, parse_dates=True)
    return np.hypot(table.iloc[:, 0], table.iloc[:, 1]).tz_localize(None)
