from windyears.export import layout

MONTHLY_FILES = layout.newave_files(bool(STUDY.sites), bool(STUDY.series)) or ["none"]
EXPORTED = [
    f"results/{{model}}/export/{file}" for file in layout.scenario_files(STUDY.export.formats)
]
ANTARES_YEARS = min(STUDY.export.antares.years, STUDY.generation.total)
MATRICES = layout.antares_matrices(
    dict.fromkeys(STUDY.sites, "wind") | {name: one.kind for name, one in STUDY.series.items()},
    bool(STUDY.reduction.demand),
    STUDY.export.antares,
)


rule export_scenarios:
    input:
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
        attributes="results/{model}/attributes.nc",
        reduced="results/{model}/reduced.nc",
    output:
        files=EXPORTED or "results/{model}/export/none",
    log:
        "results/logs/export_scenarios/{model}.log",
    benchmark:
        "results/timings/export_scenarios/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250 + STUDY.profile_count),
        runtime=10 + STUDY.reduction.years * STUDY.profile_count // 200,
    params:
        settings=own(
            formats=layout.scenario_formats(STUDY.export.formats),
            resources={name: site.power.resource for name, site in STUDY.sites.items()}
            | {name: one.resource for name, one in STUDY.series.items()},
            lost_load=STUDY.reduction.costs.lost_load,
        ),
        code=fingerprint("export_scenarios.py"),
    message:
        "Exporting the weighted years and days of {wildcards.model}"
    script:
        "../scripts/export_scenarios.py"


rule export_newave:
    input:
        history="results/history.nc",
        portfolio="results/portfolio.nc",
    output:
        files=expand("results/newave/{file}", file=MONTHLY_FILES),
    log:
        "results/logs/export_newave.log",
    benchmark:
        "results/timings/export_newave.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(150 + 4 * STUDY.profile_count),
        runtime=5,
    params:
        settings=own(newave=STUDY.export.newave),
        code=fingerprint("export_newave.py"),
    message:
        "Exporting the history for NEWAVE"
    script:
        "../scripts/export_newave.py"


rule export_antares:
    input:
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
    output:
        matrices=[f"results/{{model}}/export/antares/{one.file}" for one in MATRICES],
        builder=f"results/{{model}}/export/antares/{layout.SCENARIO_BUILDER}",
    log:
        "results/logs/export_antares/{model}.log",
    benchmark:
        "results/timings/export_antares/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250 + min(400, len(MATRICES) * ANTARES_YEARS / 25)),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(antares=STUDY.export.antares, years=ANTARES_YEARS),
        code=fingerprint("export_antares.py"),
    message:
        "Exporting {wildcards.model} scenarios for Antares"
    script:
        "../scripts/export_antares.py"


rule export_epe:
    input:
        shards=FLOW.each_shard("results/{model}/scenarios/{shard}.nc"),
        portfolio="results/portfolio.nc",
    output:
        files=[f"results/{{model}}/export/epe/{file}" for file in layout.EPE_FILES],
    log:
        "results/logs/export_epe/{model}.log",
    benchmark:
        "results/timings/export_epe/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(350 + STUDY.profile_count),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(epe=STUDY.export.epe, load_blocks=STUDY.export.newave.load_blocks),
        code=fingerprint("export_epe.py"),
    message:
        "Exporting the monthly factors of {wildcards.model} for EPE's models"
    script:
        "../scripts/export_epe.py"
