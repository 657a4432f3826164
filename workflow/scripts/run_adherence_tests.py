from windyears.config.adherence import Adherence
from windyears.flow.job import running
from windyears.store.bundle import read_bundle
from windyears.store.tables import write_table
from windyears.store.years import read_history
from windyears.validate.adherence.of_years import MONTHLY_MEANS, adherence_of_years

with running(snakemake) as job:
    tests, verdict = adherence_of_years(
        read_history(snakemake.input.history),
        read_bundle(snakemake.input.summary, "summary", lambda name: name in MONTHLY_MEANS),
        Adherence.model_validate(job.settings["adherence"]),
        job.settings["consecutive_years"],
        all_pairs=job.settings["pairs"] == "all",
    )
    write_table(snakemake.output.tests, tests)
    write_table(snakemake.output.verdict, verdict)
