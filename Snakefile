from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/download.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/series.smk"
include: "workflow/rules/solar.smk"
include: "workflow/rules/adjust.smk"
include: "workflow/rules/output.smk"
include: "workflow/rules/generate.smk"
include: "workflow/rules/summarise.smk"
include: "workflow/rules/split_sample.smk"
include: "workflow/rules/validate.smk"
include: "workflow/rules/adherence.smk"
include: "workflow/rules/select.smk"
include: "workflow/rules/planning.smk"
include: "workflow/rules/adequacy.smk"
include: "workflow/rules/export.smk"
include: "workflow/rules/downscale.smk"
include: "workflow/rules/monthly.smk"
include: "workflow/rules/forecast.smk"
include: "workflow/rules/holt_winters.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"


# targets.smk lists these results, and has the other targets.
rule all:
    default_target: True
    input:
        RESULTS,
        "results/manifest.json",
    message:
        "The study is complete"
