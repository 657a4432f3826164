from windyears.config.reanalysis import Reanalysis
from windyears.config.table import Tower
from windyears.flow.job import running
from windyears.ingest.hourly import to_hourly
from windyears.ingest.source import read_source
from windyears.store.series import write_series

with running(snakemake) as job:
    settings, is_tower = job.settings, snakemake.wildcards.record == "tower"
    key = f"sites.{settings['site']}.{snakemake.wildcards.record}"
    options = (Tower if is_tower else Reanalysis).model_validate(settings["options"])
    place = settings["latitude"], settings["longitude"]
    record = read_source(snakemake.input.files, options, key, *place, assume_utc=not is_tower)
    series = to_hourly(record, settings["utc_offset"])
    job.warn(f"{key}: {warning}" for warning in series.info.get("warnings", []))
    write_series(snakemake.output.series, series, job.provenance)
