from windyears.config.generation import Generation
from windyears.flow.job import running
from windyears.models import generator
from windyears.report.repeats import once_each
from windyears.store.bundle import read_bundle, write_bundle

with running(snakemake) as job:
    model = snakemake.wildcards.model
    settings = getattr(Generation.model_validate({model: job.settings["model"]}), model)
    fits = [read_bundle(path, f"{model} site fit") for path in snakemake.input.fits]
    parameters = generator(model).couple(fits, settings)
    series = parameters.info.get("series", ())
    sites = [fit.info["name"] for fit in fits if not fit.info["kind"]]
    job.warn(once_each(parameters.info.get("warnings", []), sites, series))
    write_bundle(snakemake.output.parameters, f"{model} parameters", parameters, job.provenance)
