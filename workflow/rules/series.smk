from windyears.config.series import PLANNING_KEYS

SERIES_FILES = lambda wildcards: FLOW.files.series[FLOW.series_name(wildcards)]
INSTALLED_FILES = lambda wildcards: FLOW.files.installed.get(FLOW.series_name(wildcards), [])


rule ingest_series:
    input:
        files=SERIES_FILES,
        installed=INSTALLED_FILES,
    output:
        series="results/series/{series}/record.nc",
    log:
        "results/logs/ingest_series/{series}.log",
    benchmark:
        "results/timings/ingest_series/{series}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(600),
        runtime=20,
    params:
        settings=own(
            name=FLOW.series_name,
            utc_offset=STUDY.utc_offset,
            min_coverage=STUDY.quality.min_hour_coverage,
            options=lambda wildcards: FLOW.series(wildcards).model_dump(exclude=PLANNING_KEYS),
        ),
        contents=FLOW.checksum(
            lambda wildcards: SERIES_FILES(wildcards) + INSTALLED_FILES(wildcards)
        ),
        code=fingerprint("ingest_series.py"),
    message:
        "Reading the series {wildcards.series}"
    script:
        "../scripts/ingest_series.py"


rule series_page:
    input:
        series=FLOW.each_series("results/series/{series}/record.nc"),
    output:
        **{name: f"results/data/series_{name}.csv" for name in ("records", "events", "months")},
        section="results/report/series.json",
    log:
        "results/logs/series_page.log",
    benchmark:
        "results/timings/series_page.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=10,
    params:
        settings=own(names=list(STUDY.series), utc_offset=STUDY.utc_offset),
        language=STUDY.report.language,
        code=fingerprint("series_page.py"),
    message:
        "Describing the series"
    script:
        "../scripts/series_page.py"
