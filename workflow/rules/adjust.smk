ADJUSTED = "results/adjustment/{site}/adjusted.nc"
ADJUSTMENT_EVIDENCE = "results/adjustment/{site}/evidence.nc"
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
        series=ADJUSTED,
        evidence=ADJUSTMENT_EVIDENCE,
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
        series=[ADJUSTED.format(site=folder) for folder in FLOW.site_names],
    output:
        history=HISTORY,
    log:
        "results/logs/history.log",
    benchmark:
        "results/timings/history.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(150 + 10 * len(STUDY.sites)),
        runtime=5,
    params:
        settings=own(
            sites=list(STUDY.sites), utc_offset=STUDY.utc_offset, adjustment=STUDY.adjustment
        ),
        code=fingerprint("history.py"),
    message:
        "Joining the sites into one history"
    script:
        "../scripts/history.py"


rule adjustment_section:
    input:
        evidence=[ADJUSTMENT_EVIDENCE.format(site=folder) for folder in FLOW.site_names],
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
        code=fingerprint("adjustment_section.py"),
    message:
        "Reporting on the adjustment"
    script:
        "../scripts/adjustment_section.py"


if STUDY.sites:
    FLOW.results += [HISTORY, *rules.adjustment_section.output]
    FLOW.sections.append("results/report/adjustment.json")
