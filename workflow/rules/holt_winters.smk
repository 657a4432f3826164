from windyears.config.forecast import HoltWinters

HOLT_WINTERS = STUDY.holt_winters or HoltWinters()
NO_SERIES = absent("holt_winters.path", "Give it, or `sites`")
HOLT_WINTERS_FILES = FLOW.files.holt_winters or (["results/history.nc"] if STUDY.sites else [])


rule holt_winters:
    input:
        files=HOLT_WINTERS_FILES or NO_SERIES,
    output:
        forecast="results/holt_winters/forecast.csv",
        fitted="results/holt_winters/fitted.csv",
        coefficients="results/holt_winters/coefficients.csv",
        errors="results/holt_winters/errors.csv",
        comparison="results/holt_winters/comparison.csv",
        comparison_by_lead="results/holt_winters/comparison_by_lead.csv",
        page="results/holt_winters/report.html",
        brief="results/report/holt_winters.json",
    log:
        "results/logs/holt_winters.log",
    benchmark:
        "results/timings/holt_winters.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(600 + 6 * STUDY.profile_count),
        runtime=10 + len(STUDY.sites) // 5,
    params:
        settings=own(holt_winters=HOLT_WINTERS, utc_offset=STUDY.utc_offset),
        contents=FLOW.checksum(FLOW.files.holt_winters),
        language=STUDY.report.language,
        code=fingerprint("holt_winters.py"),
    message:
        "Forecasting monthly means"
    script:
        "../scripts/holt_winters.py"
