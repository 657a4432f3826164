from windyears.flow.job import running
from windyears.store.bundle import write_bundle
from windyears.store.years import read_history
from windyears.validate.summary import summarise_history

with running(snakemake) as job:
    summary = summarise_history(read_history(snakemake.input.history), **job.settings)
    write_bundle(snakemake.output.summary, "summary", summary, job.provenance)
