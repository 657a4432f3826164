from windyears.flow.job import running
from windyears.flow.shards import shard_numbers
from windyears.models import generator
from windyears.models.blocks import generate_range
from windyears.models.checked import as_scenarios
from windyears.store.bundle import read_bundle
from windyears.store.years import write_scenarios

with running(snakemake) as job:
    model, settings = snakemake.wildcards.model, job.settings
    parameters = read_bundle(snakemake.input.parameters, f"{model} parameters")
    blocks = [settings[key] for key in ("seed", "block_series", "consecutive_years")]
    for path in snakemake.output.shards:
        numbers = shard_numbers(path)
        profiles = generate_range(generator(model).generate, parameters, numbers, *blocks)
        shard = as_scenarios(parameters, numbers, profiles)
        write_scenarios(path, shard, job.provenance, settings["compress"])
