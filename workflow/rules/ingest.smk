REANALYSIS_FILES = {
    name: FLOW.files(site.reanalysis.path, f"sites.{name}.reanalysis.path")
    for name, site in STUDY.sites.items()
}
TOWER_FILES = {
    name: FLOW.files(site.tower.path, f"sites.{name}.tower.path")
    for name, site in STUDY.sites.items()
    if site.tower
}
RECORD_FILES = {"reanalysis": REANALYSIS_FILES, "tower": TOWER_FILES}
RECORDS = [
    f"results/ingest/{folder}/{record}.nc"
    for folder, name in FLOW.site_names.items()
    for record, files in RECORD_FILES.items()
    if name in files
]
FLOW.results += RECORDS
SITE_PLACE = {
    "site": FLOW.site_name,
    "latitude": lambda wildcards: FLOW.site(wildcards).latitude,
    "longitude": lambda wildcards: FLOW.site(wildcards).longitude,
    "utc_offset": STUDY.utc_offset,
}


rule ingest:
    input:
        files=lambda wildcards: RECORD_FILES[wildcards.record][FLOW.site_name(wildcards)],
    output:
        series="results/ingest/{site}/{record}.nc",
    log:
        "results/logs/ingest/{site}/{record}.log",
    benchmark:
        "results/timings/ingest/{site}/{record}.tsv"
    wildcard_constraints:
        record="reanalysis|tower",
    conda:
        ENV
    resources:
        mem_mb=memory(600),
        runtime=20,
    params:
        settings=own(
            **SITE_PLACE,
            options=lambda wildcards: getattr(FLOW.site(wildcards), wildcards.record),
        ),
        code=fingerprint("ingest.source", "ingest.hourly"),
    message:
        "Reading the {wildcards.record} of {wildcards.site}"
    script:
        "../scripts/ingest.py"


rule predictors:
    input:
        files=lambda wildcards: REANALYSIS_FILES[FLOW.site_name(wildcards)],
    output:
        predictors="results/ingest/{site}/predictors.nc",
    log:
        "results/logs/ingest/{site}/predictors.log",
    benchmark:
        "results/timings/ingest/{site}/predictors.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(800),
        runtime=20,
    params:
        settings=own(**SITE_PLACE, options=lambda wildcards: FLOW.site(wildcards).reanalysis),
        code=fingerprint("ingest.predictors"),
    message:
        "Reading the predictors of {wildcards.site}"
    script:
        "../scripts/predictors.py"
