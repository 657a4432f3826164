from dataclasses import replace

from windyears.config.adherence import Adherence
from windyears.flow.job import running
from windyears.models.par.simulate import LONG_SCENARIOS, history_length_scenarios
from windyears.store.bundle import read_bundle
from windyears.store.monthly import read_monthly
from windyears.store.tables import write_table
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.suite import run_tests

with running(snakemake) as job:
    history = read_monthly(snakemake.input.history)
    parameters = read_bundle(snakemake.input.parameters, "monthly parameters")
    settings = Adherence.model_validate(job.settings["adherence"])
    long = history_length_scenarios(parameters, history, job.settings["seed"])
    write_table(snakemake.output.verdict, rank_history(history, long, settings.significance))
    first = replace(long, values=long.values[:LONG_SCENARIOS])
    tests = run_tests(history, read_monthly(snakemake.input.scenarios), settings, first)
    write_table(snakemake.output.tests, tests)
