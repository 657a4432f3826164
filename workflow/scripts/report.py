from pathlib import Path

import numpy as np

from windyears.flow.job import running
from windyears.report.answers import first_screen
from windyears.report.outcome import StudyOutcome
from windyears.report.page import Overview, write_page
from windyears.report.places import places_section
from windyears.report.section import Section
from windyears.report.years import years_section
from windyears.select.attributes import read_attributes
from windyears.select.reduced import read_reduced
from windyears.store.portfolio import read_portfolio
from windyears.store.tables import read_table
from windyears.store.year_reader import year_reader
from windyears.store.years import iter_scenarios, read_history
from windyears.validate.adherence.verdict import read_verdicts
from windyears.validate.sample_years import fan_of_years, year_pairs
from windyears.validate.score import study_score

with running(snakemake) as job:
    files, settings, names = snakemake.input, job.settings, ("site", "profile", "plan")
    models, site = settings["models"], settings["site"]
    score = study_score(
        models,
        [read_table(path, names) for path in files.held_out],
        [read_table(path, names) for path in files.in_sample],
    )
    index, portfolio = models.index(score.model), read_portfolio(files.portfolio)
    outcome = StudyOutcome(
        models=models,
        portfolio=portfolio,
        score=score,
        adherence=read_verdicts(models, files.verdicts, settings["significance"])[score.model],
        yearly=read_attributes(files.attributes[index], "year"),
        energy=read_table(files.energy[index], names),
        returns=read_table(files.returns[index], names),
        reduced=read_reduced(files.reduced[index]),
        plans=read_table(files.plans[index], names),
        formats=settings["formats"],
        lull_below=settings["lull_below"],
    )

    history, years = read_history(files.history), outcome.reduced.chosen_years
    shards = [path for path in files.shards if Path(path).parts[-3] == score.model]
    with year_reader(shards) as profiles_of:
        chosen = np.stack([profiles_of(number) for number in years.scenarios])
    heaviest = years.probabilities.argmax()
    pairs = year_pairs(history, chosen[heaviest], portfolio, site)
    fan = fan_of_years(history, iter_scenarios(shards), chosen, portfolio)
    pictures = [
        years_section(outcome, pairs, years.scenarios[heaviest], fan, site),
        places_section(outcome, settings["places"]),
    ]
    write_page(
        snakemake.output.page,
        settings["title"],
        [Section.load(path) for path in files.sections],
        Overview(first_screen(outcome), pictures),
        [Section.load(path) for path in files.appendix],
    )
