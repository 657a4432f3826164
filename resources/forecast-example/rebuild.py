"""Write the made-up data of the real-time example. No number here was measured anywhere."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

FOLDER = Path(__file__).parent
DAYS, RUN_HOURS = 56, 48
CAPACITY = pd.Series({"ridge": 300, "coast": 180, "plain": 120})
rng = np.random.default_rng(2017)


def red_noise(size: int, memory: float) -> np.ndarray:
    """(size, point) of unit variance, partly shared between the points."""
    white = rng.standard_normal((size + 200, 1 + len(CAPACITY)))
    noise = lfilter([np.sqrt(1 - memory**2)], [1, -memory], white, axis=0)[200:]
    return 0.6 * noise[:, :1] + 0.8 * noise[:, 1:]


def power_of(wind: pd.DataFrame) -> pd.DataFrame:
    return CAPACITY * 0.97 / (1 + np.exp(-(wind - 8.5) / 1.4))


def runs_of(wind: pd.DataFrame, error: float) -> pd.DataFrame:
    """Daily runs whose error grows with the lead."""
    lead, runs = np.arange(1, RUN_HOURS + 1), {}
    for issued in pd.date_range(wind.index[0], periods=DAYS, freq="D"):
        truth = wind.loc[issued + pd.to_timedelta(lead, "h")]
        runs[issued] = truth + error * (0.8 + lead[:, None] / 100) * red_noise(RUN_HOURS, 0.9)
    return pd.concat(runs, names=["issue_time_utc", "time_utc"]).clip(lower=0)


def save(table: pd.DataFrame, name: str) -> None:
    path, packing = FOLDER / f"made_up_{name}.csv.gz", {"method": "gzip", "mtime": 0}
    table.round(1).to_csv(path, date_format="%Y-%m-%d %H:%M", compression=packing)


times = pd.date_range("2024-06-01", periods=(DAYS + 2) * 48, freq="30min", name="time_utc")
daily = np.cos(2 * np.pi * (times.hour.to_numpy() + times.minute.to_numpy() / 60 - 3) / 24)
weather = lfilter([0.25], [1, -0.75], red_noise(len(times), 0.985), axis=0)
wind = pd.DataFrame(8 + 1.1 * daily[:, None] + 2.2 * weather, times, CAPACITY.index)

# Measurements end at noon on the last day, and have a short gap, a long one and a spike.
gusty = (wind + 0.3 * red_noise(len(times), 0.8)).clip(lower=0)[: (DAYS - 1) * 48 + 25]
measured = power_of(gusty)
measured.iloc[1500:1503, 0] = measured.iloc[1900:1930, 2] = np.nan
measured.iloc[2000, 1] = 9999
save(measured, "measured")
save(gusty, "measured_wind")

# Two models give power, and one of them misses three runs. A third gives a biased wind.
alpha, beta = power_of(runs_of(wind, 1.2)), power_of(runs_of(wind, 1.6))
beta = beta.drop(pd.date_range("2024-07-10", periods=3))
save(alpha.add_prefix("alpha_").join(beta.add_prefix("beta_")), "power_forecasts")
save(0.8 * runs_of(wind, 1.3) + 0.4, "wind_forecasts")
