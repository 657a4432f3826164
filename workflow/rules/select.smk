ATTRIBUTES = "results/{model}/attributes.nc"
SELECTED = "results/{model}/selection/scenarios.csv"
SD_KEPT = "results/{model}/tables/sd_kept.csv"
ATTRIBUTE_SUMMARY = "results/{model}/tables/attribute_summary.csv"
SITE_YEARS = STUDY.generation.total * len(STUDY.sites)

FLOW.results += FLOW.each_model("results/{model}/attributes.csv", SELECTED, SD_KEPT)
if STUDY.sites:
    FLOW.sections.append("results/report/selection.json")


rule attributes:
    input:
        history=HISTORY,
        shards=FLOW.each_shard(SHARD),
    output:
        table="results/{model}/attributes.csv",
        attributes=ATTRIBUTES,
    log:
        "results/logs/attributes/{model}.log",
    benchmark:
        "results/timings/attributes/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(min(900, 250 + SITE_YEARS / 400)),
        runtime=10 + SITE_YEARS // 10_000,
    params:
        code=fingerprint("select.attributes"),
    message:
        "Measuring the attributes of {wildcards.model} scenarios"
    script:
        "../scripts/attributes.py"


rule select:
    input:
        history=HISTORY,
        shards=FLOW.each_shard(SHARD),
        attributes=ATTRIBUTES,
    output:
        points=SELECTED,
        spread=SD_KEPT,
        summary=ATTRIBUTE_SUMMARY,
    log:
        "results/logs/select/{model}.log",
    benchmark:
        "results/timings/select/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250),
        runtime=10,
    params:
        settings=own(selection=STUDY.selection),
        code=fingerprint("select.nearest", "select.pool"),
    message:
        "Selecting {wildcards.model} scenarios"
    script:
        "../scripts/select_scenarios.py"


rule report_selection:
    input:
        attributes=FLOW.each_model(ATTRIBUTES),
        points=FLOW.each_model(SELECTED),
        spread=FLOW.each_model(SD_KEPT),
        summary=FLOW.each_model(ATTRIBUTE_SUMMARY),
    output:
        section="results/report/selection.json",
    log:
        "results/logs/report_selection.log",
    benchmark:
        "results/timings/report_selection.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300),
        runtime=10,
    params:
        settings=own(models=FLOW.models, sites=STUDY.drawn_sites),
        code=fingerprint("report.selection"),
    message:
        "Drawing the selected scenarios"
    script:
        "../scripts/report_selection.py"
