from windyears.flow.job import running
from windyears.report.repeats import once_each
from windyears.report.system import system_section
from windyears.store.bundle import read_bundle
from windyears.store.portfolio import read_portfolio
from windyears.store.tables import write_table
from windyears.store.years import iter_scenarios
from windyears.validate.split_table import read_split_samples
from windyears.validate.system.comparison import (
    compare_correlations,
    compare_net_demand,
    compare_series,
)
from windyears.validate.system.summary import sample_weeks

with running(snakemake) as job:
    given, made = snakemake.input, snakemake.output
    history, portfolio = read_bundle(given.history, "summary"), read_portfolio(given.portfolio)
    summaries = [read_bundle(path, "summary") for path in given.summaries]
    models = dict(zip(job.settings["models"], summaries, strict=True))
    tables = {
        "series_statistics": compare_series(history, models),
        "correlations": compare_correlations(history, models),
        "net_demand": compare_net_demand(history, models),
    }
    for name, table in tables.items():
        write_table(made[name], table)
    split, drawn = read_split_samples(given.splits), job.settings["drawn"]
    write_table(made.split_sample, split.of_system())
    weeks = sample_weeks(history, next(iter_scenarios(given.shard, site_years=1)), portfolio)
    section = system_section(history, models, tables, weeks, portfolio, drawn, split)
    for path in given.parameters:
        warnings = read_bundle(path, None, only=()).info.get("warnings", [])
        for warning in once_each(warnings, portfolio.sites, portfolio.series):
            section.warning(warning)
    section.save(made.section)
