"""Settings of quality control."""

from windyears.config.base import Settings


class Quality(Settings):
    """Settings of quality control."""
