"""Synthetic hourly wind years and weighted scenarios for power-system planning."""

__version__ = "0.1.0"
