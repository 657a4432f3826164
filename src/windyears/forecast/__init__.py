"""Forecasts: wind power for the next hours (ONS), and monthly means (Holt-Winters)."""
