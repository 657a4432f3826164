# The example study: the La Haute Borne wind farm in France. Credits are beside the data.
# Paths start from this file's folder; `resources/` is the data that ships with windyears.

utc_offset: 1 # the study's clock: where days and quarters begin

sites:
  la_haute_borne:
    latitude: 48.45
    longitude: 5.59
    reanalysis: # the long record: ERA5 at 100 m, 1999-2020
      path: resources/la-haute-borne/era5.csv.gz
    tower: # the short, measured record: here a turbine's nacelle anemometer, 2014-2015
      path: resources/la-haute-borne/nacelle.csv.gz
      height: 80

generation:
  models: [gev_ar]
  scenarios: 2000
  shard_size: 1000
  seed: 1

report:
  title: Wind scenarios for La Haute Borne
