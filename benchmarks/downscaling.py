"""The tables in docs/measurements/downscaling.md: python benchmarks/downscaling.py [CORES].

Needs WINDYEARS_TEST_DATA.
"""

import resource
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml
from adjustment import ERA5, MAST, PARACURU
from whole_runs import run

INTERIM = {"path": str(PARACURU / "era_interim_grib_named.nc")}
SITES = {
    "ERA5": {"reanalysis": ERA5, "tower": MAST},
    "Interim": {"latitude": -3.412, "longitude": -38.984, "reanalysis": INTERIM, "tower": MAST},
}
STUDY = {"utc_offset": -3, "sites": SITES, "downscaling": {"test_from": "2005-10-11"}}

if __name__ == "__main__":
    cores, columns = sys.argv[1] if len(sys.argv) > 1 else 2, {}
    errors = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(yaml.safe_dump(STUDY))
        seconds = run(path, "downscale", cores=cores)
        for site in SITES:
            scores = pd.read_csv(Path(folder) / f"results/downscaling/{site}/scores.csv")
            for resolution, rows in scores.groupby("resolution", sort=False):
                columns[f"{site} {resolution}"] = {
                    row.model: f"**{row.ss4:.3f}**" if row.chosen else f"{row.ss4:.3f}"
                    for row in rows.itertuples()
                }
                rmsd = rows.set_index("model")["rmsd"]
                errors[f"{site} {resolution}"] = {
                    "Chosen model": f"{rmsd[rows.chosen.to_numpy()].item():.3f}",
                    **{model: f"{rmsd[model]:.3f}" for model in ("IBL", "IBLs")},
                    "Lowest": f"{rmsd.min():.3f} ({rmsd.idxmin()})",
                }
    for title, table in (("SS4", columns), ("RMSD in m/s", errors)):
        print(title)
        for model, row in pd.DataFrame(table).iterrows():
            print(f"| {model} | {' | '.join(row)} |")
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(*columns, sep=", ")
    print(f"{seconds:.0f} s on {cores} cores, {used.ru_utime + used.ru_stime:.0f} CPU s")
