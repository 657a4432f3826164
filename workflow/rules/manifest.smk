rule manifest:
    input:
        given=list(dict.fromkeys(FLOW.inputs)),
        downloads=[DOWNLOADS] if DOWNLOADED_SITES else [],
        results=list(dict.fromkeys(FLOW.results)),
    output:
        manifest="results/manifest.json",
    log:
        "results/logs/manifest.log",
    benchmark:
        "results/timings/manifest.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(200),
        runtime=10 + SITE_YEARS // 50_000,
    params:
        settings=own(study=STUDY, downloaded=list(DOWNLOADED_SITES)),
        code=fingerprint("manifest.py"),
    message:
        "Writing the manifest"
    script:
        "../scripts/manifest.py"
