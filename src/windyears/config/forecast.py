"""Settings of the forecasts."""

from windyears.config.base import Settings


class Forecast(Settings):
    """Settings of the forecasts."""


class HoltWinters(Settings):
    """Settings of the forecasts."""
