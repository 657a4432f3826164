from windyears.flow.job import running
from windyears.language import _, keeping
from windyears.report.monthly import monthly_sections
from windyears.report.names import MONTHLY_NAMES, naming
from windyears.report.page import write_page
from windyears.report.section import in_brief
from windyears.store.bundle import read_bundle
from windyears.store.monthly import read_monthly
from windyears.validate.adherence.comparison import write_overview
from windyears.validate.adherence.rows import read_tests
from windyears.validate.adherence.verdict import read_verdicts
from windyears.validate.monthly import fan

with running(snakemake) as job:
    files, significance = snakemake.input, job.settings["significance"]
    parameters, fans, tests = {}, {}, {}
    for index, model in enumerate(job.settings["models"]):
        parameters[model] = read_bundle(files.parameters[index], "monthly parameters")
        fans[model] = fan(read_monthly(files.scenarios[index]))
        tests[model] = read_tests(files.tests[index])
    write_overview(snakemake.output.rejections, snakemake.output.comparison, tests, significance)
    history = read_monthly(files.history)
    with naming(MONTHLY_NAMES), keeping(history.names):
        sections = monthly_sections(
            history,
            read_bundle(files.history, "monthly", only=[]).info["warnings"],
            parameters,
            fans,
            tests,
            read_verdicts(tests, files.verdicts, significance),
            significance,
            job.settings["conditional"],
        )
        write_page(snakemake.output.page, _("Monthly scenarios"), sections)
    in_brief(sections).save(snakemake.output.brief)
