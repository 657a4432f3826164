"""Settings of the monthly models."""

from windyears.config.base import Settings


class Monthly(Settings):
    """Settings of the monthly models."""
