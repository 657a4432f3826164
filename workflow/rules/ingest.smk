# A site without files of its own reads what the download lists.
RECORD_FILES = {
    "reanalysis": dict.fromkeys(STUDY.sites, ["results/ingest/downloads.json"])
    | FLOW.files.reanalysis,
    "tower": FLOW.files.tower,
}
RECORDS = {
    (name, record): f"results/ingest/{folder}/{record}.nc"
    for folder, name in FLOW.site_names.items()
    for record, files in RECORD_FILES.items()
    if name in files
}
RECORD_OF = lambda wildcards: wildcards.get("record", "reanalysis")
OWN_FILES = lambda wildcards: getattr(FLOW.files, RECORD_OF(wildcards)).get(
    FLOW.site_name(wildcards), []
)
RECORD_SETTINGS = own(
    site=FLOW.site_name,
    latitude=lambda wildcards: FLOW.site(wildcards).latitude,
    longitude=lambda wildcards: FLOW.site(wildcards).longitude,
    utc_offset=STUDY.utc_offset,
    options=lambda wildcards: getattr(FLOW.site(wildcards), RECORD_OF(wildcards)).model_dump(
        exclude={"wait_hours"}
    ),
    quality=lambda wildcards: STUDY.quality.of_record(
        FLOW.site_name(wildcards), RECORD_OF(wildcards)
    ),
)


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
        settings=RECORD_SETTINGS,
        contents=FLOW.checksum(OWN_FILES),
        code=fingerprint("ingest.py"),
    message:
        "Reading the {wildcards.record} of {wildcards.site}"
    script:
        "../scripts/ingest.py"


rule predictors:
    input:
        files=lambda wildcards: RECORD_FILES["reanalysis"][FLOW.site_name(wildcards)],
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
        settings=RECORD_SETTINGS,
        contents=FLOW.checksum(OWN_FILES),
        code=fingerprint("predictors.py"),
    message:
        "Reading the predictors of {wildcards.site}"
    script:
        "../scripts/predictors.py"


rule data_page:
    input:
        series=list(RECORDS.values()),
    output:
        **{
            name: f"results/data/{name}.csv"
            for name in ("records", "counts", "flagged", "coverage", "checks")
        },
        section="results/report/data.json",
    log:
        "results/logs/data_page.log",
    benchmark:
        "results/timings/data_page.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + len(STUDY.sites) / 4),
        runtime=10,
    params:
        settings=own(records=list(RECORDS), drawn=STUDY.drawn_sites, utc_offset=STUDY.utc_offset),
        language=STUDY.report.language,
        code=fingerprint("data_page.py"),
    message:
        "Checking the data"
    script:
        "../scripts/data_page.py"
