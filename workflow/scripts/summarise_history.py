from windyears.flow.job import running
from windyears.store.bundle import Bundle, write_bundle
from windyears.store.portfolio import read_portfolio
from windyears.store.years import read_history
from windyears.validate.summary import summarise_history
from windyears.validate.system.summary import summarise_system_history

with running(snakemake) as job:
    history = read_history(snakemake.input.history)
    off, all_pairs = (
        (job.settings["off_below"], job.settings["off_above"]),
        job.settings["pairs"] == "all",
    )
    summary = summarise_history(history, *off, all_pairs) if history.sites else Bundle()
    if history.series:
        portfolio = read_portfolio(snakemake.input.portfolio)
        summary.variables |= summarise_system_history(
            history, portfolio, all_pairs=all_pairs
        ).variables
    write_bundle(snakemake.output.summary, "summary", summary, job.provenance)
