from windyears.flow.job import running
from windyears.select.attributes import pool_attributes, write_attributes
from windyears.store.tables import write_columns
from windyears.store.years import iter_scenarios, read_history

with running(snakemake) as job:
    history = read_history(snakemake.input.history)
    attributes = pool_attributes(history, iter_scenarios(snakemake.input.shards))
    write_attributes(snakemake.output.attributes, attributes, job.provenance)
    write_columns(snakemake.output.table, attributes.columns())
