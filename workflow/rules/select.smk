from windyears.config.planning import DEFAULT_TURBINE
from windyears.flow.inputs import farm_settings

# The first series of each kind gets figures of its selection.
DRAWN_SERIES = {one.kind: name for name, one in reversed(STUDY.series.items())}.values()
CURVES = sorted({path for files in FLOW.files.curve.values() for path in files})


rule portfolio:
    input:
        curves=CURVES,
        calibrated=FLOW.each_metered("results/output/{site}/farm.nc"),
        records=FLOW.each_series("results/series/{series}/record.nc"),
        demand=FLOW.files.demand,
    output:
        portfolio="results/portfolio.nc",
    log:
        "results/logs/portfolio.log",
    benchmark:
        "results/timings/portfolio.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400),
        runtime=5,
    params:
        settings=own(
            farms=farm_settings(STUDY, FLOW.files),
            metered=list(FLOW.files.output),
            default_turbine=DEFAULT_TURBINE,
            capacities={name: one.capacity for name, one in STUDY.series.items()},
            demand=STUDY.reduction.demand,
            utc_offset=STUDY.utc_offset,
        ),
        contents=FLOW.checksum(CURVES + FLOW.files.demand),
        code=fingerprint("portfolio.py"),
    message:
        "Gathering the power curves, capacities and demand"
    script:
        "../scripts/portfolio.py"


rule attributes:
    input:
        history="results/history.nc",
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        # They hold each shard's attributes, which no change to the rest of a summary touches.
        summaries=ancient(FLOW.each_summary("results/{model}/summaries/{shard}.nc")),
        portfolio="results/portfolio.nc",
    output:
        table="results/{model}/attributes.csv",
        attributes="results/{model}/attributes.nc",
        energy="results/{model}/tables/annual_energy.csv",
        returns="results/{model}/tables/return_levels.csv",
    log:
        "results/logs/attributes/{model}.log",
    benchmark:
        "results/timings/attributes/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(min(900, 270 + FLOW.site_years / 400) + 2 * STUDY.profile_count),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(**STUDY.selection.measured_with),
        code=fingerprint("attributes.py"),
    message:
        "Measuring the attributes of {wildcards.model} scenarios"
    script:
        "../scripts/attributes.py"


rule select:
    input:
        history="results/history.nc",
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
        attributes="results/{model}/attributes.nc",
    output:
        points="results/{model}/selection/scenarios.csv",
        spread="results/{model}/tables/sd_kept.csv",
        summary="results/{model}/tables/attribute_summary.csv",
    log:
        "results/logs/select/{model}.log",
    benchmark:
        "results/timings/select/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250 + 2 * STUDY.profile_count + FLOW.site_years / 4000),
        runtime=10,
    params:
        settings=own(selection=STUDY.selection),
        code=fingerprint("select_scenarios.py"),
    message:
        "Selecting {wildcards.model} scenarios"
    script:
        "../scripts/select_scenarios.py"


rule report_selection:
    input:
        attributes=FLOW.each_model("results/{model}/attributes.nc"),
        points=FLOW.each_model("results/{model}/selection/scenarios.csv"),
        spread=FLOW.each_model("results/{model}/tables/sd_kept.csv"),
        summary=FLOW.each_model("results/{model}/tables/attribute_summary.csv"),
    output:
        section="results/report/selection.json",
    log:
        "results/logs/report_selection.log",
    benchmark:
        "results/timings/report_selection.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + (STUDY.profile_count + 1) * (2000 + STUDY.generation.total) // 3000),
        runtime=10,
    params:
        settings=own(
            models=FLOW.models,
            sites=STUDY.drawn_sites + [name for name in STUDY.series if name in DRAWN_SERIES],
            selection=STUDY.selection,
        ),
        language=STUDY.report.language,
        code=fingerprint("report_selection.py"),
    message:
        "Drawing the selected scenarios"
    script:
        "../scripts/report_selection.py"
