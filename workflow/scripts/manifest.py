from windyears.flow.job import running
from windyears.store.manifest import write_manifest

with running(snakemake) as job:
    study, files = job.settings["study"], snakemake.input
    seed = study["generation"]["seed"]
    write_manifest(snakemake.output.manifest, files.given, files.results, study, seed)
