from windyears.flow.job import running
from windyears.models.gev_ar.experimental import experimental_sample
from windyears.models.gev_ar.tables import autoregression_table, daily_table, hourly_table
from windyears.report.gev_ar import gev_ar_section
from windyears.store.bundle import read_bundle, write_bundle
from windyears.store.tables import write_table
from windyears.store.years import read_history
from windyears.validate.summary import summarise

with running(snakemake) as job:
    parameters = read_bundle(snakemake.input.parameters, "gev_ar parameters")
    tables = (daily_table, hourly_table, autoregression_table)
    for path, table in zip(snakemake.output.tables, tables, strict=True):
        write_table(path, table(parameters))
    history = read_history(snakemake.input.history)
    gev_ar_section(parameters, history, job.settings["drawn"]).save(snakemake.output.section)
    sample = experimental_sample(parameters, history.speed, job.settings["seed"])
    summary = summarise([sample], read_bundle(snakemake.input.yardstick, "summary"))
    write_bundle(snakemake.output.experimental, "summary", summary, job.provenance)
