"""The figures in docs/measurements/solar.md: WINDYEARS_TEST_DATA=... python benchmarks/solar.py"""

import os
import tempfile
import time
from pathlib import Path

import pandas as pd
import xarray as xr

from windyears.config.series import Series
from windyears.errors import InputError
from windyears.ingest.solar import solar_record

DATA = Path(os.environ["WINDYEARS_TEST_DATA"])
NAPA, BERLIN = (38.29, -122.14), (52.6, 13.35)


def compute(file, place, mount="fixed", **weather):
    series = Series(
        kind="solar",
        latitude=place[0],
        longitude=place[1],
        weather={"path": str(file), **weather},
        panels={"mount": mount},
    )
    record = solar_record([str(file)], series, "pv", round(place[1] / 15))
    return pd.Series(record.value, record.times.astype("datetime64[s]")), record.info


def compare(name, file, alone, place, stamps):
    """`alone` is the same weather without its direct and diffuse light."""
    for mount in ("fixed", "tracking"):
        began = time.process_time()
        whole, info = compute(file, place, mount)
        seconds = time.process_time() - began
        split, _ = compute(alone, place, mount)
        misread, _ = compute(file, place, mount, stamps=stamps)
        print(
            f"{name}, {mount}: mean {whole.mean():.3f}, "
            f"peak in hour {whole.groupby(whole.index.hour).mean().idxmax()}, "
            f"{info['minutes_after_noon']:+.1f} min from noon, {seconds:.1f} s"
        )
        for what, other in (("GHI alone", split), (f"stamps: {stamps}", misread)):
            error = (other - whole).abs().mean() / whole.mean()
            print(
                f"  {what}: mean {other.mean() / whole.mean() - 1:+.1%}, hourly error {error:.1%}"
            )


def count_clock_checks(table, folder):
    """Each of Napa's years alone, with its stamps moved."""
    for hours in (0, 0.5, -0.5, 1, -1):
        outcomes = []
        for _, year in table.groupby(table.index.shift(-8, "h").year):
            year.to_csv(folder / "year.csv")
            try:
                _, info = compute(folder / "year.csv", NAPA, stamps="instant", shift_hours=hours)
                outcomes.append("warned" if info["warnings"] else "passed")
            except InputError:
                outcomes.append("refused")
        print(f"Moved by {hours:+g} h:", pd.Series(outcomes).value_counts().to_dict())


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    file = DATA / "system/nsrdb_napa.csv.gz"
    table = pd.read_csv(file, index_col=0, parse_dates=True)
    table.drop(columns=["dni_wm2", "dhi_wm2"]).to_csv(folder / "napa.csv")
    compare("NSRDB, Napa", file, folder / "napa.csv", NAPA, "start")
    file = DATA / "formats/old_hourly_packed_ERA5_example_data.nc"
    with xr.open_dataset(file) as grid:
        grid[["ssrd", "t2m"]].to_netcdf(folder / "berlin.nc")
    compare("ERA5, Berlin", file, folder / "berlin.nc", BERLIN, "instant")
    count_clock_checks(table, folder)
