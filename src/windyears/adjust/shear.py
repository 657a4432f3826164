"""Carrying a record to hub height with the power law."""

from dataclasses import replace

import numpy as np

from windyears.errors import InputError
from windyears.language import message
from windyears.store.series import WindSeries

# A judgement: two weeks give each hour of the day about 14 values.
_FEWEST_HOURS = 24 * 14
# A judgement: closer heights than this measure the instruments' errors more than the shear.
_LEAST_RATIO = 1.1
# A judgement: a mean exponent outside this range points to a wrong column or a faulty sensor.
_PLAUSIBLE = (-0.1, 0.7)


def to_height(
    series: WindSeries, height: float | None, exponent: float, key: str
) -> tuple[WindSeries, str]:
    """Carry a record to another height by the power law, v = v₀ (height / own height)^α.

    If the record has a usable second height, α = ln(v₂ / v₀) / ln(h₂ / h₀) is measured for each
    hour of the day, from the mean speeds at the two.

    Args:
        series: The record, with its own height.
        height: In metres. None leaves the record as it is.
        exponent: α, where it cannot be measured.
        key: The record's place in the settings, for an error.

    Returns:
        The record at `height`, and a sentence on how; that is empty if nothing was done.

    Raises:
        InputError: If the record's own height is needed and unknown.
    """
    if height is None or height == series.height:
        return series, ""
    if series.height is None:
        cause = "`hub_height` is given, but the file does not say how high its speed is"
        raise InputError(f"{key}.height", cause, "Give it in metres, or remove `hub_height`")
    hour = series.times.astype(int) % 24
    how = message(
        "Speeds are carried from {start:g} to {height:g} m with the stated exponent "
        "{exponent:g}, for want of a usable second height.",
        start=series.height,
        height=height,
        exponent=exponent,
    )
    by_hour = np.full(24, exponent)
    for other in sorted(series.other_heights, key=lambda one: abs(np.log(one / height))):
        if (measured := _measured_exponents(series, series.height, other, hour)) is not None:
            by_hour = measured
            how = message(
                "Speeds are carried from {start:g} to {height:g} m with the shear between "
                "{start:g} and {other:g} m, whose exponent runs from {least:.2f} to "
                "{most:.2f} with the hour of the day.",
                start=series.height,
                height=height,
                other=other,
                least=by_hour.min(),
                most=by_hour.max(),
            )
            break
    factor = (height / series.height) ** by_hour[hour]
    centred = None if series.centred_speed is None else series.centred_speed * factor
    moved = replace(
        series, speed=series.speed * factor, centred_speed=centred, height=height, other_heights={}
    )
    return moved, how


def _measured_exponents(
    series: WindSeries, own: float, other: float, hour: np.ndarray
) -> np.ndarray | None:
    """The exponent between the mean speeds of each hour of the day, if it can be trusted."""
    speeds = series.speed, series.other_heights[other]
    both = (speeds[0] > 0) & (speeds[1] > 0)
    if both.sum() < _FEWEST_HOURS or max(own / other, other / own) < _LEAST_RATIO:
        return None
    at_own, at_other = (np.bincount(hour[both], speed[both], 24) for speed in speeds)
    if not at_own.all():
        return None
    exponents = np.log(at_other / at_own) / np.log(other / own)
    return exponents if _PLAUSIBLE[0] <= exponents.mean() <= _PLAUSIBLE[1] else None
