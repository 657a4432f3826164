from windyears.flow.job import running
from windyears.report.adjustment import adjustment_section, write_tables
from windyears.store.bundle import read_bundle

with running(snakemake) as job:
    output = snakemake.output
    sites = [read_bundle(path, "adjustment evidence") for path in snakemake.input.evidence]
    write_tables(sites, output.summary, output.held_out, output.curves)
    adjustment_section(sites, job.settings["drawn"]).save(output.section)
