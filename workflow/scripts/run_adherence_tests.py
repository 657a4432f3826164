import numpy as np

from windyears.config.adherence import Adherence
from windyears.flow.job import running
from windyears.stats.month_means import chain_years, month_means
from windyears.store.bundle import read_bundle
from windyears.store.monthly import MonthlySeries
from windyears.store.tables import write_table
from windyears.store.years import read_history
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.suite import run_tests

with running(snakemake) as job:
    settings = Adherence.model_validate(job.settings["adherence"])
    history = read_history(snakemake.input.history)
    names = history.sites + history.series
    observed = month_means(history.profiles, settings.min_coverage)
    held = ["monthly_mean"] * bool(history.sites) + ["series_monthly_mean"] * bool(history.series)
    summary = read_bundle(snakemake.input.summary, "summary", only=held)
    monthly = np.concatenate([summary[name] for name in held], axis=1)
    record = MonthlySeries(names, chain_years(observed, len(observed)))
    scenarios = MonthlySeries(names, chain_years(monthly, job.settings["consecutive_years"]))
    write_table(snakemake.output.tests, run_tests(record, scenarios, settings))
    kinds = zip(history.series, history.kinds, strict=True)
    demands = [name for name, kind in kinds if kind == "demand"]
    verdict = rank_history(record, scenarios, settings.significance, demands)
    write_table(snakemake.output.verdict, verdict)
