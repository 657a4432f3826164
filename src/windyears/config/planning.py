"""Settings of power, reduction and export."""

from windyears.config.base import Settings


class Power(Settings):
    """Settings of power, reduction and export."""


class SitePower(Settings):
    """Settings of power, reduction and export."""


class Reduction(Settings):
    """Settings of power, reduction and export."""


class Export(Settings):
    """Settings of power, reduction and export."""
