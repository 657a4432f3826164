VALIDATION = [
    f"results/validation/{name}.csv" for name in ("statistics", "cross_site", "speeds", "off_hours")
]
GEV_AR_FIT = [f"results/gev_ar/fit/{name}.csv" for name in ("daily", "hourly", "autoregression")]

if STUDY.sites:
    FLOW.results += VALIDATION
    FLOW.sections.insert(0, "results/report/comparison.json")
    if "gev_ar" in FLOW.models:
        FLOW.results += GEV_AR_FIT
        FLOW.sections.append("results/report/gev_ar.json")
    FLOW.sections.append("results/report/paper_checks.json")


rule validate:
    input:
        history="results/validation/history_summary.nc",
        summaries=FLOW.each_model("results/{model}/summary.nc"),
        parameters=FLOW.each_model("results/{model}/parameters.nc"),
    output:
        tables=VALIDATION,
        comparison="results/report/comparison.json",
        paper_checks="results/report/paper_checks.json",
    log:
        "results/logs/validate.log",
    benchmark:
        "results/timings/validate.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400 + SITE_YEARS / 1500),
        runtime=10,
    params:
        settings=own(models=FLOW.models, drawn=STUDY.drawn_sites),
        code=fingerprint("validate.py"),
    message:
        "Comparing the models with history"
    script:
        "../scripts/validate.py"


rule describe_gev_ar:
    input:
        history=HISTORY,
        parameters="results/gev_ar/parameters.nc",
    output:
        tables=GEV_AR_FIT,
        section="results/report/gev_ar.json",
    log:
        "results/logs/describe_gev_ar.log",
    benchmark:
        "results/timings/describe_gev_ar.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + 3 * len(STUDY.sites)),
        runtime=10,
    params:
        settings=own(drawn=STUDY.drawn_sites),
        code=fingerprint("describe_gev_ar.py"),
    message:
        "Describing the fit of gev_ar"
    script:
        "../scripts/describe_gev_ar.py"
