"""Settings of the analog generator."""

from pydantic import Field

from windyears.config.base import Settings


class Analog(Settings):
    """The generator that joins long-memory daily means with the hours of like historical days."""

    window_days: int = Field(31, ge=15, le=121)
    """Days in the season from which a day takes its distribution and its analog. A short or
    gappy record widens it where it holds too few days."""
    neighbours: int = Field(1, ge=1, le=50)
    """A day's analog is the most alike among one in this many of its season's days, drawn at
    random. A low number keeps more of a real day's shape; a high one borrows from more days."""
