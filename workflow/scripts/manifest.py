from windyears.flow.job import running
from windyears.readers.cds.listing import listed_files
from windyears.store.manifest import write_manifest

with running(snakemake) as job:
    study, files = job.settings["study"], snakemake.input
    given = list(files.given)
    for site in job.settings["downloaded"]:
        given += listed_files(files.downloads[0], site)
    # The results come first, and have no name.
    results = files[: len(files) - len(files.given) - len(files.downloads)]
    seed = study["generation"]["seed"]
    write_manifest(snakemake.output.manifest, given, results, study, seed)
