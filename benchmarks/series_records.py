"""The figures in docs/measurements/series.md. Needs WINDYEARS_TEST_DATA."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.series import Series
from windyears.ingest.series.breaks import find_breaks
from windyears.ingest.series.days import RecordDays
from windyears.ingest.series.doubts import doubt_growth
from windyears.ingest.series.growth import fit_growth
from windyears.ingest.series.outages import find_outages
from windyears.ingest.series.sun import doubt_solar_clock, monthly_noon

SYSTEM = Path(os.environ["WINDYEARS_TEST_DATA"]) / "system"
REGIONS = {"germany_north": 1, "germany_south": 1, "sweden_south": 1, "oahu": -10}
COLUMNS = {"wind": "wind_cf", "solar": "solar_cf", "demand": "demand_mw"}
# As long as ONS's balance, and about its growth: the last size over the first.
YEARS, GROWTH = 7, {"wind": 3, "solar": 12, "demand": 1.25}
STEPS = {"wind": 1.5, "solar": 1.5, "demand": 1.15}


def records():
    for region, offset in REGIONS.items():
        table = pd.read_csv(SYSTEM / f"{region}.csv.gz", index_col=0, parse_dates=True)
        for kind, column in COLUMNS.items():
            yield region, kind, table[column].shift(offset, "h")


def pieces(values):
    for first in range(values.index[24].year, values.index[-24].year - YEARS + 2, YEARS):
        yield values[str(first) : str(first + YEARS - 1)]


def by_day(values):
    return RecordDays.of(np.datetime64(values.index[0], "h"), values.to_numpy())


def alarms(region, kind, values):
    record = by_day(values)
    growth = fit_growth(record, kind)
    noon = monthly_noon(record) if kind == "solar" else pd.Series()
    return {
        "records": 1,
        "breaks": len(find_breaks(record, growth, kind)),
        "outages": len(find_outages(record, kind)),
        "trend": len(list(doubt_growth(growth, Series(kind=kind, path="-")))),
        "clock": len(list(doubt_solar_clock(noon, None, REGIONS[region], 0))),
    }


def finds_step(kind, values, rng):
    day = values.index[24 * rng.integers(180, len(values) // 24 - 180)].normalize()
    record = by_day(values * np.where(values.index < day, 1, STEPS[kind]))
    found = find_breaks(record, fit_growth(record, kind), kind)
    return any(abs(pd.Timestamp(one.day) - day).days <= 14 for one in found)


def growth_errors(kind, values, rng):
    """Each way's error in the yearly means, and the share that it keeps of their sd.

    The record is grown at a rate that changes at random every half year.
    """
    rates = np.repeat(rng.gamma(2, size=2 * YEARS), len(values) // (2 * YEARS) + 1)[: len(values)]
    grown = values * GROWTH[kind] ** (rates.cumsum() / rates.sum())
    years, hours = grown.groupby(grown.index.year), np.arange(len(grown))
    line = np.polyfit(np.arange(YEARS) + 0.5, np.log(years.mean()), 1)
    fitted = fit_growth(by_day(grown), kind).size.repeat(24)[grown.index[0].hour :]
    sizes = {
        "trend": fitted[: len(grown)],
        "constant rate": np.exp(np.polyval(line, hours / 8766)),
        "each year by its mean": years.transform("mean"),
    }
    for way, size in sizes.items():
        found, true = (one / one.mean() for one in (grown / size, values))
        yearly = [one.groupby(one.index.year).mean() for one in (found, true)]
        months = found.resample("MS").mean() / true.resample("MS").mean()
        yield {
            "kind": kind,
            "way": way,
            "monthly_error_percent": 100 * months.std(),
            "yearly_sd_kept": yearly[0].std() / yearly[1].std(),
        }


def main():
    rng, whole, short, errors, steps = np.random.default_rng(1), {}, [], [], []
    for region, kind, values in records():
        whole[region, kind] = alarms(region, kind, values)
        # Oahu's demand is measured: it has a trend and blackouts of its own.
        for piece in pieces(values) if (region, kind) != ("oahu", "demand") else ():
            short.append(alarms(region, kind, piece))
            errors += growth_errors(kind, piece, rng)
            steps.append({"kind": kind, "found": finds_step(kind, piece, rng)})
    print("Warnings on whole records", pd.DataFrame(whole).T, sep="\n")
    print(f"\nOn pieces of {YEARS} years", pd.DataFrame(short).sum(), sep="\n")
    print(f"\nSteps of {STEPS} found within two weeks")
    print(pd.DataFrame(steps).groupby("kind")["found"].agg(["sum", "count"]))
    print("\nGrowth taken out: medians over the pieces")
    print(pd.DataFrame(errors).groupby(["kind", "way"]).median().round(2))


if __name__ == "__main__":
    main()
