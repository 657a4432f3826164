from windyears.config.forecast import HoltWinters
from windyears.flow.job import running
from windyears.forecast.monthly.outlook import TABLES, joined_table, outlooks
from windyears.forecast.monthly.reader import means_of_files, means_of_history
from windyears.language import _, keeping
from windyears.report.holt_winters import sections
from windyears.report.page import write_page
from windyears.report.section import in_brief
from windyears.store.tables import write_table
from windyears.store.years import read_history

with running(snakemake) as job:
    settings, files = HoltWinters(**job.settings["holt_winters"]), snakemake.input.files
    if settings.path:
        series = means_of_files(files, settings, job.settings["utc_offset"])
    else:
        series = means_of_history(read_history(files[0]), settings)
    made, warnings = outlooks(series, settings)
    job.warn(warnings)
    for name in TABLES:
        write_table(snakemake.output[name], joined_table(made, name))
    with keeping(one.name for one in made):
        parts = sections(made, warnings, settings)
        write_page(snakemake.output.page, _("Monthly forecast"), parts)
    in_brief(parts).save(snakemake.output.brief)
