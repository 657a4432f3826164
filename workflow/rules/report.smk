if STUDY.sites:
    FLOW.results.append("results/report.html")


rule report:
    input:
        sections=FLOW.sections,
    output:
        page="results/report.html",
    log:
        "results/logs/report.log",
    benchmark:
        "results/timings/report.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(200),
        runtime=5,
    params:
        settings=own(title=STUDY.report.title),
        code=fingerprint("report.py"),
    message:
        "Writing the report"
    script:
        "../scripts/report.py"
