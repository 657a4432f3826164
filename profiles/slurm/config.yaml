executor: slurm
jobs: 100
# The most that one submission asks for. Jobs of a group share them.
cores: 2
latency-wait: 60
# Each rule's memory grows with the attempt.
retries: 2

# Most jobs take seconds, so each group below is submitted as a whole.
groups:
  # One site, from its files to its own fit.
  - ingest=sites
  - predictors=sites
  - downscale_models=sites
  - downscale_combine=sites
  - downscale_scores=sites
  - adjust=sites
  - calibrate_output=sites
  - ingest_series=sites
  - solar_from_weather=sites
  - calibrate_site=sites
  # From the sites to the fitted models.
  - history=fit
  - portfolio=fit
  - summarise_history=fit
  - calibrate=fit
  - split_sample=fit
  # One shard.
  - generate=shards
  - summarise_shard=shards
  # From the shards to the report.
  - merge_summaries=finish
  - validate=finish
  - validate_system=finish
  - test_adherence=finish
  - attributes=finish
  - select=finish
  - reduce=finish
  - reduction_cost=finish
  - system_plants=finish
  - assess_adequacy=finish
  - report_adequacy=finish
  - export_scenarios=finish
  - export_newave=finish
  - export_antares=finish
  - export_epe=finish
  - data_page=finish
  - series_page=finish
  - adjustment_section=finish
  - output_section=finish
  - describe_gev_ar=finish
  - describe_adherence=finish
  - report_selection=finish
  - report_planning=finish
  - report=finish
group-components:
  - sites=20
  - fit=2
  - shards=20
  - finish=10
