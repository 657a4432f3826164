from pathlib import Path

from windyears.config.export import Antares
from windyears.export.antares import write_antares
from windyears.flow.job import running
from windyears.store.portfolio import read_portfolio
from windyears.store.years import iter_scenarios

with running(snakemake) as job:
    write_antares(
        Path(snakemake.output.builder).parents[1],
        read_portfolio(snakemake.input.portfolio),
        lambda: (piece.profiles for piece in iter_scenarios(snakemake.input.shards)),
        job.settings["years"],
        Antares(**job.settings["antares"]),
    )
