from windyears.export.layout import scenario_files
from windyears.flow.housekeeping import keep_house

# What each target builds. `backtest` and `holt_winters` are targets too, being one rule each.
HAS_SITES = bool(STUDY.sites)
MUST_ADHERE = STUDY.adherence.fail_on != "never"
DOWNSCALES = STUDY.adjustment.method == "downscaling" and bool(FLOW.files.tower)

SCENARIOS = [
    "results/history.nc",
    *FLOW.each_model(
        "results/{model}/parameters.nc", *FLOW.each_shard("results/{model}/scenarios/{shard}.nc")
    ),
]
SITE_EVIDENCE = [
    *rules.data_page.output,
    *rules.adjustment_section.output,
    *(rules.output_section.output if FLOW.files.output else []),
    *FLOW.each_metered("results/output/{site}/hourly.csv"),
    *rules.validate.output.tables,
    rules.validate.output.split_sample,
    *(rules.describe_gev_ar.output.tables if "gev_ar" in FLOW.models else []),
    *(["results/downscaling/report.html"] if DOWNSCALES else []),
]
EVIDENCE = [
    *(SITE_EVIDENCE if HAS_SITES else []),
    *(rules.validate_system.output if STUDY.series else []),
    *FLOW.each_model("results/{model}/summary.nc", "results/{model}/adherence.csv"),
    *FLOW.each_model("results/{model}/verdict.csv"),
    "results/adherence/rejections.csv",
    "results/adherence/comparison.csv",
    *(["results/adherence/passed.txt"] if MUST_ADHERE else []),
]
SELECTIONS = FLOW.each_model(
    "results/{model}/attributes.csv",
    "results/{model}/tables/annual_energy.csv",
    "results/{model}/tables/return_levels.csv",
    "results/{model}/selection/scenarios.csv",
    "results/{model}/tables/sd_kept.csv",
    "results/{model}/tables/attribute_summary.csv",
)
EXPORTS = [
    *FLOW.each_model(
        "results/{model}/selection/weighted_years.csv",
        "results/{model}/selection/weighted_days.csv",
        "results/{model}/reduction_cost.csv",
        "results/{model}/plans.csv",
    ),
    *expand(
        "results/{model}/export/{file}",
        model=FLOW.models,
        file=scenario_files(STUDY.export.formats),
    ),
    *(
        rules.export_newave.output
        if STUDY.profile_count and "newave" in STUDY.export.formats
        else []
    ),
    *FLOW.each_model(
        *(rules.export_antares.output if "antares" in STUDY.export.formats else []),
        *(rules.export_epe.output if "epe" in STUDY.export.formats else []),
    ),
]
ADEQUACY = [
    *FLOW.each_model(*rules.assess_adequacy.output),
    *rules.assess_adequacy.input.availability,
    rules.report_adequacy.output.page,
]
MONTHLY_RESULTS = [
    *expand(
        "results/monthly/{par}/{file}",
        par=STUDY.monthly.models if STUDY.monthly else [],
        file=["scenarios.nc", "adherence.csv", "verdict.csv"],
    ),
    "results/monthly/rejections.csv",
    "results/monthly/comparison.csv",
    "results/monthly/report.html",
    "results/report/monthly.json",
    *(["results/monthly/passed.txt"] if MUST_ADHERE else []),
]
# The default target: every part that the study has.
RESULTS = [
    *(SCENARIOS if STUDY.profile_count else []),
    *(rules.series_page.output if STUDY.series else []),
    *(EVIDENCE if STUDY.profile_count else []),
    *([*SELECTIONS, *EXPORTS, "results/report.html"] if STUDY.profile_count else []),
    *(ADEQUACY if STUDY.system else []),
    *(MONTHLY_RESULTS if STUDY.monthly else []),
    *(rules.backtest.output if STUDY.forecast else []),
    *(rules.holt_winters.output if STUDY.holt_winters else []),
]


rule export:
    input:
        EXPORTS,


rule adequacy:
    input:
        ADEQUACY,


rule downscale:
    input:
        "results/downscaling/report.html",


rule monthly:
    input:
        MONTHLY_RESULTS
        if STUDY.monthly
        else absent("monthly", "Give it a `path`, as docs/adherence.md shows"),


rule manifest:
    input:
        # Without a name, or Snakemake would hash the whole list once for each file in it.
        RESULTS,
        given=FLOW.files.every,
        downloads=["results/ingest/downloads.json"] if FLOW.downloads else [],
    output:
        manifest="results/manifest.json",
    log:
        "results/logs/manifest.log",
    benchmark:
        "results/timings/manifest.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(200),
        runtime=10 + FLOW.site_years // 50_000,
    params:
        settings=own(study=STUDY, downloaded=list(FLOW.downloads)),
        contents=FLOW.checksum(FLOW.files.every),
        code=fingerprint("manifest.py"),
    message:
        "Writing the manifest"
    script:
        "../scripts/manifest.py"


# After each run, a result that leads to none of these is deleted, as is one that is out of date.
keep_house(
    FLOW,
    rules.manifest.output.manifest,
    other_targets=[
        *(rules.downscale_report.output if FLOW.files.tower else []),
        *(rules.holt_winters.output if HAS_SITES else []),
    ],
)
