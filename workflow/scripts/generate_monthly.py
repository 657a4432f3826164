from windyears.flow.job import running
from windyears.models.par.fit import calibrate
from windyears.models.par.simulate import simulate
from windyears.store.bundle import write_bundle
from windyears.store.monthly import read_monthly, write_monthly

with running(snakemake) as job:
    model = job.settings["model"]
    parameters = calibrate(
        read_monthly(snakemake.input.history),
        annual=snakemake.wildcards.par == "par_a",
        max_order=model["max_order"],
        matched=model["noise_correlation"] == "matched",
        order_rule=model["order_rule"],
    )
    job.warn(parameters.info["warnings"])
    scenarios = simulate(
        parameters, model["scenarios"], model["years"], model["seed"], model["conditional"]
    )
    write_bundle(snakemake.output.parameters, "monthly parameters", parameters, job.provenance)
    write_monthly(snakemake.output.scenarios, scenarios, job.provenance)
