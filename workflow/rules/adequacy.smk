NO_SYSTEM = absent("system", "State its demand, firm plant and stores, as docs/adequacy.md shows")
PLANT_FILES = [file for files in FLOW.files.availability.values() for file in files]


rule system_plants:
    input:
        tables=PLANT_FILES,
    output:
        availability="results/adequacy/availability.csv",
    log:
        "results/logs/system_plants.log",
    benchmark:
        "results/timings/system_plants.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400),
        runtime=5,
    params:
        settings=own(
            tables={
                name: STUDY.system.plants[name].availability for name in FLOW.files.availability
            },
            files=FLOW.files.availability,
            utc_offset=STUDY.utc_offset,
        ),
        contents=FLOW.checksum(PLANT_FILES),
        code=fingerprint("system_plants.py"),
    message:
        "Reading the availability of the system's own plants"
    script:
        "../scripts/system_plants.py"


rule assess_adequacy:
    input:
        shards=(
            FLOW.each_shard("results/{model}/scenarios/{shard}.nc") if STUDY.system else NO_SYSTEM
        ),
        history="results/history.nc",
        portfolio="results/portfolio.nc",
        availability=["results/adequacy/availability.csv"] if FLOW.files.availability else [],
    output:
        metrics="results/{model}/adequacy.csv",
        months="results/{model}/tables/adequacy_months.csv",
        hours="results/{model}/tables/adequacy_hours.csv",
        years="results/{model}/tables/adequacy_years.csv",
    log:
        "results/logs/assess_adequacy/{model}.log",
    benchmark:
        "results/timings/assess_adequacy/{model}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(650 + 4 * STUDY.profile_count + STUDY.generation.total // 2000),
        runtime=10 + FLOW.site_years // 5000,
    params:
        settings=own(
            system=STUDY.system,
            scenarios=STUDY.generation.total,
            consecutive_years=STUDY.generation.consecutive_years,
            seed=STUDY.generation.seed,
        ),
        code=fingerprint("adequacy.py"),
    message:
        "Running the system through the scenarios of {wildcards.model}"
    script:
        "../scripts/adequacy.py"


rule report_adequacy:
    input:
        metrics=FLOW.each_model("results/{model}/adequacy.csv") if STUDY.system else NO_SYSTEM,
        hours=FLOW.each_model("results/{model}/tables/adequacy_hours.csv"),
        years=FLOW.each_model("results/{model}/tables/adequacy_years.csv"),
        portfolio="results/portfolio.nc",
        availability=rules.assess_adequacy.input.availability,
    output:
        section="results/report/adequacy.json",
        page="results/adequacy/report.html",
    log:
        "results/logs/report_adequacy.log",
    benchmark:
        "results/timings/report_adequacy.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(300 + STUDY.generation.total // 1000),
        runtime=5,
    params:
        settings=own(system=STUDY.system, models=FLOW.models, title=STUDY.report_title),
        language=STUDY.report.language,
        code=fingerprint("report_adequacy.py"),
    message:
        "Drawing the system's reliability"
    script:
        "../scripts/report_adequacy.py"
