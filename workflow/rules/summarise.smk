# Only the net demand of a study with series depends on the plants.
SUMMARISED_PLANTS = "results/portfolio.nc" if STUDY.series else []


rule summarise_history:
    input:
        history="results/history.nc",
        portfolio=SUMMARISED_PLANTS,
    output:
        summary="results/validation/history_summary.nc",
    log:
        "results/logs/summarise_history.log",
    benchmark:
        "results/timings/summarise_history.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + 8 * STUDY.profile_count),
        runtime=10,
    params:
        settings=own(**STUDY.report.model_dump(include={"off_below", "off_above", "pairs"})),
        code=fingerprint("summarise_history.py"),
    message:
        "Summarising history"
    script:
        "../scripts/summarise_history.py"


# The one pass over a shard: it also measures the attributes. What only they depend on reruns
# `attributes` and not this rule, so Snakemake is told of no change to it: the portfolio is
# `ancient`, and a param that takes `input` is not tracked.
rule summarise_shard:
    input:
        shards=lambda wildcards: [
            f"results/{wildcards.model}/scenarios/{shard}.nc"
            for shard in FLOW.summaries.get(wildcards.shard, [wildcards.shard])
        ],
        history="results/validation/history_summary.nc",
        portfolio=SUMMARISED_PLANTS or ancient("results/portfolio.nc"),
    output:
        summary="results/{model}/summaries/{shard}.nc",
    log:
        "results/logs/summarise_shard/{model}/{shard}.log",
    benchmark:
        "results/timings/summarise_shard/{model}/{shard}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(450 + 2 * STUDY.profile_count),
        runtime=10,
    params:
        measures=lambda wildcards, input: STUDY.selection.measured_with,
        code=fingerprint("summarise_shard.py"),
    message:
        "Summarising {wildcards.model} scenarios {wildcards.shard}"
    script:
        "../scripts/summarise_shard.py"


rule merge_summaries:
    input:
        summaries=FLOW.each_summary("results/{model}/summaries/{shard}.nc"),
    output:
        summary="results/{model}/summary.nc",
    log:
        "results/logs/merge_summaries/{model}.log",
    benchmark:
        "results/timings/merge_summaries/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(200 + 2 * STUDY.profile_count + FLOW.site_years / 1500),
        runtime=10,
    params:
        code=fingerprint("merge_summaries.py"),
    message:
        "Merging the summaries of {wildcards.model}"
    script:
        "../scripts/merge_summaries.py"
