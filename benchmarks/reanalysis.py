"""The figures in docs/reanalysis.md, and in reading.md and quality.md of docs/measurements/.

WINDYEARS_TEST_DATA=... python benchmarks/reanalysis.py
"""

import multiprocessing
import os
import resource
import tempfile
import time
import zipfile
from dataclasses import replace
from pathlib import Path

import netCDF4
import numpy as np

from windyears.config.quality import Quality
from windyears.config.reanalysis import Reanalysis
from windyears.config.table import Tower
from windyears.errors import InputError
from windyears.ingest.predictors import read_site_predictors
from windyears.ingest.quality_checks import check_clock, check_drift, hourly_changes, jump_ratios
from windyears.ingest.site import SiteRecord
from windyears.readers.grids import grib
from windyears.store.bundle import Provenance
from windyears.store.predictors import write_predictors
from windyears.store.series import WindSeries

DATA = Path(os.environ["WINDYEARS_TEST_DATA"])
EXAMPLE = Path(__file__).parent.parent / "resources/la-haute-borne"


def source(pattern, place=(None, None), kind=Reanalysis, folder=DATA, **options):
    files = sorted(folder.glob(pattern))
    return SiteRecord(files, kind(path="x", **options), "site", *place, 0, Quality())


def measure(label, work):
    """In a process of its own, so that the peak of memory is this work's."""

    def timed():
        try:
            work()
            outcome = "done"
        except InputError as error:
            outcome = f"refused: {error.cause}"
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{label}: {time.process_time():.1f} CPU s, {peak:.0f} MB, {outcome}", flush=True)

    process = multiprocessing.get_context("fork").Process(target=timed)
    process.start()
    process.join()


def write_grid(path, hours, side):
    rng = np.random.default_rng(0)
    axes = {"time": hours, "latitude": np.arange(side) / 4, "longitude": np.arange(side) / 4}
    with netCDF4.Dataset(path, "w") as file:
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", name)[:] = values
        file["time"].units = "hours since 1980-01-01"
        for name in ("u10", "v10", "u100", "v100"):
            values = 4 + rng.standard_normal((len(hours), side, side), dtype=np.float32)
            file.createVariable(name, "f4", tuple(axes))[:] = values


def speed_and_limits(folder):
    measure("27 years, 2 x 2 nodes, NetCDF", source("era5-arabian-sea/*", (7.9, 55.6)).hourly)
    interim = source("paracuru/*grib*", (-3.412, -38.984))
    measure("32,144 GRIB messages", interim.hourly)

    def without_shortcut():
        grib.kind_of = lambda message: None
        interim.hourly()

    measure("The same through ecCodes alone", without_shortcut)
    for year in range(40):
        write_grid(folder / f"year{year}.nc", year * 8760 + np.arange(8760), 6)
    long = source("year*", (0.6, 0.6), folder=folder)
    measure("40 years, 6 x 6 nodes", long.hourly)
    measure(
        "Their 216 predictors",
        lambda: write_predictors(folder / "out.nc", read_site_predictors(long), Provenance()),
    )
    write_grid(folder / "stray.nc", np.array([0, 1, 2, 8019 * 8766]), 1)
    measure("A stamp in 9999", source("stray.nc", folder=folder).hourly)
    with (
        zipfile.ZipFile(folder / "vast.nc", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.nc", "w", force_zip64=True) as member,
    ):
        member.writelines([b"CDF\x01", *[bytes(10**7)] * 210])
    measure("A zip of 2.1 GB", source("vast.nc", folder=folder).hourly)


def checks():
    records = {
        "La Haute Borne nacelle": source("nacelle*", kind=Tower, folder=EXAMPLE),
        "La Haute Borne ERA5": source("era5*", folder=EXAMPLE),
        "Paracuru mast": source("paracuru/mast*", kind=Tower, utc_offset=-3),
        "Paracuru ERA5": source("paracuru/era5_levels*", column="ws_ml134"),
        "Arabian Sea ERA5": source("era5-arabian-sea/*", (7.9, 55.6)),
        "Texas": source("long/texas*"),
        "Scotland": source("long/scotland*"),
        **{code: source(f"inmet/*{code}*", kind=Tower) for code in ("A424", "A426", "A430")},
    }
    series = {}
    for name, record in records.items():
        one = series[name] = record.hourly()
        jumps = jump_ratios(hourly_changes(one, 0))[[9, 21]].round(2)
        drift = check_drift(one)
        drift = drift and f"{drift.change:+.1%}, step {drift.step_year}, p {drift.p_value:.3f}"
        print(name, one.info["values"], "removed", one.info["removed"], "jumps", jumps, drift)
    for tower, long in (
        ("La Haute Borne nacelle", "La Haute Borne ERA5"),
        ("Paracuru mast", "Paracuru ERA5"),
    ):
        for error in (0, -3, -1, 1, 3):
            moved = replace(series[tower], start=series[tower].start + error)
            clock = check_clock(moved, series[long])
            print(
                f"{tower} moved {error:+} h: r {clock.at(0):.3f}, {clock.at(clock.best_shift):.3f} "
                f"with {clock.best_shift:+} h, warned {clock.suspect}"
            )


def drift_alarms(trials=300, years=30):
    """Made-up years with a standard deviation of 3 %, one value a day."""
    rng = np.random.default_rng(0)
    days = np.arange("1990", str(1990 + years), dtype="datetime64[D]")
    year = days.astype("datetime64[Y]").astype(int) - 20
    for persistence, step in ((0, 0), (0.3, 0), (0, 0.1)):
        alarms = 0
        for _ in range(trials):
            noise = rng.standard_normal(years)
            for at in range(1, years):
                noise[at] = persistence * noise[at - 1] + np.sqrt(1 - persistence**2) * noise[at]
            speed = np.full(24 * len(days), np.nan)
            speed[::24] = 8 * (1 + 0.03 * noise[year] + step * (year >= years // 2))
            series = WindSeries(days[0], speed, info={"step_hours": 24})
            alarms += check_drift(series).suspect
        print(f"Persistence {persistence}, step {step:.0%}: warned in {alarms} of {trials}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        speed_and_limits(Path(scratch))
    checks()
    drift_alarms()
