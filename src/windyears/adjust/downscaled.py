"""The `downscaling` adjustment: the best downscaling model, with its variability restored."""

from dataclasses import replace

import numpy as np

from windyears.adjust import hourly
from windyears.adjust.pair import Adjusted, Pair
from windyears.config.adjustment import Adjustment
from windyears.language import message


def adjust(pair: Pair, settings: Adjustment) -> Adjusted:
    """`hourly`, with the model's speeds in place of the reanalysis.

    Those speeds are out of sample wherever the tower measured, so the residuals are of true size.
    Where a predictor is missing, a straight line on the reanalysis stands in for the model.
    """
    if pair.downscaled is None:
        raise ValueError("the pair holds no downscaled speeds")
    held, modelled = np.isfinite(pair.reanalysis), np.isfinite(pair.downscaled)
    line = np.polyfit(pair.reanalysis[held & modelled], pair.downscaled[held & modelled], 1)
    speed = np.where(held & modelled, pair.downscaled, np.polyval(line, pair.reanalysis))
    made = hourly.adjust(replace(pair, reanalysis=speed), settings)
    if not (lacking := int((held & ~modelled).sum())):
        return made
    warning = message(
        "For {lacking} hours a predictor is missing, and the reanalysis's speed stands in.",
        lacking=lacking,
    )
    return replace(made, warnings=(*made.warnings, warning))
