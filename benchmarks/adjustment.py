"""The figures in docs/measurements/adjustment.md. Paracuru's need WINDYEARS_TEST_DATA."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from records import DATA, HAS_DATA, shipped
from whole_runs import run

from windyears.adjust.evidence import score_held_out, wind_statistics
from windyears.adjust.pair import pair_up
from windyears.adjust.site import ADJUSTMENTS, adjust_site
from windyears.config.adjustment import Adjustment
from windyears.store.series import read_series

PARACURU = DATA / "paracuru"
MAST = {"path": str(PARACURU / "mast_10min.csv"), "column": "ws", "utc_offset": -3}
ERA5 = {"path": str(PARACURU / "era5_levels.csv"), "column": "ws_ml134"}
METHODS = {name: ADJUSTMENTS[name] for name in ("none", "daily_moments", "hourly")}
LIMITS = pd.Series([0.02, 0.05, 0.05, 0.1, 0.1, 0.1], list(wind_statistics(np.arange(48.0))))


def ingested(study):
    """The reanalysis and the tower of a study's first site."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(yaml.safe_dump(study))
        site = next(iter(study["sites"]))
        files = [f"results/ingest/{site}/{one}.nc" for one in ("reanalysis", "tower")]
        run(path, *files, cores=1)
        return [read_series(Path(folder) / file) for file in files]


def report(name, reanalysis, tower, test_from=None):
    pair = pair_up(reanalysis, tower)
    split = test_from and np.searchsorted(pair.dates, np.datetime64(test_from))
    print(f"\n{name}, held out, over the tower's value")
    print(pd.DataFrame(score_held_out(pair, METHODS, Adjustment(), split)).round(3).to_string())
    hourly = {"hourly": METHODS["hourly"]}
    rows = [score_held_out(pair, hourly, Adjustment(seed=seed), split)[0] for seed in range(1, 41)]
    ratios = pd.DataFrame(rows)[LIMITS.index]
    summary = ratios.agg(["mean", "std"]).round(3)
    summary.loc["within limit"] = ((ratios - 1).abs() <= LIMITS).sum()
    print(f"hourly over 40 seeds\n{summary.to_string()}")
    whole_days_only(pair, np.searchsorted(pair.dates, np.datetime64(rows[0]["held_out_from"])))
    for method in ("daily_moments", "hourly"):
        start = time.process_time()
        _, evidence = adjust_site(name, reanalysis, tower, None, Adjustment(method=method))
        means = {key: round(float(one), 3) for key, one in evidence.info.items() if "mean" in key}
        print(method, means, f"{time.process_time() - start:.2f} CPU s")


def whole_days_only(pair, split):
    """Q3AIA again, without the days on which the tower lacks any hour."""
    first, last = pair.common_days[[0, -1]]
    pair = pair.cut(first, last + 1)
    later = np.arange(len(pair.tower)) >= 24 * (split - first)
    scored = later & np.repeat(pair.common.reshape(-1, 24).all(1), 24)
    earlier = replace(pair, tower=np.where(later, np.nan, pair.tower))
    speeds = [METHODS["hourly"](earlier, Adjustment(seed=seed)).speed for seed in range(1, 41)]
    measured, *made = (wind_statistics(one[scored])["q3aia"] for one in (pair.tower, *speeds))
    ratios = np.array(made) / measured
    print(f"Q3AIA of whole days: {ratios[0]:.3f}; over 40 seeds {ratios.mean():.3f}")


def neighbours(reanalysis, tower):
    """One tower, with a reanalysis and a noisy copy of it, stands for two very near sites."""
    noise = np.random.default_rng(0).normal(1, 0.02, len(reanalysis.speed))
    copy = replace(reanalysis, speed=reanalysis.speed * noise)
    first, *others = (
        adjust_site("", one, tower, None, Adjustment(seed=seed))[0].speed
        for one, seed in ((reanalysis, 1), (copy, 1), (copy, 2))
    )
    for label, other in zip(("the same draws", "unrelated draws"), others, strict=True):
        frame = pd.DataFrame({"a": first, "b": other})
        speeds, ramps = frame.corr().a.b, frame.diff().corr().a.b
        print(f"neighbours with {label}: correlation {speeds:.3f}, of ramps {ramps:.3f}")


if __name__ == "__main__":
    if HAS_DATA:
        paracuru = {"utc_offset": -3, "sites": {"p": {"reanalysis": ERA5, "tower": MAST}}}
        report("Paracuru", *ingested(paracuru), "2005-10-11")
    example = ingested(shipped("config.yaml"))
    report("La Haute Borne", *example)
    neighbours(*example)
