from windyears.downscale.cases import read_split, whole_record
from windyears.downscale.outputs import write_outputs
from windyears.downscale.train import train_family
from windyears.flow.job import running

with running(snakemake) as job:
    path, family = snakemake.input.predictors, snakemake.wildcards.family
    split, outputs = read_split(path, snakemake.input.tower, job.settings), []
    for cases in split.cases:
        feeds_history = job.settings["whole_record"] and cases.resolution == "hourly"
        record = whole_record(path, cases.predictors) if feeds_history else ()
        outputs += train_family(family, cases, job.settings["downscaling"]["seed"], record)
    write_outputs(snakemake.output.models, outputs, job.provenance)
