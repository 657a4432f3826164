"""Settings of the adjustment to the tower."""

from windyears.config.base import Settings


class Adjustment(Settings):
    """Settings of the adjustment to the tower."""
