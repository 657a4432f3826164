# `read_source` imports it late; named here, it is loaded once for all the jobs of a run.
import windyears.readers.tables.wind  # noqa: F401
from windyears.flow.job import running
from windyears.ingest.site import SiteRecord
from windyears.store.series import write_series

with running(snakemake) as job:
    source = SiteRecord.of(snakemake.wildcards.record, snakemake.input.files, job.settings)
    series = source.hourly()
    job.warn(f"{source.key}: {warning}" for warning in series.info["warnings"])
    write_series(snakemake.output.series, series, job.provenance)
