from windyears.flow.job import running
from windyears.language import _
from windyears.report.page import write_page
from windyears.report.section import Section

with running(snakemake):
    sections = [Section.load(path) for path in snakemake.input]
    write_page(snakemake.output.page, _("Statistical downscaling"), sections)
