from pathlib import Path

import numpy as np

from windyears.flow.job import running
from windyears.report.answers import first_screen
from windyears.report.outcome import read_outcome
from windyears.report.page import Overview, write_page
from windyears.report.places import places_section
from windyears.report.section import Section
from windyears.report.years import years_section
from windyears.store.year_reader import year_reader
from windyears.store.years import iter_scenarios, read_history
from windyears.validate.sample_years import fan_of_years, year_pairs

with running(snakemake) as job:
    files, settings = snakemake.input, job.settings
    outcome, site = read_outcome(files, settings), settings["site"]
    model, portfolio = outcome.score.model, outcome.portfolio
    history, years = read_history(files.history), outcome.reduced.chosen_years
    shards = [path for path in files.shards if Path(path).parts[-3] == model]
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
