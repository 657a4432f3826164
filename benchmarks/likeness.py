"""What fidelity.py and system.py share: the product's own fit, summaries and split sample."""

import argparse
import sys
from functools import partial
from pathlib import Path

import pandas as pd
import yaml
from records import HAS_DATA
from whole_runs import run

from windyears.config.generation import Generation
from windyears.models.refit import fit_and_draw
from windyears.store.years import read_history
from windyears.validate.comparison import MATCHES, UNKNOWN
from windyears.validate.split_sample import SEED, SYNTHETIC_YEARS, split_sample
from windyears.validate.split_table import joined

DEFAULTS = Generation()


def history_in(folder, study, *targets):
    """The study's results/history.nc, made by the workflow in this folder, or reused."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study, sort_keys=False))
    run(path, "results/history.nc", *targets, cores=1)
    return read_history(folder / "results/history.nc")


def simulator(model, years, seed=DEFAULTS.seed):
    """With default settings. For up to five profiles, these are a study's very scenarios."""
    settings = getattr(DEFAULTS, model)
    return partial(fit_and_draw, model=model, settings=settings, years=years, seed=seed)


def held_out_scores(history, models, portfolio=None):
    """The split sample that the report leads with."""
    return joined(
        split_sample(history, model, simulator(model, SYNTHETIC_YEARS, SEED), portfolio)
        for model in models
    )


def matches(rows):
    return int((rows.verdict == MATCHES).sum())


def judged_count(rows):
    return int((rows.verdict != UNKNOWN).sum())


def show(title, columns):
    """Print a Markdown table from a data frame, or from each column's cells by row."""
    table = pd.DataFrame(columns, dtype=object).fillna("")
    lines = [["", *table.columns], ["---"] * (table.shape[1] + 1), *table.itertuples()]
    rows = ("| " + " | ".join(map(str, line)) + " |" for line in lines)
    print(f"\n{title}\n", *rows, sep="\n", flush=True)


def command_line(description, parts, need_data, records, shipped_records, folder=False):
    """The arguments, with the `parts` and `records` that were asked for and can be measured."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    if folder:
        parser.add_argument("folder", type=Path, help="where the studies run, and are reused")
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--records", nargs="+", choices=records, help="by default, all")
    given = parser.parse_args()
    if unknown := [part for part in given.parts if part not in parts]:
        parser.error(f"{unknown[0]} is no part. Choose from {', '.join(parts)}")
    lacking = [] if HAS_DATA else [*need_data, *(r for r in records if r not in shipped_records)]
    if asked := [one for one in [*given.parts, *(given.records or ())] if one in lacking]:
        parser.error(f"{asked[0]} needs WINDYEARS_TEST_DATA: see docs/data-sources.md")
    if lacking:
        print("WINDYEARS_TEST_DATA is not set, so only shipped data are used.", file=sys.stderr)
    given.parts = given.parts or [part for part in parts if part not in lacking]
    given.records = given.records or [record for record in records if record not in lacking]
    return given
