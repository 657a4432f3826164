METER_FILES = lambda wildcards: FLOW.files.output[FLOW.site_name(wildcards)]


rule calibrate_output:
    input:
        files=METER_FILES,
        wind="results/adjustment/{site}/adjusted.nc",
    output:
        farm="results/output/{site}/farm.nc",
        evidence="results/output/{site}/evidence.nc",
        hourly="results/output/{site}/hourly.csv",
    log:
        "results/logs/calibrate_output/{site}.log",
    benchmark:
        "results/timings/calibrate_output/{site}.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(600),
        runtime=20,
    params:
        settings=own(
            site=FLOW.site_name,
            utc_offset=STUDY.utc_offset,
            options=lambda wildcards: FLOW.site(wildcards).output,
            capacity=lambda wildcards: FLOW.site(wildcards).stated_capacity,
            quality=lambda wildcards: STUDY.quality.of_record(FLOW.site_name(wildcards), "output"),
        ),
        contents=FLOW.checksum(METER_FILES),
        code=fingerprint("calibrate_output.py"),
    message:
        "Calibrating {wildcards.site} to its measured output"
    script:
        "../scripts/calibrate_output.py"


rule output_section:
    input:
        evidence=FLOW.each_metered("results/output/{site}/evidence.nc"),
    output:
        section="results/report/output.json",
        held_out="results/output/held_out.csv",
    log:
        "results/logs/output_section.log",
    benchmark:
        "results/timings/output_section.tsv"
    conda:
        ENV
    resources:
        mem_mb=memory(250),
        runtime=5,
    params:
        settings=own(drawn=STUDY.drawn_sites),
        language=STUDY.report.language,
        code=fingerprint("output_section.py"),
    message:
        "Reporting on the calibration to measured output"
    script:
        "../scripts/output_section.py"
