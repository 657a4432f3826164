from windyears.config.series import Series
from windyears.flow.job import running
from windyears.ingest.solar import solar_record
from windyears.readers.cds.listing import listed_files
from windyears.store.power_series import write_power_series

with running(snakemake) as job:
    name, options = job.settings["name"], Series(**job.settings["options"])
    files = snakemake.input.files
    files = files if options.weather.path else listed_files(files[0], name)
    series = solar_record(files, options, f"series.{name}", job.settings["utc_offset"])
    job.warn(f"series.{name}: {warning}" for warning in series.info["warnings"])
    write_power_series(snakemake.output.series, series, job.provenance)
