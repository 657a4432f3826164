import re

from windyears.flow.shards import block_series, generated_together

GENERATION = STUDY.generation
BATCH = generated_together(FLOW.shards, STUDY.profile_count)
BATCH_IN_MESSAGE = BATCH.name.format(shard="{wildcards.shard}")
# The record of each site, and then of each series, by the name of its fit.
FITTED = {
    **{f"sites/{site}": f"results/adjustment/{site}/adjusted.nc" for site in FLOW.site_names},
    **{f"series/{series}": f"results/series/{series}/record.nc" for series in FLOW.series_names},
}
FITTED_NAMES = dict(zip(FITTED, [*STUDY.sites, *STUDY.series], strict=True))


rule calibrate_site:
    input:
        record=lambda wildcards: FITTED[wildcards.profile],
    output:
        fit="results/{model}/calibration/{profile}.nc",
    log:
        "results/logs/calibrate_site/{model}/{profile}.log",
    benchmark:
        "results/timings/calibrate_site/{model}/{profile}.tsv"
    wildcard_constraints:
        profile="|".join(map(re.escape, FITTED)) or "sites/[^/]+",
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=5,
    params:
        settings=own(
            model=lambda wildcards: getattr(GENERATION, wildcards.model),
            name=lambda wildcards: FITTED_NAMES[wildcards.profile],
            utc_offset=STUDY.utc_offset,
            calendar=lambda wildcards: (
                STUDY.calendar if FITTED_NAMES[wildcards.profile] in STUDY.series else {}
            ),
        ),
        code=lambda wildcards: fingerprint("calibrate_site.py", f"models.{wildcards.model}"),
    message:
        "Calibrating {wildcards.model} for {wildcards.profile}"
    script:
        "../scripts/calibrate_site.py"


rule calibrate:
    input:
        fits=[f"results/{{model}}/calibration/{profile}.nc" for profile in FITTED],
    output:
        parameters="results/{model}/parameters.nc",
    log:
        "results/logs/calibrate/{model}.log",
    benchmark:
        "results/timings/calibrate/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400 + 8 * STUDY.profile_count),
        runtime=10 + STUDY.profile_count // 20,
    params:
        settings=own(model=lambda wildcards: getattr(GENERATION, wildcards.model)),
        code=lambda wildcards: fingerprint("calibrate.py", f"models.{wildcards.model}"),
    message:
        "Coupling the sites of {wildcards.model}"
    script:
        "../scripts/calibrate.py"


rule generate:
    input:
        parameters="results/{model}/parameters.nc",
    output:
        shards=[f"results/{{model}}/scenarios/{shard}.nc" for shard in BATCH.shards],
    log:
        f"results/logs/generate/{{model}}/{BATCH.name}.log",
    benchmark:
        f"results/timings/generate/{{model}}/{BATCH.name}.tsv"
    wildcard_constraints:
        shard=BATCH.constraint,
    conda:
        ENV
    resources:
        mem_mb=memory(250 + 4 * max(STUDY.profile_count, 50)),
        runtime=10,
    params:
        settings=own(
            seed=GENERATION.seed,
            consecutive_years=GENERATION.consecutive_years,
            block_series=block_series(STUDY.profile_count, GENERATION.consecutive_years),
            compress=GENERATION.compress,
        ),
        code=lambda wildcards: fingerprint("generate.py", f"models.{wildcards.model}"),
    message:
        f"Generating {{wildcards.model}} scenarios {BATCH_IN_MESSAGE}"
    script:
        "../scripts/generate.py"
