"""Daily means with long memory, whose hours come from like days of history."""

from windyears.models.analog.calibration import calibrate
from windyears.models.analog.generation import generate

__all__ = ["calibrate", "generate"]
