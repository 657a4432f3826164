SPLITS = FLOW.each_model("results/{model}/split_sample.json") if STUDY.report.split_sample else []


rule validate:
    input:
        history="results/validation/history_summary.nc",
        summaries=FLOW.each_model("results/{model}/summary.nc"),
        experimental="results/gev_ar/experimental_summary.nc" if "gev_ar" in FLOW.models else [],
        splits=SPLITS,
        # For their warnings, which `validate_system` shows if there are series.
        parameters=[] if STUDY.series else FLOW.each_model("results/{model}/parameters.nc"),
    output:
        tables=expand(
            "results/validation/{name}.csv",
            name=["statistics", "cross_site", "speeds", "off_hours"],
        ),
        split_sample="results/validation/split_sample.csv",
        comparison="results/report/comparison.json",
        paper_checks="results/report/paper_checks.json",
    log:
        "results/logs/validate.log",
    benchmark:
        "results/timings/validate.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400 + STUDY.profile_count + FLOW.site_years / 1500),
        runtime=10,
    params:
        settings=own(models=FLOW.models, drawn=STUDY.drawn_sites),
        language=STUDY.report.language,
        code=fingerprint("validate.py"),
    message:
        "Comparing the models with history"
    script:
        "../scripts/validate.py"


rule validate_system:
    input:
        history="results/validation/history_summary.nc",
        summaries=FLOW.each_model("results/{model}/summary.nc"),
        parameters=FLOW.each_model("results/{model}/parameters.nc"),
        splits=SPLITS,
        portfolio="results/portfolio.nc",
        # For one week of its first scenario.
        shard=FLOW.each_model(*FLOW.each_shard("results/{model}/scenarios/{shard}.nc"))[:1],
    output:
        series_statistics="results/validation/series_statistics.csv",
        correlations="results/validation/correlations.csv",
        net_demand="results/validation/net_demand.csv",
        split_sample="results/validation/split_sample_system.csv",
        section="results/report/system.json",
    log:
        "results/logs/validate_system.log",
    benchmark:
        "results/timings/validate_system.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(
            400 + STUDY.profile_count + FLOW.site_years / 1500 + STUDY.generation.total / 2000
        ),
        runtime=10,
    params:
        settings=own(models=FLOW.models, drawn=STUDY.drawn_profiles),
        language=STUDY.report.language,
        code=fingerprint("validate_system.py"),
    message:
        "Comparing the whole system with history"
    script:
        "../scripts/validate_system.py"


rule describe_gev_ar:
    input:
        history="results/history.nc",
        parameters="results/gev_ar/parameters.nc",
        yardstick="results/validation/history_summary.nc",
    output:
        tables=expand("results/gev_ar/fit/{name}.csv", name=["daily", "hourly", "autoregression"]),
        experimental="results/gev_ar/experimental_summary.nc",
        section="results/report/gev_ar.json",
    log:
        "results/logs/describe_gev_ar.log",
    benchmark:
        "results/timings/describe_gev_ar.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + 10 * len(STUDY.sites)),
        runtime=10,
    params:
        settings=own(drawn=STUDY.drawn_sites, seed=STUDY.generation.seed),
        language=STUDY.report.language,
        code=fingerprint("describe_gev_ar.py"),
    message:
        "Describing the fit of gev_ar"
    script:
        "../scripts/describe_gev_ar.py"
