DOWNSCALE_FAMILIES = ["regression", "analogs", "clusters", "networks", "lagged"]
DOWNSCALE_RECORDS = {
    "predictors": "results/ingest/{site}/predictors.nc",
    "tower": "results/ingest/{site}/tower.nc",
}
DOWNSCALE_MODELS = [f"results/downscaling/{{site}}/models/{one}.nc" for one in DOWNSCALE_FAMILIES]
DOWNSCALE_SETTINGS = {
    "site": FLOW.site_name,
    "utc_offset": STUDY.utc_offset,
    "downscaling": STUDY.downscaling,
}
DOWNSCALING_FEEDS_HISTORY = STUDY.adjustment.method == "downscaling"
DOWNSCALE_SECTIONS = [
    f"results/downscaling/{folder}/section.json"
    for folder, name in FLOW.site_names.items()
    if STUDY.sites[name].tower
]
NO_TOWER = absent("sites.NAME.tower", "Give a site one, since downscaling learns from a tower")


rule downscale_models:
    input:
        **DOWNSCALE_RECORDS,
    output:
        models="results/downscaling/{site}/models/{family}.nc",
    log:
        "results/logs/downscale_models/{site}/{family}.log",
    benchmark:
        "results/timings/downscale_models/{site}/{family}.tsv"
    wildcard_constraints:
        family="|".join(DOWNSCALE_FAMILIES),
    conda:
        ENV
    resources:
        mem_mb=memory(800),
        runtime=30,
    params:
        settings=own(**DOWNSCALE_SETTINGS, whole_record=DOWNSCALING_FEEDS_HISTORY),
        code=fingerprint("downscale_models.py"),
    message:
        "Downscaling {wildcards.site}: {wildcards.family}"
    script:
        "../scripts/downscale_models.py"


rule downscale_combine:
    input:
        **DOWNSCALE_RECORDS,
        models=DOWNSCALE_MODELS,
    output:
        combinations="results/downscaling/{site}/models/combinations.nc",
        chosen="results/downscaling/{site}/chosen.nc",
    log:
        "results/logs/downscale_combine/{site}.log",
    benchmark:
        "results/timings/downscale_combine/{site}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(800),
        runtime=15,
    params:
        settings=own(**DOWNSCALE_SETTINGS),
        code=fingerprint("downscale_combine.py"),
    message:
        "Combining the downscaling models of {wildcards.site}"
    script:
        "../scripts/downscale_combine.py"


rule downscale_scores:
    input:
        **DOWNSCALE_RECORDS,
        models=[*DOWNSCALE_MODELS, "results/downscaling/{site}/models/combinations.nc"],
    output:
        scores="results/downscaling/{site}/scores.csv",
        spectra="results/downscaling/{site}/spectral_errors.csv",
        speeds="results/downscaling/{site}/test_speeds.csv",
        section="results/downscaling/{site}/section.json",
    log:
        "results/logs/downscale_scores/{site}.log",
    benchmark:
        "results/timings/downscale_scores/{site}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(500),
        runtime=10,
    params:
        settings=own(
            **DOWNSCALE_SETTINGS,
            drawn=lambda wildcards: FLOW.site_name(wildcards) in STUDY.drawn_sites,
        ),
        language=STUDY.report.language,
        code=fingerprint("downscale_scores.py"),
    message:
        "Scoring the downscaling models of {wildcards.site}"
    script:
        "../scripts/downscale_scores.py"


rule downscale_report:
    input:
        sections=DOWNSCALE_SECTIONS or NO_TOWER,
    output:
        page="results/downscaling/report.html",
    log:
        "results/logs/downscale_report.log",
    benchmark:
        "results/timings/downscale_report.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(200),
        runtime=5,
    params:
        settings=own(),
        language=STUDY.report.language,
        code=fingerprint("downscale_report.py"),
    message:
        "Writing the downscaling report"
    script:
        "../scripts/downscale_report.py"
