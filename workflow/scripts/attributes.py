from windyears.flow.job import running
from windyears.flow.shards import shards_in
from windyears.select.attributes import attribute_table, pool_attributes, write_attributes
from windyears.select.risk import energy_table, return_table
from windyears.select.shard_attributes import Gauge
from windyears.store.tables import write_table
from windyears.store.years import read_history

with running(snakemake) as job:
    given = snakemake.input
    gauge = Gauge.read(given.portfolio, job.settings)
    generated = (
        piece
        for summary in given.summaries
        for piece in gauge.of_shards(shards_in(summary, given.shards), summary)
    )
    by_period = pool_attributes(
        read_history(given.history), generated, gauge.portfolio, gauge.periods, gauge.measures
    )
    write_attributes(snakemake.output.attributes, by_period, gauge.measures, job.provenance)
    write_table(snakemake.output.table, attribute_table(by_period["quarter"]))
    write_table(snakemake.output.energy, energy_table(by_period["year"]))
    write_table(snakemake.output.returns, return_table(by_period["year"]))
