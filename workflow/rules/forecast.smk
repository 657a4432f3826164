from windyears.errors import InputError
from windyears.flow.context import stop

NO_FORECAST = InputError(
    "forecast", "the study has no such key", "Add it, as docs/forecasts.md shows"
)
FORECAST_FILES = {
    key: FLOW.files(table.path, f"{key}.path")
    for key, table in (STUDY.forecast.tables if STUDY.forecast else {}).items()
}
if STUDY.forecast:
    FLOW.results += ["results/backtest/errors.csv", "results/backtest/report.html"]


rule backtest:
    input:
        tables=lambda wildcards: sum(FORECAST_FILES.values(), []) or stop(NO_FORECAST),
    output:
        errors="results/backtest/errors.csv",
        errors_by_point="results/backtest/errors_by_point.csv",
        bands="results/backtest/bands.csv",
        decays="results/backtest/decay_hours.csv",
        forecasts="results/backtest/forecasts.nc",
        page="results/backtest/report.html",
    log:
        "results/logs/backtest.log",
    benchmark:
        "results/timings/backtest.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(800),
        runtime=20,
    params:
        settings=own(
            forecast=STUDY.forecast,
            title=STUDY.report.model_dump(exclude_unset=True).get("title"),
            file_counts={key: len(files) for key, files in FORECAST_FILES.items()},
        ),
        code=fingerprint("ingest.power_records", "report.backtest", "report.page"),
    message:
        "Replaying the real-time forecast"
    script:
        "../scripts/backtest.py"


include: "holt_winters.smk"
