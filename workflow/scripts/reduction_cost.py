from windyears.config.reduction import Reduction
from windyears.flow.job import running
from windyears.models import generator
from windyears.models.blocks import further_years
from windyears.plan.cost import reduction_cost
from windyears.plan.scores import plan_scores
from windyears.select.attributes import read_attributes
from windyears.select.baselines import sets_to_cost, sets_to_score
from windyears.select.reduced import read_reduced
from windyears.select.reduction import pool_of
from windyears.store.bundle import read_bundle
from windyears.store.portfolio import read_portfolio
from windyears.store.tables import write_table
from windyears.store.year_reader import year_reader
from windyears.store.years import read_history

with running(snakemake) as job:
    files, model = snakemake.input, snakemake.wildcards.model
    settings = Reduction.model_validate(job.settings["reduction"])
    portfolio, reduced = read_portfolio(files.portfolio), read_reduced(files.reduced)
    quarters = read_attributes(files.attributes, "quarter").generated()
    with year_reader(files.shards) as profiles_of:
        pool = pool_of(portfolio, read_attributes(files.attributes, "year"), profiles_of)
        sets = sets_to_cost(pool, quarters, reduced)
        scored = sets_to_score(sets, pool, reduced, read_history(files.history))
        costs = reduction_cost(sets, pool, settings.costs)
    write_table(snakemake.output.table, costs)

    unseen = further_years(
        generator(model).generate,
        read_bundle(files.parameters, f"{model} parameters"),
        range(pool.count, pool.count + min(settings.test_years, pool.count)),
        *(job.settings[key] for key in ("seed", "block_series", "consecutive_years")),
    )
    scores = plan_scores(scored, unseen, pool, settings, reduced.best_designs, costs)
    write_table(snakemake.output.plans, scores)
