"""A study's settings. The models here are the one source of defaults, schema and reference."""
