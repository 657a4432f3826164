"""The figures of whole systems in docs/measurements/analog.md, by the report's own statistics.

Without WINDYEARS_TEST_DATA (see docs/data-sources.md), it measures config/system.yaml.
"""

import numpy as np
import pandas as pd
from likeness import (
    command_line,
    held_out_scores,
    history_in,
    judged_count,
    matches,
    show,
    simulator,
)
from records import DATA, shipped
from resemblance import replayed_share
from threadpoolctl import threadpool_limits

from windyears.store.portfolio import read_portfolio
from windyears.validate.comparison import LEAST_COVERAGE
from windyears.validate.split_sample import summarise_made, summarise_real
from windyears.validate.split_table import REAL_YEARS
from windyears.validate.system.comparison import (
    RANDOM_PAIRING,
    compare_correlations,
    compare_net_demand,
    compare_series,
)
from windyears.validate.system.verdict import misses

EXAMPLE = shipped("system.yaml")
# As many as the shipped study has, so that its row is its report's.
YEARS = EXAMPLE["generation"]["scenarios"]
TABLES = {
    "series_statistics": compare_series,
    "correlations": compare_correlations,
    "net_demand": compare_net_demand,
}
NAMES = {
    "analog": "`analog`",
    REAL_YEARS: "The odd years themselves",
    RANDOM_PAIRING: "Paired at random",
}
COLUMNS = {"wind": "wind_cf", "solar": "solar_cf", "demand": "demand_mw"}
# One mix for every region, in which wind and solar yield as much as is used. A judgement.
MEAN_MW = {"wind": 700, "solar": 300, "demand": 1000}
ONS_COLUMNS = {"wind": "wind_mw", "solar": "solar_mw", "demand": "load_mw"}


def series(file, columns=COLUMNS, prefix="", **more):
    """One series of each kind. `more` holds further settings, by kind."""
    path = str(DATA / "system" / f"{file}.csv.gz")
    return {
        prefix + kind: {
            "kind": kind,
            "path": path,
            "column": column,
            "mean": MEAN_MW[kind],
            **more.get(kind, {}),
        }
        for kind, column in columns.items()
    }


def study(utc_offset, country, series):
    calendar = {"year": 2030, "country": country}
    return {"utc_offset": utc_offset, "calendar": calendar, "series": series}


def ons(subsystem, **marks):
    columns = {kind: f"{subsystem}_{column}" for kind, column in ONS_COLUMNS.items()}
    trend = {kind: {"growth": "trend", **marks.get(kind, {})} for kind in columns}
    return study(-3, "BR", series("ons_balance_hourly", columns, **trend))


JOINED = {"breaks": ["2023-04-29"]}
REGIONS = {
    "example": EXAMPLE,
    "northern Germany": study(1, "DE", series("germany_north")),
    "southern Sweden": study(1, "SE", series("sweden_south")),
    "Oahu": study(-10, "US", series("oahu", demand={"growth": "trend"})),
    "ONS Northeast": ons("NE", solar=JOINED, demand=JOINED),
    "ONS Northeast, break not marked": ons("NE"),
    "southern Germany": study(1, "DE", series("germany_south")),
}
EUROPE = ("germany_north", "germany_south", "sweden_south")
NINE = study(1, "DE", {k: v for one in EUROPE for k, v in series(one, prefix=f"{one} ").items()})


def read_study(folder, study):
    history = history_in(folder, study, "results/portfolio.nc")
    return history, read_portfolio(folder / "results/portfolio.nc")


def in_sample(history, portfolio):
    """The report's three tables as one, and the first piece of the years that they judge."""
    observed, pieces = summarise_real(history, portfolio), list(simulator("analog", YEARS)(history))
    made = {"analog": summarise_made(pieces, history, observed, portfolio)}
    tables = [compare(observed, made).assign(table=name) for name, compare in TABLES.items()]
    return pd.concat(tables, ignore_index=True), pieces[0]


def cells(rows):
    """The statistics that were judged, and each model's matches, in each of TABLES."""

    def by_table(own, count):
        parts = (own[own.table == name] for name in TABLES)
        return ", ".join(str(count(part)) if len(part) else "-" for part in parts)

    models = {name: rows[rows.model == model] for model, name in NAMES.items()}
    counts = {name: by_table(own, matches) for name, own in models.items() if len(own)}
    return {"Statistics": by_table(rows[rows.model == "analog"], judged_count)} | counts


def regions(folder, records):
    found = {}
    for name in records:
        history, portfolio = read_study(folder / name, REGIONS[name])
        rows, made = in_sample(history, portfolio)
        wind = [*("wind" for _ in history.sites), *history.kinds].index("wind")
        found[name] = cells(rows) | {
            "Whole years": int(
                (np.isfinite(history.profiles).mean(2) >= LEAST_COVERAGE).all(1).sum()
            ),
            "Wind replayed": f"{replayed_share(history.profiles[:, wind], made[:, wind]):.1%}",
        }
        labels = rows[["series", "statistic", "profile", "other_profile", "season"]].fillna("")
        names = labels.apply(lambda row: ", ".join(filter(None, row)), axis=1)
        print(f"\n{name}, misses:", *misses(rows, "analog", names), sep="\n  ")
    show("In-sample matches: of each series, of correlations, of net demand", pd.DataFrame(found).T)


def split(folder, records):
    found = {}
    for name in records:
        history, portfolio = read_study(folder / name, REGIONS[name])
        scores = held_out_scores(history, ["analog"], portfolio)
        if len(rows := scores.of_system()):
            found[name] = cells(rows)
        for note in scores.notes:
            print(f"{name}: {note}")
    show(
        "Fitted on odd years, matches on even ones: of each series, of correlations, of net demand",
        pd.DataFrame(found).T,
    )


def nine(folder, _):
    rows, _ = in_sample(*read_study(folder / "nine", NINE))
    pairs = rows[rows.table == "correlations"]
    errors = (pairs.scenarios - pairs.history).abs().groupby(pairs.model).max().rename(NAMES)
    found = {
        "matches": cells(rows),
        "largest error of a seasonal correlation": errors.map("{:.3f}".format).to_dict(),
    }
    show("The three European regions as nine series, in-sample", pd.DataFrame(found).T)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (regions, split, nine)}
    given = command_line(__doc__, parts, ["nine"], [*REGIONS], ["example"], folder=True)
    with threadpool_limits(1):
        for part in given.parts:
            parts[part](given.folder, given.records)
