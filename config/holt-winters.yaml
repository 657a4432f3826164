# Monthly Holt-Winters on ERA5 at La Haute Borne. Credits are beside the data.
#   snakemake --cores 2 --configfile config/holt-winters.yaml   # results/holt_winters/report.html

utc_offset: 1 # where months and hours of the day begin

holt_winters:
  path: resources/la-haute-borne/era5.csv.gz # or a monthly table; without it, the study's sites
  horizon_months: 12
