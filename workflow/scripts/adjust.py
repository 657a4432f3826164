from windyears.adjust.site import adjust_site
from windyears.config.adjustment import Adjustment
from windyears.flow.job import running
from windyears.store.bundle import write_bundle
from windyears.store.series import read_series, write_series

with running(snakemake) as job:
    records = {name: read_series(path) for name, path in snakemake.input.items()}
    series, evidence = adjust_site(
        job.settings["site"],
        records["reanalysis"],
        records.get("tower"),
        job.settings["hub_height"],
        Adjustment(**job.settings["adjustment"]),
        records.get("downscaled"),
    )
    job.warn(series.info["warnings"])
    write_series(snakemake.output.series, series, job.provenance)
    write_bundle(snakemake.output.evidence, "adjustment evidence", evidence, job.provenance)
