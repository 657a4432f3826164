rule split_sample:
    input:
        history="results/history.nc",
        # Only the net demand of a study with series depends on the plants.
        portfolio="results/portfolio.nc" if STUDY.series else [],
    output:
        scores="results/{model}/split_sample.json",
    log:
        "results/logs/split_sample/{model}.log",
    benchmark:
        "results/timings/split_sample/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(450 + 15 * STUDY.profile_count),
        runtime=10 + STUDY.profile_count // 2,
    params:
        settings=own(model=lambda wildcards: getattr(STUDY.generation, wildcards.model)),
        code=lambda wildcards: fingerprint("split_sample.py", f"models.{wildcards.model}"),
    message:
        "Fitting {wildcards.model} on the odd years, to score it on the even ones"
    script:
        "../scripts/split_sample.py"
