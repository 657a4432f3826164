from windyears.flow.job import running
from windyears.models.gev_ar.tables import autoregression_rows, daily_rows, hourly_rows
from windyears.report.gev_ar import gev_ar_section
from windyears.store.bundle import read_bundle
from windyears.store.tables import write_rows
from windyears.store.years import read_history

with running(snakemake) as job:
    parameters = read_bundle(snakemake.input.parameters, "gev_ar parameters")
    tables = (daily_rows, hourly_rows, autoregression_rows)
    for path, rows in zip(snakemake.output.tables, tables, strict=True):
        write_rows(path, rows(parameters))
    history = read_history(snakemake.input.history)
    gev_ar_section(parameters, history, job.settings["drawn"]).save(snakemake.output.section)
