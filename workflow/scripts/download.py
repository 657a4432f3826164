import os

from windyears.flow.job import running
from windyears.readers.cds.fetch import fetch
from windyears.readers.cds.listing import write_listing
from windyears.readers.cds.orders import FOLDER, plan_study

with running(snakemake) as job:

    def tell(line):
        print(line, flush=True)
        os.write(job.terminal, f"{line}\n".encode())

    orders = plan_study(job.settings["downloads"], job.settings["utc_offset"])
    every = [order for own in orders.values() for order in own]
    fetch(every, FOLDER, snakemake.resources.wait_seconds, tell)
    write_listing(snakemake.output.listing, orders, FOLDER, snakemake.params.renewal)
