"""Settings of the analog generator."""

from pydantic import Field

from windyears.config.base import Settings


class Analog(Settings):
    """The generator that joins long-memory daily means with the hours of like historical days."""

    window_days: int = Field(31, ge=15, le=121)
    """Days in the season from which a day takes its distribution and its analog. A short or
    gappy record widens it where it holds too few days."""
    neighbours: int = Field(3, ge=2, le=50)
    """A day's analog is on average this far down the list of the most alike days. Fewer match
    the state more closely; more give more variety."""
