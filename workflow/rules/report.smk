# In the order of the page.
SECTIONS = [
    *(["system"] if STUDY.series else []),
    *(["comparison"] if STUDY.sites else []),
    *["adherence", "power", "reduction"],
    *(["adequacy"] if STUDY.system else []),
    *(["data", "adjustment"] if STUDY.sites else []),
    *(["output"] if FLOW.files.output else []),
    *(["series"] if STUDY.series else []),
]
APPENDIX = [
    *(["gev_ar"] if "gev_ar" in FLOW.models else []),
    *(["paper_checks"] if STUDY.sites else []),
    "selection",
]
# The tables of results/validation/ that the first screen's score counts.
HELD_OUT_TABLES = [
    *(["split_sample"] if STUDY.sites else []),
    *(["split_sample_system"] if STUDY.series else []),
]
IN_SAMPLE_TABLES = [
    *(["statistics"] if STUDY.sites else []),
    *(["series_statistics", "correlations", "net_demand"] if STUDY.series else []),
]


rule report:
    input:
        sections=expand("results/report/{section}.json", section=SECTIONS),
        appendix=expand("results/report/{section}.json", section=APPENDIX),
        held_out=expand("results/validation/{name}.csv", name=HELD_OUT_TABLES),
        in_sample=expand("results/validation/{name}.csv", name=IN_SAMPLE_TABLES),
        history="results/history.nc",
        portfolio="results/portfolio.nc",
        # Every model's, since the score decides which one is shown.
        verdicts=FLOW.each_model("results/{model}/verdict.csv"),
        attributes=FLOW.each_model("results/{model}/attributes.nc"),
        energy=FLOW.each_model("results/{model}/tables/annual_energy.csv"),
        returns=FLOW.each_model("results/{model}/tables/return_levels.csv"),
        reduced=FLOW.each_model("results/{model}/reduced.nc"),
        plans=FLOW.each_model("results/{model}/plans.csv"),
        shards=FLOW.each_model(*FLOW.each_shard("results/{model}/scenarios/{shard}.nc")),
    output:
        page="results/report.html",
    log:
        "results/logs/report.log",
    benchmark:
        "results/timings/report.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(350 + STUDY.profile_count * (5 + STUDY.generation.total / 10_000)),
        runtime=10,
    params:
        settings=own(
            title=STUDY.report_title,
            models=FLOW.models,
            site=next(iter(STUDY.drawn_sites), None),
            places={
                name: (one.latitude, one.longitude)
                for name, one in (STUDY.sites | STUDY.series).items()
            },
            formats=STUDY.export.formats,
            lull_below=STUDY.selection.lull_below,
            significance=STUDY.adherence.significance,
        ),
        language=STUDY.report.language,
        code=fingerprint("report.py"),
    message:
        "Writing the report"
    script:
        "../scripts/report.py"
