from windyears.flow.shards import block_series

REDUCTION = STUDY.reduction
# The system that the weighted years are fitted to.
FITTED_SYSTEM = STUDY.system if REDUCTION.method == "deficits" else None


rule reduce:
    input:
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
        attributes="results/{model}/attributes.nc",
        availability=(
            ["results/adequacy/availability.csv"] if FITTED_SYSTEM and FITTED_SYSTEM.plants else []
        ),
    output:
        reduced="results/{model}/reduced.nc",
        years="results/{model}/selection/weighted_years.csv",
        days="results/{model}/selection/weighted_days.csv",
    log:
        "results/logs/reduce/{model}.log",
    benchmark:
        "results/timings/reduce/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory((800 if STUDY.series else 500) + 5 * STUDY.profile_count),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(
            reduction=REDUCTION.model_dump(exclude={"costs", "demand", "test_years"}),
            system=FITTED_SYSTEM,
            calendar_year=STUDY.calendar.year if STUDY.has_demand else None,
        ),
        code=fingerprint("reduce_scenarios.py"),
    message:
        "Choosing weighted years and days of {wildcards.model}"
    script:
        "../scripts/reduce_scenarios.py"


rule reduction_cost:
    input:
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
        attributes="results/{model}/attributes.nc",
        reduced="results/{model}/reduced.nc",
        history="results/history.nc",
        parameters="results/{model}/parameters.nc",
    output:
        table="results/{model}/reduction_cost.csv",
        plans="results/{model}/plans.csv",
    log:
        "results/logs/reduction_cost/{model}.log",
    benchmark:
        "results/timings/reduction_cost/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory((660 if STUDY.has_demand else 520) + 6 * STUDY.profile_count),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(
            reduction=REDUCTION.model_dump(include={"costs", "plans", "test_years", "tolerance"}),
            seed=STUDY.generation.seed,
            consecutive_years=STUDY.generation.consecutive_years,
            block_series=block_series(STUDY.profile_count, STUDY.generation.consecutive_years),
        ),
        code=lambda wildcards: fingerprint("reduction_cost.py", f"models.{wildcards.model}"),
    message:
        "Costing the reduced sets of {wildcards.model}"
    script:
        "../scripts/reduction_cost.py"


rule report_planning:
    input:
        portfolio="results/portfolio.nc",
        attributes=FLOW.each_model("results/{model}/attributes.nc"),
        reduced=FLOW.each_model("results/{model}/reduced.nc"),
        costs=FLOW.each_model("results/{model}/reduction_cost.csv"),
        plans=FLOW.each_model("results/{model}/plans.csv"),
    output:
        power="results/report/power.json",
        reduction="results/report/reduction.json",
    log:
        "results/logs/report_planning.log",
    benchmark:
        "results/timings/report_planning.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + STUDY.generation.total * (STUDY.profile_count + 1) // 8000),
        runtime=10,
    params:
        settings=own(
            models=FLOW.models,
            sites=STUDY.drawn_sites,
            lull_below=STUDY.selection.lull_below,
            reduction=REDUCTION,
        ),
        language=STUDY.report.language,
        code=fingerprint("report_planning.py"),
    message:
        "Drawing energy, droughts and the cost of reducing"
    script:
        "../scripts/report_planning.py"
