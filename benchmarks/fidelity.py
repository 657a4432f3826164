"""The figures of sites in docs/measurements/analog.md, by the report's own statistics.

Without WINDYEARS_TEST_DATA (see docs/data-sources.md), it measures the example and its ERA5.
"""

import resource
import tempfile
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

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
from resemblance import auc, replayed_share
from threadpoolctl import threadpool_limits

from windyears.config.generation import Generation
from windyears.flow.shards import block_series
from windyears.models import GENERATORS, generator
from windyears.models.blocks import generate_range
from windyears.stats.month_means import month_means
from windyears.store.years import History
from windyears.validate.comparison import (
    ALL_SITES,
    LEAST_COVERAGE,
    MATCHES,
    compare_sites,
    compare_statistics,
)
from windyears.validate.split_sample import SEED, halves, summarise_made, summarise_real
from windyears.validate.split_table import REAL_YEARS
from windyears.year import HOURS, by_day

# The single sites have as many as a study, so that the example's column is its report's.
STUDY_YEARS, YEARS = Generation().total, 1000
# Sets of synthetic years that the classifier is tried on; their range shows its noise.
DRAWS = 5
REAL = "the odd years themselves"
GEV_AR_ROWS = (
    "Hourly sd",
    "Mean 1 h ramp",
    "Mean ramp at midnight",
    "Mean lull",
    "Spread of yearly means",
)


def site(path, **more):
    return {"reanalysis": {"path": str(DATA / path), **more}}


EXAMPLE = shipped("config.yaml")["sites"]
TEXAS, SCOTLAND = site("long/texas_merra2_50m.csv.gz"), site("long/scotland_offshore.csv.gz")
NODES = ("NE", "NW", "SE", "SW")
# The study's clock, and its sites.
SINGLE = {
    "La Haute Borne": (1, EXAMPLE),
    "its ERA5": (1, {"era5": {"reanalysis": EXAMPLE["la_haute_borne"]["reanalysis"]}}),
    "Paracuru": (-3, {"paracuru": site("paracuru/era5_regressed_1996_2006.csv")}),
    "Arabian Sea": (0, {"sea": site("era5-arabian-sea/*.nc") | {"latitude": 8, "longitude": 55.5}}),
    "Texas": (0, {"texas": TEXAS}),
    "Scotland": (0, {"scotland": SCOTLAND}),
    "node NE": (0, {"NE": site("four-nodes/merra2_NE.csv.gz")}),
}
STUDIES = SINGLE | {
    "four nodes": (0, {node: site(f"four-nodes/merra2_{node}.csv.gz") for node in NODES}),
    "Texas with Scotland": (0, {"texas": TEXAS, "scotland": SCOTLAND}),
    "INMET": (-3, {name: site(f"inmet/*{name}*") for name in ("IRECE", "GUANAMBI", "PIATA")}),
}


@cache
def history_of(name):
    with tempfile.TemporaryDirectory() as folder:
        study = dict(zip(("utc_offset", "sites"), STUDIES[name], strict=True))
        return history_in(Path(folder), study)


def calibrated(model, history):
    return generator(model).calibrate(history, getattr(Generation(), model))


def draw(model, parameters, sites, years=YEARS, consecutive=1):
    series = block_series(sites, consecutive)
    make = generator(model).generate
    return generate_range(make, parameters, range(years), Generation().seed, series, consecutive)


def whole_years(speed):
    return speed[np.isfinite(speed).reshape(len(speed), -1).all(1)].astype(float)


def summaries(history, pieces, model):
    """History's summary and the model's, as `compare_statistics` takes them."""
    observed = summarise_real(history, None)
    return observed, {model: summarise_made(pieces, history, observed, None)}


def single(records):
    columns = {}
    for name in records:
        history, cells = history_of(name), {}
        for model in ("analog", "gev_ar"):
            pieces = list(simulator(model, STUDY_YEARS)(history))
            rows = compare_statistics(*summaries(history, pieces, model))
            ratios = {
                row.statistic: f"{row.ratio:.3f}"
                if row.verdict == MATCHES
                else f"**{row.ratio:.3f}**"
                for row in rows.itertuples()
            } | {f"matches, of {len(rows)}": matches(rows)}
            if model == "analog":
                copied = replayed_share(history.speed[:, 0], pieces[0][:, 0])
                cells |= ratios | {"replayed": f"{copied:.1%}"}
            else:
                cells |= {f"`gev_ar`: {key}": ratios[key] for key in (*GEV_AR_ROWS, [*ratios][-1])}
        odd, even = (half.speed[:, 0] for half in halves(history))
        columns[name] = cells | {
            "real even years: replayed from odd ones": f"{replayed_share(odd, even):.1%}"
        }
    show("In-sample: analog over history, misses in bold", columns)


def split(records):
    columns = {}
    for name in records:
        scores = held_out_scores(history_of(name), GENERATORS)
        rows = scores.table.replace({"model": {REAL_YEARS: REAL}})
        real = rows[rows.model == REAL]
        columns[name] = {
            model: f"{matches(own)} of {judged_count(own)}"
            for model, own in rows.groupby("model", sort=False)
        } | {
            "whole odd years": int(real.fitted_years.max()),
            "whole even years": int(real.held_out_years.max()),
            "median difference allowed": f"{(real.allowed / real.history).median():.1%}",
        }
        for note in scores.notes:
            print(f"{name}: {note}")
    show("Fitted on odd years, matches on even years", columns)


def distinguish(records):
    def full(speed):
        return speed[np.isfinite(speed).mean(1) >= LEAST_COVERAGE]

    columns = {}
    for name in records:
        odd, even = halves(history_of(name))
        fitted, real = full(odd.speed[:, 0]), full(even.speed[:, 0])
        # Turning the odd years pairs them, and so folds them, in other ways.
        rivals = {REAL: [np.roll(fitted, turn, axis=0) for turn in range(DRAWS)]}
        for model in GENERATORS:
            made = np.concatenate(list(simulator(model, DRAWS * len(real), SEED)(odd)))
            rivals[model] = np.split(made[:, 0], DRAWS)
        scores = {rival: [auc(real, one) for one in draws] for rival, draws in rivals.items()}
        columns[name] = {
            rival: f"{np.mean(own):.2f} ({min(own):.2f}-{max(own):.2f})"
            for rival, own in scores.items()
        }
    show(f"AUC against the even years' weeks: mean (range) of {DRAWS} sets", columns)


def joint_scores(history, pieces, truth, model):
    """The largest errors of correlation against `truth`, and each site's matches with history."""
    observed, made = summaries(history, pieces, model)
    pairs = compare_sites(observed if truth is history else summarise_real(truth, None), made)
    errors = (pairs.scenarios - pairs.history).abs().groupby(pairs.series, sort=False).max()
    rows = compare_statistics(observed, made)
    sites = rows[rows.site != ALL_SITES].groupby("site", sort=False)
    return errors.map("{:.3f}".format).to_dict(), [matches(own) for _, own in sites]


def together(_):
    cases = {name: history_of(name) for name in ("four nodes", "Texas with Scotland")}
    nodes, rows = cases["four nodes"], {}
    truths = dict(cases)
    for name, spans in (
        ("nodes from 2000, 2005, 2008; to 2011", [(0, 18), (5, 18), (8, 18), (0, 12)]),
        ("two nodes to 2008, two from 2008", [(0, 9), (8, 18), (0, 9), (8, 18)]),
    ):
        cases[name], truths[name] = replace(nodes, speed=nodes.speed.copy()), nodes
        for index, (first, stop) in enumerate(spans):
            cases[name].speed[:first, index] = cases[name].speed[stop:, index] = np.nan
    for name, history in cases.items():
        for model in GENERATORS:
            pieces = simulator(model, YEARS)(history)
            errors, counts = joint_scores(history, pieces, truths[name], model)
            rows[f"{name}, {model}"] = errors | {"matches": "; ".join(map(str, counts))}
    show("Largest error of a correlation between sites", pd.DataFrame(rows).T)


def autocorrelations(series):
    """Of (series, year, hour): months 1, 3 and 12 apart, and successive years."""
    months = month_means(by_day(series).mean(-1), 1)
    months = ((months - months.mean((0, 1))) / months.std((0, 1))).reshape(len(series), -1)
    years = series.mean(-1) - series.mean()
    found = [(months[:, lag:] * months[:, :-lag]).mean() for lag in (1, 3, 12)]
    found.append((years[:, 1:] * years[:, :-1]).mean() / years.var())
    return ", ".join(f"{value:.2f}" for value in found)


def memory(records):
    rows = {}
    for name in records:
        history = history_of(name).speed[:, 0]
        parameters = calibrated("analog", history_of(name))
        made = draw("analog", parameters, 1, consecutive=10).reshape(-1, 10, HOURS)
        midnights = np.abs(np.diff(made.reshape(len(made), -1)))[:, 23::24]
        nearby = np.mean([midnights[:, 364 + day :: 365][:, :9] for day in range(-7, 8) if day])
        wanted = np.nanmean(month_means(by_day(history).mean(-1), 1), axis=0)
        got = month_means(by_day(made).mean(-1)).mean((0, 1))
        rows[name] = {
            "history": autocorrelations(whole_years(history)[None]),
            "analog": autocorrelations(made),
            "worst monthly mean": f"{np.abs(got / wanted - 1).max():.1%}",
            "New Year ramp": f"{midnights[:, 364::365].mean() / nearby:.2f}",
        }
    show("Series of ten years", pd.DataFrame(rows).T)


def short(_):
    history = history_of("INMET")
    parameters = calibrated("analog", history)
    made, rows = draw("analog", parameters, len(history.sites)), {}
    measures = {
        "mean": np.nanmean,
        "sd": np.nanstd,
        "mean ramp": lambda speed: np.nanmean(np.abs(np.diff(speed))),
        "calm share": lambda speed: (speed == 0).sum() / np.isfinite(speed).sum(),
    }
    for index, name in enumerate(history.sites):
        rows[name] = {
            key: f"{measure(history.speed[:, index]):.3f} / {measure(made[:, index]):.3f}"
            for key, measure in measures.items()
        }
    show("INMET stations: history / analog", pd.DataFrame(rows).T)
    print(*parameters.info["warnings"], sep="\n")


def fifty(_):
    """A made-up chain of sites: each blends shifted Scottish years, later than the site before."""
    texas, scotland = whole_years(history_of("Texas with Scotland").speed).swapaxes(0, 1)
    speed = np.empty((len(texas), 50, HOURS), np.float32)
    for index in range(50):
        anchor, share = divmod(index * 6 / 49, 1)
        near, far = (np.roll(scotland, 5 * HOURS * (int(anchor) + k) + index // 3) for k in (0, 1))
        blend = np.sqrt((1 - share) * near**2 + share * far**2)
        speed[:, index] = 0.9 * blend + 0.1 * np.roll(texas, index * HOURS)
    history = History(1980 + np.arange(len(speed)), tuple(map(str, range(50))), speed)
    start = time.process_time()
    parameters = calibrated("analog", history)
    middle, peak = time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    made = draw("analog", parameters, 50, years=400)
    print(f"\n50 sites: calibrated in {middle - start:.0f} CPU s; peak so far {peak:.0f} MB")
    print(f"2000 years of a site in {(time.process_time() - middle) / 10:.2f} CPU s")
    errors, counts = joint_scores(history, [made], history, "analog")
    print(f"matches: {min(counts)} to {max(counts)}, mean {np.mean(counts):.1f}")
    print("largest errors of correlation among all pairs:", errors)


if __name__ == "__main__":
    parts = {
        part.__name__: part for part in (fifty, single, split, distinguish, together, memory, short)
    }
    given = command_line(__doc__, parts, ("fifty", "together", "short"), [*SINGLE], [*SINGLE][:2])
    with threadpool_limits(1):
        for part in given.parts:
            parts[part](given.records)
