from windyears.flow.job import running
from windyears.report.data import DataPage
from windyears.store.series import read_series

with running(snakemake) as job:
    sites = {}
    for (site, record), path in zip(job.settings["records"], snakemake.input.series, strict=True):
        sites.setdefault(site, {})[record] = path
    page = DataPage(job.settings["utc_offset"])
    for site, paths in sites.items():
        records = {record: read_series(path) for record, path in paths.items()}
        page.add(site, records, drawn=site in job.settings["drawn"])
    job.warn(page.new_warnings)
    page.finish(dict(snakemake.output.items())).save(snakemake.output.section)
