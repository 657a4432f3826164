from windyears.config.reanalysis import Reanalysis
from windyears.flow.job import running
from windyears.ingest.predictors import read_site_predictors
from windyears.store.predictors import write_predictors

with running(snakemake) as job:
    settings = job.settings
    key = f"sites.{settings['site']}.reanalysis"
    options = Reanalysis.model_validate(settings["options"])
    place = settings["latitude"], settings["longitude"], settings["utc_offset"]
    predictors = read_site_predictors(snakemake.input.files, options, key, *place)
    job.warn(f"{key}: {warning}" for warning in predictors.info.get("warnings", []))
    write_predictors(snakemake.output.predictors, predictors, job.provenance)
