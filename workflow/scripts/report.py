from windyears.flow.job import running
from windyears.report.page import write_page
from windyears.report.section import Section

with running(snakemake) as job:
    sections = [Section.load(path) for path in snakemake.input.sections]
    write_page(snakemake.output.page, job.settings["title"], sections)
