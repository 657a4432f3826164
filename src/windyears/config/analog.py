"""Settings of the analog generator."""

from windyears.config.base import Settings


class Analog(Settings):
    """Settings of the analog generator."""
