from windyears.flow.job import running
from windyears.report.selection import ModelSelection, selection_section
from windyears.select.attributes import read_attributes
from windyears.select.nearest import Selected
from windyears.store.tables import read_rows

with running(snakemake) as job:
    files, text = snakemake.input, ("site", "partition")
    models = {
        model: ModelSelection(
            read_attributes(files.attributes[index]),
            read_rows(files.summary[index], text),
            Selected(read_rows(files.points[index], text), read_rows(files.spread[index], text)),
        )
        for index, model in enumerate(job.settings["models"])
    }
    selection_section(models, job.settings["sites"]).save(snakemake.output.section)
