from windyears.flow.job import running
from windyears.ingest.predictors import read_site_predictors
from windyears.ingest.site import SiteRecord
from windyears.store.predictors import write_predictors

with running(snakemake) as job:
    source = SiteRecord.of("reanalysis", snakemake.input.files, job.settings)
    predictors = read_site_predictors(source)
    job.warn(f"{source.key}: {warning}" for warning in predictors.info.get("warnings", []))
    write_predictors(snakemake.output.predictors, predictors, job.provenance)
