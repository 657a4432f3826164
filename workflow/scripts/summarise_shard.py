from windyears.flow.job import running
from windyears.select.shard_attributes import Gauge
from windyears.store.bundle import read_bundle, write_bundle
from windyears.store.years import iter_scenarios
from windyears.validate.summary import YARDSTICK, merge, summarise
from windyears.validate.system.summary import SYSTEM_YARDSTICK, summarise_system

with running(snakemake) as job:
    given = snakemake.input
    gauge = Gauge.read(given.portfolio, snakemake.params.measures)
    portfolio = gauge.portfolio
    of_sites = YARDSTICK if portfolio.sites else ()
    of_system = SYSTEM_YARDSTICK if portfolio.series else ()
    yardstick = read_bundle(given.history, "summary", of_sites + of_system)

    def parts():
        for piece in iter_scenarios(given.shards, site_years=1250):
            if piece.sites:
                yield summarise([piece.speed], yardstick)
            if piece.series:
                yield summarise_system(piece, yardstick, portfolio)
            yield gauge.measure(piece)

    summary = merge(parts())
    summary.info = gauge.stamp
    # With many sites the histograms, which are mostly zeros, would rival the shard in size.
    write_bundle(snakemake.output.summary, "summary", summary, job.provenance, compress=True)
