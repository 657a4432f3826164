"""Glue between Snakemake and the library: what rules and their scripts share."""
