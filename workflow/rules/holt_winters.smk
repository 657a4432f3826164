from windyears.config.forecast import HoltWinters

HOLT_WINTERS = STUDY.holt_winters or HoltWinters()
NO_SERIES = InputError("holt_winters.path", "there is nothing to forecast", "Give it, or `sites`")
HOLT_WINTERS_FILES = [HISTORY] if STUDY.sites else []
if HOLT_WINTERS.path:
    HOLT_WINTERS_FILES = FLOW.files(HOLT_WINTERS.path, "holt_winters.path")
if STUDY.holt_winters:
    FLOW.results += ["results/holt_winters/forecast.csv", "results/holt_winters/report.html"]


rule holt_winters:
    input:
        files=lambda wildcards: HOLT_WINTERS_FILES or stop(NO_SERIES),
    output:
        forecast="results/holt_winters/forecast.csv",
        fitted="results/holt_winters/fitted.csv",
        coefficients="results/holt_winters/coefficients.csv",
        errors="results/holt_winters/errors.csv",
        comparison="results/holt_winters/comparison.csv",
        comparison_by_lead="results/holt_winters/comparison_by_lead.csv",
        page="results/holt_winters/report.html",
    log:
        "results/logs/holt_winters.log",
    benchmark:
        "results/timings/holt_winters.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(600),
        runtime=10 + len(STUDY.sites) // 5,
    params:
        settings=own(holt_winters=HOLT_WINTERS, utc_offset=STUDY.utc_offset),
        code=fingerprint("ingest.month_means", "report.holt_winters", "report.page"),
    message:
        "Forecasting monthly means"
    script:
        "../scripts/holt_winters.py"
