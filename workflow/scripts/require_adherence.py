from windyears.config.adherence import Adherence
from windyears.errors import InputError
from windyears.flow.job import running
from windyears.store.atomic import write_text
from windyears.validate.adherence.rows import read_tests
from windyears.validate.adherence.verdict import failure, read_verdicts

with running(snakemake) as job:
    settings = Adherence.model_validate(job.settings["adherence"])
    tests = dict(zip(job.settings["models"], map(read_tests, snakemake.input.tests), strict=True))
    verdicts = read_verdicts(tests, snakemake.input.verdicts, settings.significance)
    if cause := failure(tests, verdicts, settings):
        cure = f"See {snakemake.input.report}, then change the model or set this to `never`"
        raise InputError("adherence.fail_on", cause, cure)
    write_text(snakemake.output.passed, f"Passed on `{settings.fail_on}`: {', '.join(tests)}\n")
