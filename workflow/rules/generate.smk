from windyears.flow.shards import block_series, generated_together

GENERATION = STUDY.generation
BATCH = generated_together(FLOW.shards, STUDY.profile_count)


rule calibrate:
    input:
        history="results/history.nc",
    output:
        parameters="results/{model}/parameters.nc",
    log:
        "results/logs/calibrate/{model}.log",
    benchmark:
        "results/timings/calibrate/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250 + 15 * STUDY.profile_count),
        runtime=10 + STUDY.profile_count // 2,
    params:
        settings=own(model=lambda wildcards: getattr(GENERATION, wildcards.model)),
        code=lambda wildcards: fingerprint("calibrate.py", f"models.{wildcards.model}"),
    message:
        "Calibrating {wildcards.model}"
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
        "Generating {wildcards.model} scenarios " + BATCH.name.replace("{", "{wildcards.")
    script:
        "../scripts/generate.py"
