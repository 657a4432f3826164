from windyears.flow.job import running
from windyears.select.shard_attributes import Gauge
from windyears.store.bundle import read_bundle, write_bundle
from windyears.store.years import iter_scenarios
from windyears.validate.summary import YARDSTICK, merge, packed, piece_size, summarise
from windyears.validate.system.summary import SYSTEM_YARDSTICK, summarise_system
from windyears.validate.tallies import HISTOGRAMS

with running(snakemake) as job:
    given = snakemake.input
    gauge = Gauge.read(given.portfolio, snakemake.params.measures)
    portfolio = gauge.portfolio
    profiles = len(portfolio.sites + portfolio.series)
    yardstick = read_bundle(
        given.history, "summary", lambda name: name in YARDSTICK + SYSTEM_YARDSTICK
    )

    def parts():
        for piece in iter_scenarios(given.shards, site_years=piece_size(profiles)):
            if piece.sites:
                yield summarise([piece.speed], yardstick)
            if piece.series:
                yield summarise_system(piece, yardstick, portfolio)
            yield gauge.measure(piece)

    summary = merge(parts())
    summary.info = gauge.stamp
    write_bundle(snakemake.output.summary, "summary", packed(summary), job.provenance, HISTOGRAMS)
