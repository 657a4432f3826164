# ONS's real-time power forecast, on MADE-UP data: see resources/forecast-example/README.md.
#   snakemake --cores 2 --configfile config/forecast.yaml   # results/backtest/report.html
#   windyears nowcast config/forecast.yaml --at 2024-07-26T12:00 --output results/nowcast.csv

forecast:
  measured: # a column for each connection point
    path: resources/forecast-example/made_up_measured.csv.gz
  power_forecasts: # columns such as alpha_ridge, in runs with an issue time
    path: resources/forecast-example/made_up_power_forecasts.csv.gz
    columns: [alpha, beta]
    delay_hours: 8 # the midnight run arrives at 08:00
  wind_forecasts: # turned into power by the day-ahead chain
    path: resources/forecast-example/made_up_wind_forecasts.csv.gz
    model: gamma
    delay_hours: 8
  measured_wind: # optional
    path: resources/forecast-example/made_up_measured_wind.csv.gz
  capacity: { ridge: 300, coast: 180, plain: 120 }
  regions:
    made-up north: [ridge, coast]
    made-up south: [plain]

report:
  title: an example on made-up data
