"""Settings of statistical downscaling."""

from windyears.config.base import Settings


class Downscaling(Settings):
    """Settings of statistical downscaling."""
