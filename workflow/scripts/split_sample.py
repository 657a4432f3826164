from functools import partial

from windyears.config.generation import Generation
from windyears.flow.job import running
from windyears.models.refit import fit_and_draw
from windyears.store.portfolio import read_portfolio
from windyears.store.years import read_history
from windyears.validate.split_sample import SEED, SYNTHETIC_YEARS, split_sample
from windyears.validate.split_table import write_split_sample

with running(snakemake) as job:
    given, model = snakemake.input, snakemake.wildcards.model
    settings = getattr(Generation.model_validate({model: job.settings["model"]}), model)
    simulate = partial(
        fit_and_draw, model=model, settings=settings, years=SYNTHETIC_YEARS, seed=SEED
    )
    portfolio = read_portfolio(given.portfolio) if given.portfolio else None
    most_sites = job.settings["most_sites"]
    split = split_sample(read_history(given.history), model, simulate, portfolio, most_sites)
    write_split_sample(snakemake.output.scores, split)
