# Install windyears itself into this environment with `pip install --no-deps .`
name: windyears
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - babel==2.19.0
      - dask==2026.11.0
      - holidays==0.111
      - matplotlib==3.11.2
      - netcdf4==1.7.6
      - numpy==2.4.6
      - pandas==3.0.5
      - pydantic==2.14.4
      - python-calamine==0.11.0
      - pywavelets==1.9.0
      - pyyaml==6.0.5
      - rich==15.0.0
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - snakemake==9.27.2
      - snakemake-interface-logger-plugins==2.1.0
      - statsmodels==0.15.0
      - threadpoolctl==3.8.0
      - tzdata==2026.6
      - windpowerlib==0.2.2
      - xarray==2026.9.0
