"""How well the 2000 years that the choice holds stand for 10,000, by how their rarity is judged.

    python benchmarks/thinning.py STUDY FOLDER

The error is the root mean square, over the grid of designs, of the held years' weighted deficit
over that of all years. It is given for stores that run empty in 1 %, 8 % and 50 % of the years.
"""

import argparse
from pathlib import Path

import numpy as np
from studies import NAMES, ensemble

from windyears.plan.droughts import FAILING_SHARES, daily_depths, measure_droughts
from windyears.plan.expansion import PlanHours
from windyears.plan.judge import MOST_YEARS_HELD
from windyears.select.attributes import STRESS_SIGNS
from windyears.stats.thinning import rarity, thinned

YEARS = 10_000
SHOWN = np.isin(FAILING_SHARES, [0.01, 0.08, 0.5])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=NAMES)
    parser.add_argument("folder", type=Path)
    given = parser.parse_args()
    study = ensemble(given.study, given.folder, YEARS)
    pool, values = study.pool, study.yearly.values
    droughts = measure_droughts(PlanHours.read(pool, np.arange(YEARS)), pool.mean_by_kind)
    deficits = droughts.deficits(np.full(YEARS, 1 / YEARS))[SHOWN]
    stresses = [sign * values[key][:, -1, 0] for key, sign in STRESS_SIGNS.items() if key in values]
    scores = {
        "depths from daily means (ours)": rarity(daily_depths(pool)),
        "depths from three-hour means": rarity(droughts.depth),
        "the attributes of stress": rarity(np.array(stresses)),
        "every fifth year": np.ones(YEARS),
    }
    for name, score in scores.items():
        kept, shares = thinned(score, MOST_YEARS_HELD, np.empty(0, int))
        errors = deficits[..., kept] @ shares / deficits.mean(-1) - 1
        print(f"{name}: {(100 * np.sqrt((errors**2).mean(1))).round(1)} %")


if __name__ == "__main__":
    main()
