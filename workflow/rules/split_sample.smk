SCORED_SITES = min(len(STUDY.sites), STUDY.report.split_sample_sites)
SCORED_PROFILES = SCORED_SITES + len(STUDY.series)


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
        mem_mb=memory(350 + 10 * SCORED_PROFILES + 3 * STUDY.profile_count),
        runtime=10 + SCORED_PROFILES // 2,
    params:
        settings=own(
            model=lambda wildcards: getattr(STUDY.generation, wildcards.model),
            most_sites=SCORED_SITES if SCORED_SITES < len(STUDY.sites) else None,
        ),
        code=lambda wildcards: fingerprint("split_sample.py", f"models.{wildcards.model}"),
    message:
        "Fitting {wildcards.model} on the odd years, to score it on the even ones"
    script:
        "../scripts/split_sample.py"
