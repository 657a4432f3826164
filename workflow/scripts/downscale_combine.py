from windyears.downscale.cases import read_split
from windyears.downscale.combine import combine
from windyears.downscale.outputs import best_of, read_outputs, write_outputs
from windyears.flow.job import running
from windyears.store.predictors import read_warnings
from windyears.store.series import write_series

with running(snakemake) as job:
    split = read_split(snakemake.input.predictors, snakemake.input.tower, job.settings)
    singles, seed = read_outputs(snakemake.input.models), job.settings["downscaling"]["seed"]
    combined = [output for cases in split.cases for output in combine(singles, cases, seed)]
    write_outputs(snakemake.output.combinations, combined, job.provenance)
    finest = split.cases[0].resolution
    chosen = best_of(one for one in singles + combined if one.resolution == finest)
    series = chosen.as_series(split.test_from, read_warnings(snakemake.input.predictors))
    write_series(snakemake.output.chosen, series, job.provenance)
