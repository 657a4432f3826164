rule test_adherence:
    input:
        history="results/history.nc",
        summary="results/{model}/summary.nc",
    output:
        tests="results/{model}/adherence.csv",
        verdict="results/{model}/verdict.csv",
    log:
        "results/logs/test_adherence/{model}.log",
    benchmark:
        "results/timings/test_adherence/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(
            250 + (7 if STUDY.series else 5) * STUDY.profile_count + FLOW.site_years / 1000
        ),
        runtime=10,
    params:
        settings=own(
            adherence=STUDY.adherence.model_dump(exclude={"fail_on"}),
            consecutive_years=STUDY.generation.consecutive_years,
            pairs=STUDY.report.pairs,
        ),
        code=fingerprint("run_adherence_tests.py"),
    message:
        "Testing the adherence of {wildcards.model}"
    script:
        "../scripts/run_adherence_tests.py"


rule describe_adherence:
    input:
        tests=FLOW.each_model("results/{model}/adherence.csv"),
        verdicts=FLOW.each_model("results/{model}/verdict.csv"),
    output:
        rejections="results/adherence/rejections.csv",
        comparison="results/adherence/comparison.csv",
        section="results/report/adherence.json",
    log:
        "results/logs/describe_adherence.log",
    benchmark:
        "results/timings/describe_adherence.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250 + 4 * STUDY.profile_count),
        runtime=10,
    params:
        settings=own(
            models=FLOW.models,
            significance=STUDY.adherence.significance,
            drawn=STUDY.drawn_profiles,
        ),
        language=STUDY.report.language,
        code=fingerprint("describe_adherence.py"),
    message:
        "Drawing the adherence tests"
    script:
        "../scripts/describe_adherence.py"


# It waits for the report and for other jobs, so that a failure leaves everything to look at.
rule require_adherence:
    input:
        tests=FLOW.each_model("results/{model}/adherence.csv"),
        verdicts=FLOW.each_model("results/{model}/verdict.csv"),
        report="results/report.html",
    output:
        passed="results/adherence/passed.txt",
    log:
        "results/logs/require_adherence.log",
    benchmark:
        "results/timings/require_adherence.tsv"
    priority: -1
    conda:
        ENV
    resources:
        mem_mb=memory(250 + 3 * STUDY.profile_count),
        runtime=5,
    params:
        settings=own(models=FLOW.models, adherence=STUDY.adherence),
        code=fingerprint("require_adherence.py"),
    message:
        "Checking that every model adheres"
    script:
        "../scripts/require_adherence.py"
