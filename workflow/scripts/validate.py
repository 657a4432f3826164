from windyears.flow.job import running
from windyears.report.comparison import comparison_section
from windyears.report.paper_checks import paper_checks_section
from windyears.report.repeats import once_each
from windyears.store.bundle import read_bundle
from windyears.store.tables import write_table
from windyears.validate.comparison import compare_sites, compare_statistics
from windyears.validate.paper_checks import EXPERIMENTAL, off_tests, speed_summaries
from windyears.validate.split_table import read_split_samples

with running(snakemake) as job:
    given, made, drawn = snakemake.input, snakemake.output, job.settings["drawn"]
    history = read_bundle(given.history, "summary")
    summaries = [read_bundle(path, "summary") for path in given.summaries]
    models = dict(zip(job.settings["models"], summaries, strict=True))
    statistics, pairs = compare_statistics(history, models), compare_sites(history, models)
    samples = dict(models)
    if given.experimental:
        samples[EXPERIMENTAL] = read_bundle(given.experimental, "summary")
    speeds, off = speed_summaries(history, samples), off_tests(history, samples)
    for path, table in zip(made.tables, (statistics, pairs, speeds, off), strict=True):
        write_table(path, table)
    split = read_split_samples(given.splits)
    write_table(made.split_sample, split.of_sites())
    section = comparison_section(history, models, statistics, pairs, drawn, split)
    for path in given.parameters:
        fit = read_bundle(path, None, only=["site"])
        for warning in once_each(fit.info.get("warnings", []), fit["site"].tolist()):
            section.warning(warning)
    section.save(made.comparison)
    paper_checks_section(history, samples, speeds, off, drawn).save(made.paper_checks)
