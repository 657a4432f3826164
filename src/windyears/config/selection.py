"""Settings of scenario selection."""

from windyears.config.base import Settings


class Selection(Settings):
    """Settings of scenario selection."""
