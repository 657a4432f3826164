from windyears.flow.job import running
from windyears.store.bundle import read_bundle, write_bundle
from windyears.store.years import iter_scenarios
from windyears.validate.summary import YARDSTICK, summarise

with running(snakemake) as job:
    yardstick = read_bundle(snakemake.input.history, "summary", YARDSTICK)
    pieces = (piece.speed for piece in iter_scenarios([snakemake.input.shard], site_years=1250))
    summary = summarise(pieces, yardstick)
    # With many sites the histograms, which are mostly zeros, would rival the shard in size.
    write_bundle(snakemake.output.summary, "summary", summary, job.provenance, compress=True)
