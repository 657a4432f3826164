"""False alarms and power of the checks of levels, for docs/measurements/quality.md.

WINDYEARS_TEST_DATA=... python benchmarks/doubts.py
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np
from reanalysis import EXAMPLE, source

from windyears.config.table import Tower
from windyears.ingest.doubts import doubt_solar
from windyears.ingest.findings import judge_step, judge_unit
from windyears.ingest.levels import check_ratio, check_step, check_step_between
from windyears.readers.record import WindRecord

YEAR = 8766
UNITS = {"knots": 1.944, "mph": 2.237, "km/h": 3.6}
SOURCES = {
    "nacelle": source("nacelle*", kind=Tower, folder=EXAMPLE, height=80),
    "its ERA5": source("era5*", folder=EXAMPLE),
    "its MERRA-2": source("plants/la_haute*", column="merra2_wind_50m_ms"),
    "mast": source("paracuru/mast*", kind=Tower, utc_offset=-3, height=60),
    "level 134": source("paracuru/era5_levels*", column="ws_ml134"),
    "level 137": source("paracuru/era5_levels*", column="ws_ml137"),
    "ERA-Interim": source("paracuru/*grib*", (-3.412, -38.984)),
    "regressed": source("paracuru/era5_regressed*"),
    "sea": source("era5-arabian-sea/*", (7.9, 55.6)),
    "sea at 10 m": source("era5-arabian-sea/*", (7.9, 55.6), height=10),
    "Texas": source("long/texas*"),
    "Scotland": source("long/scotland*"),
    "Napa": source("system/nsrdb*", column="wind_2m_ms"),
    "Barreiras": source("inmet/bdmep*"),
    **{node: source(f"four-nodes/*{node}*") for node in ("NE", "NW", "SE", "SW")},
    **{f"site {n}": source("plants/four*", column=f"site{n}_wind_100m_ms") for n in range(1, 5)},
    **{code: source(f"inmet/*{code}*", kind=Tower) for code in ("A424", "A426", "A430")},
}
# A tower, or what stands in for one, and its long record.
PAIRS = [
    ("nacelle", "its ERA5"),
    ("nacelle", "its MERRA-2"),
    ("mast", "level 134"),
    ("mast", "level 137"),
    ("mast", "ERA-Interim"),
    ("sea at 10 m", "sea"),
    ("NE", "SW"),
]


def cuts(series, years, every=YEAR // 2, most=None):
    hours = int(years * YEAR)
    for first in range(0, len(series.speed) - hours + 48, every)[:most]:
        yield replace(series, start=series.start + first, speed=series.speed[first : first + hours])


def scaled(series, factor, start=0.0, stop=1.0):
    place = np.linspace(0, 1, len(series.speed), endpoint=False)
    return replace(
        series, speed=series.speed * np.where((start <= place) & (place < stop), factor, 1)
    )


def is_solar(series):
    return any(doubt_solar(WindRecord(series.times.astype("M8[s]"), 3600, series.speed)))


def steps(series, reanalysis=None):
    between = reanalysis and check_step_between(series, reanalysis)
    return judge_step("a", "tower", check_step(series), between).suspect


def unit(tower, reanalysis):
    return judge_unit("a", check_ratio(tower, reanalysis)).suspect


def alone(series, told):
    for cut in [series, *(cut for years in (1, 1.5, 2, 3, 4, 5) for cut in cuts(series, years))]:
        told["sound: step"].append(steps(cut))
        told["sound: solar"].append(is_solar(cut))
    for cut in cuts(series, 4, YEAR):
        for factor in (1.4, 0.6, 1 / 1.4):
            for start in (0.25, 0.5):
                told[f"4 years: x {factor:.2f} from {start}"].append(
                    steps(scaled(cut, factor, start))
                )
    for cut in cuts(series, 2, YEAR):
        told["2 years: knots from 0.5"].append(steps(scaled(cut, UNITS["knots"], 0.5)))


def paired(tower, reanalysis, told):
    for cut in (cut for years in (0.25, 0.5, 1, 1.5) for cut in cuts(tower, years, YEAR // 4, 8)):
        told["sound pair: step"].append(steps(cut, reanalysis))
        told["sound pair: unit"].append(unit(cut, reanalysis))
        for name, factor in {**UNITS, "0.27": 0.27}.items():
            told[f"pair: {name}"].append(unit(scaled(cut, factor), reanalysis))
        if cut.height and reanalysis.height:
            low = replace(scaled(cut, UNITS["knots"] * (40 / cut.height) ** (1 / 7)), height=40)
            told["pair: knots at 40 m"].append(unit(low, reanalysis))
        told["pair: knots from 0.5"].append(steps(scaled(cut, UNITS["knots"], 0.5), reanalysis))
        told["pair: knots from 0.4 to 0.7"].append(
            steps(scaled(cut, UNITS["knots"], 0.4, 0.7), reanalysis)
        )
        told["pair: x 1.4 from 0.5"].append(steps(scaled(cut, 1.4, 0.5), reanalysis))


if __name__ == "__main__":
    records, told = {name: one.hourly() for name, one in SOURCES.items()}, defaultdict(list)
    for record in records.values():
        alone(record, told)
    for tower, reanalysis in PAIRS:
        paired(records[tower], records[reanalysis], told)
    for name in ("germany_north", "germany_south", "sweden_south", "oahu"):
        told["solar"].append(any(doubt_solar(source(f"system/{name}*", column="solar_cf").read())))
    print(len(records), "records")
    for case, warned in told.items():
        print(f"{case}: warned in {sum(warned)} of {len(warned)}")
