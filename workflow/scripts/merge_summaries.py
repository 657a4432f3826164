from windyears.flow.job import running
from windyears.select.shard_attributes import is_measured
from windyears.store.bundle import read_bundle, write_bundle
from windyears.validate.summary import merge

with running(snakemake) as job:
    summary = merge(
        read_bundle(path, "summary", only=lambda name: not is_measured(name))
        for path in snakemake.input.summaries
    )
    write_bundle(snakemake.output.summary, "summary", summary, job.provenance)
