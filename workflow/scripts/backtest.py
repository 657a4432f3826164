from windyears.config.forecast import Forecast
from windyears.flow.job import running
from windyears.forecast.realtime.backtest import backtest
from windyears.forecast.realtime.readers.power_records import read_records
from windyears.language import _, keeping
from windyears.report.backtest import sections
from windyears.report.page import write_page
from windyears.report.section import in_brief
from windyears.store.bundle import write_bundle
from windyears.store.tables import write_table

with running(snakemake) as job:
    settings, files = Forecast(**job.settings["forecast"]), dict(snakemake.input.items())
    result, output = backtest(read_records(settings, files), settings), snakemake.output
    job.warn(result.warnings)
    write_table(output.errors, result.errors)
    write_table(output.errors_by_point, result.errors_by_point)
    write_table(output.bands, result.bands)
    write_table(output.decays, result.decays)
    write_bundle(output.forecasts, "backtest", result.as_bundle(), job.provenance, compress=True)
    title = _("Backtest: {title}", title=job.settings["title"] or _("the real-time power forecast"))
    with keeping(result.names):
        parts = sections(result)
        write_page(output.page, title, parts)
    in_brief(parts).save(output.brief)
