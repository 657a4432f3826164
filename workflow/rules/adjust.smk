ADJUST_INPUTS = {
    folder: {
        record: f"results/ingest/{folder}/{record}.nc"
        for record in ("reanalysis", "tower")
        if getattr(STUDY.sites[name], record)
    }
    for folder, name in FLOW.site_names.items()
}
for folder, inputs in ADJUST_INPUTS.items():
    if "tower" in inputs and STUDY.adjustment.method == "downscaling":
        inputs["downscaled"] = f"results/downscaling/{folder}/chosen.nc"


rule adjust:
    input:
        unpack(lambda wildcards: ADJUST_INPUTS[wildcards.site]),
    output:
        series="results/adjustment/{site}/adjusted.nc",
        evidence="results/adjustment/{site}/evidence.nc",
    log:
        "results/logs/adjust/{site}.log",
    benchmark:
        "results/timings/adjust/{site}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(400),
        runtime=10,
    params:
        settings=own(
            site=FLOW.site_name,
            hub_height=lambda wildcards: FLOW.site(wildcards).hub_height,
            adjustment=STUDY.adjustment,
        ),
        code=fingerprint("adjust.py"),
    message:
        "Adjusting {wildcards.site}"
    script:
        "../scripts/adjust.py"


rule history:
    input:
        sites=FLOW.each_site("results/adjustment/{site}/adjusted.nc"),
        series=FLOW.each_series("results/series/{series}/record.nc"),
    output:
        history="results/history.nc",
    log:
        "results/logs/history.log",
    benchmark:
        "results/timings/history.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(150 + 10 * STUDY.profile_count),
        runtime=5,
    params:
        settings=own(
            sites=list(STUDY.sites),
            series=list(STUDY.series),
            utc_offset=STUDY.utc_offset,
            adjustment=STUDY.adjustment,
            calendar=STUDY.calendar if STUDY.series else {},
        ),
        code=fingerprint("history.py"),
    message:
        "Joining the records into one history"
    script:
        "../scripts/history.py"


rule adjustment_section:
    input:
        evidence=FLOW.each_site("results/adjustment/{site}/evidence.nc"),
    output:
        section="results/report/adjustment.json",
        summary="results/adjustment/summary.csv",
        held_out="results/adjustment/held_out.csv",
        curves="results/adjustment/curves.csv",
    log:
        "results/logs/adjustment_section.log",
    benchmark:
        "results/timings/adjustment_section.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250),
        runtime=5,
    params:
        settings=own(drawn=STUDY.drawn_sites),
        language=STUDY.report.language,
        code=fingerprint("adjustment_section.py"),
    message:
        "Reporting on the adjustment"
    script:
        "../scripts/adjustment_section.py"
