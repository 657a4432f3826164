NO_FORECAST = absent("forecast", "Add it, as docs/forecasts.md shows")


rule backtest:
    input:
        **(FLOW.files.forecast or {"tables": NO_FORECAST}),
    output:
        errors="results/backtest/errors.csv",
        errors_by_point="results/backtest/errors_by_point.csv",
        bands="results/backtest/bands.csv",
        decays="results/backtest/decay_hours.csv",
        forecasts="results/backtest/forecasts.nc",
        page="results/backtest/report.html",
        brief="results/report/backtest.json",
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
        ),
        contents=FLOW.checksum(sum(FLOW.files.forecast.values(), [])),
        language=STUDY.report.language,
        code=fingerprint("backtest.py"),
    message:
        "Replaying the real-time forecast"
    script:
        "../scripts/backtest.py"
