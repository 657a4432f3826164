from windyears.flow.job import running
from windyears.store.series import read_series
from windyears.store.years import join_sites, write_history

with running(snakemake) as job:
    series = dict(zip(job.settings["sites"], map(read_series, snakemake.input.series), strict=True))
    history = join_sites(series, job.settings["utc_offset"])
    write_history(snakemake.output.history, history, job.provenance)
