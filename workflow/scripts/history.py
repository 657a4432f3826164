from dataclasses import replace

from windyears.flow.job import running
from windyears.store.power_series import read_power_series
from windyears.store.series import read_series
from windyears.store.years import join_records, write_history

with running(snakemake) as job:
    given, settings = snakemake.input, job.settings
    # History has no directions, and all sites' would take as much memory as their speeds.
    speeds = (replace(read_series(path), direction=None) for path in given.sites)
    sites = dict(zip(settings["sites"], speeds, strict=True))
    series = dict(zip(settings["series"], map(read_power_series, given.series), strict=True))
    history = join_records(sites, settings["utc_offset"], series)
    history = replace(history, calendar=settings["calendar"])
    write_history(snakemake.output.history, history, job.provenance)
