MONTHLY = STUDY.monthly

if MONTHLY:
    MONTHLY_TESTS = expand("results/monthly/{par}/adherence.csv", par=MONTHLY.models)
    MONTHLY_VERDICTS = expand("results/monthly/{par}/verdict.csv", par=MONTHLY.models)
    MONTHLY_SCENARIOS = expand("results/monthly/{par}/scenarios.nc", par=MONTHLY.models)
    MONTHLY_MEMORY = 300 + MONTHLY.scenarios * MONTHLY.years / 100

    wildcard_constraints:
        par="par|par_a",

    rule read_monthly:
        input:
            tables=FLOW.files.monthly,
        output:
            history="results/monthly/history.nc",
        log:
            "results/logs/read_monthly.log",
        benchmark:
            "results/timings/read_monthly.tsv"
        conda:
            ENV
        resources:
            mem_mb=memory(300),
            runtime=5,
        params:
            settings=own(table=MONTHLY.table, min_coverage=STUDY.adherence.min_coverage),
            contents=FLOW.checksum(FLOW.files.monthly),
            code=fingerprint("read_monthly.py"),
        message:
            "Reading the monthly history"
        script:
            "../scripts/read_monthly.py"

    rule generate_monthly:
        input:
            history="results/monthly/history.nc",
        output:
            parameters="results/monthly/{par}/parameters.nc",
            scenarios="results/monthly/{par}/scenarios.nc",
        log:
            "results/logs/generate_monthly/{par}.log",
        benchmark:
            "results/timings/generate_monthly/{par}.tsv"
        conda:
            ENV
        resources:
            mem_mb=memory(MONTHLY_MEMORY),
            runtime=10,
        params:
            settings=own(
                model=MONTHLY.model_dump(
                    include={
                        "scenarios",
                        "years",
                        "conditional",
                        "max_order",
                        "order_rule",
                        "noise_correlation",
                        "seed",
                    }
                )
            ),
            code=fingerprint("generate_monthly.py"),
        message:
            "Generating {wildcards.par} scenarios"
        script:
            "../scripts/generate_monthly.py"

    rule test_monthly:
        input:
            history="results/monthly/history.nc",
            parameters="results/monthly/{par}/parameters.nc",
            scenarios="results/monthly/{par}/scenarios.nc",
        output:
            tests="results/monthly/{par}/adherence.csv",
            verdict="results/monthly/{par}/verdict.csv",
        log:
            "results/logs/test_monthly/{par}.log",
        benchmark:
            "results/timings/test_monthly/{par}.tsv"
        conda:
            ENV
        resources:
            mem_mb=memory(MONTHLY_MEMORY + 200),
            runtime=10,
        params:
            settings=own(
                adherence=STUDY.adherence.model_dump(include={"significance", "periods"}),
                seed=MONTHLY.seed,
            ),
            code=fingerprint("run_monthly_tests.py"),
        message:
            "Testing the adherence of {wildcards.par}"
        script:
            "../scripts/run_monthly_tests.py"

    rule report_monthly:
        input:
            history="results/monthly/history.nc",
            parameters=expand("results/monthly/{par}/parameters.nc", par=MONTHLY.models),
            scenarios=MONTHLY_SCENARIOS,
            tests=MONTHLY_TESTS,
            verdicts=MONTHLY_VERDICTS,
        output:
            rejections="results/monthly/rejections.csv",
            comparison="results/monthly/comparison.csv",
            page="results/monthly/report.html",
            brief="results/report/monthly.json",
        log:
            "results/logs/report_monthly.log",
        benchmark:
            "results/timings/report_monthly.tsv"
        conda:
            ENV
        resources:
            mem_mb=memory(MONTHLY_MEMORY),
            runtime=10,
        params:
            settings=own(
                models=MONTHLY.models,
                significance=STUDY.adherence.significance,
                conditional=MONTHLY.conditional,
            ),
            language=STUDY.report.language,
            code=fingerprint("report_monthly.py"),
        message:
            "Writing the monthly report"
        script:
            "../scripts/report_monthly.py"

    rule require_monthly_adherence:
        input:
            tests=MONTHLY_TESTS,
            verdicts=MONTHLY_VERDICTS,
            report="results/monthly/report.html",
        output:
            passed="results/monthly/passed.txt",
        log:
            "results/logs/require_monthly_adherence.log",
        benchmark:
            "results/timings/require_monthly_adherence.tsv"
        priority: -1
        conda:
            ENV
        resources:
            mem_mb=memory(300),
            runtime=5,
        params:
            settings=own(models=MONTHLY.models, adherence=STUDY.adherence),
            code=fingerprint("require_adherence.py"),
        message:
            "Checking that every monthly model adheres"
        script:
            "../scripts/require_adherence.py"
