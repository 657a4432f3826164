from dataclasses import replace

from windyears.config.generation import Generation
from windyears.flow.job import running
from windyears.models import generator
from windyears.store.bundle import write_bundle
from windyears.store.power_series import read_power_series
from windyears.store.series import read_series
from windyears.store.years import join_records

with running(snakemake) as job:
    model, record = snakemake.wildcards.model, snakemake.input.record
    name, utc_offset = job.settings["name"], job.settings["utc_offset"]
    if snakemake.wildcards.profile.startswith("sites/"):
        history = join_records({name: read_series(record)}, utc_offset)
    else:
        history = join_records({}, utc_offset, {name: read_power_series(record)})
    history = replace(history, calendar=job.settings["calendar"])
    settings = getattr(Generation.model_validate({model: job.settings["model"]}), model)
    fit = generator(model).calibrate_site(history, settings)
    write_bundle(snakemake.output.fit, f"{model} site fit", fit, job.provenance)
