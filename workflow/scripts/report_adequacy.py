from windyears.config.system import System
from windyears.flow.job import running
from windyears.language import _
from windyears.plan.given import given_system
from windyears.report.adequacy import adequacy_section
from windyears.report.page import write_page
from windyears.store.availability import stored_availability
from windyears.store.portfolio import read_portfolio
from windyears.store.tables import read_table

with running(snakemake) as job:
    files, settings = snakemake.input, job.settings
    stated = System.model_validate(settings["system"])
    system = given_system(
        stated, read_portfolio(files.portfolio), stored_availability(files.availability)
    )
    metrics = [read_table(path, text=["note"]) for path in files.metrics]
    hours, years = (map(read_table, paths) for paths in (files.hours, files.years))
    tables = (dict(zip(settings["models"], one, strict=True)) for one in (metrics, hours, years))
    section = adequacy_section(system, *tables)
    section.save(snakemake.output.section)
    title = _("Adequacy: {title}", title=settings["title"])
    write_page(snakemake.output.page, title, [section])
