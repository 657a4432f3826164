# Monthly scenarios from PAR(p) and PAR(p)-A, with CEPEL's adherence tests.
#   snakemake --cores 2 --configfile config/monthly.yaml monthly
# The report is results/monthly/report.html.

monthly:
  # Hours are averaged by month. A monthly table serves as well, and so does a list,
  # such as [inflows.csv, wind.csv], which keeps hydro and wind correlated.
  path: resources/la-haute-borne/era5.csv.gz
  scenarios: 2000
  years: 20
  conditional: false # true continues from the last twelve months
