"""Damázio and Lisboa's generator: GEV daily means, split into hours, each with an AR(p)."""

from typing import TYPE_CHECKING

from windyears.models.gev_ar.generation import generate
from windyears.store.bundle import Bundle
from windyears.store.years import History

if TYPE_CHECKING:
    from windyears.config.generation import GevAr

__all__ = ["calibrate", "generate"]


def calibrate(history: History, settings: "GevAr") -> Bundle:
    # Imported here so that generation jobs do not pay for SciPy.
    from windyears.models.gev_ar.calibration import calibrate_sites

    return calibrate_sites(history, settings)
