"""Settings of the adherence tests."""

from windyears.config.base import Settings


class Adherence(Settings):
    """Settings of the adherence tests."""
