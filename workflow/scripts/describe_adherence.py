from windyears.flow.job import running
from windyears.language import _
from windyears.report.adherence import adherence_section
from windyears.validate.adherence.comparison import write_overview
from windyears.validate.adherence.rows import read_tests
from windyears.validate.adherence.verdict import read_verdicts

with running(snakemake) as job:
    significance = job.settings["significance"]
    tests = dict(zip(job.settings["models"], map(read_tests, snakemake.input.tests), strict=True))
    write_overview(snakemake.output.rejections, snakemake.output.comparison, tests, significance)
    verdicts = read_verdicts(tests, snakemake.input.verdicts, significance)
    cure = _("Set `generation.consecutive_years` to 10, say, to test them all.")
    section = adherence_section(tests, verdicts, significance, job.settings["drawn"], cure)
    section.save(snakemake.output.section)
