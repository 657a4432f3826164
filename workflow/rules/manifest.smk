rule manifest:
    input:
        given=list(dict.fromkeys(FLOW.inputs)),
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
        settings=own(study=STUDY),
        code=fingerprint("manifest.py"),
    message:
        "Writing the manifest"
    script:
        "../scripts/manifest.py"
