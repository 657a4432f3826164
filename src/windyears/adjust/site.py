"""One site from its ingested records to the series that enters the history."""

from typing import Any

import numpy as np

from windyears.adjust import daily_moments, downscaled, hourly
from windyears.adjust.evidence import Method, compare, correlation, long_term_mean, score_held_out
from windyears.adjust.pair import FEWEST_DAYS, FEWEST_HOURS_A_DAY, Adjusted, Pair, pair_up
from windyears.adjust.shear import to_height
from windyears.config.adjustment import Adjustment
from windyears.errors import InputError
from windyears.language import message
from windyears.store.bundle import Bundle
from windyears.store.series import WindSeries

# A judgement: below it the reanalysis explains under 36 % of the variance of daily means.
_WEAK_CORRELATION = 0.6
# A judgement, in metres: a lower record is more likely a weather station's than a hub's.
_LOWEST_USUAL_HUB = 30


def unadjusted(pair: Pair, settings: Adjustment) -> Adjusted:
    """The method `none`: the reanalysis as it is."""
    return Adjusted(pair.reanalysis, pair.direction)


ADJUSTMENTS: dict[str, Method] = {
    "none": unadjusted,
    "daily_moments": daily_moments.adjust,
    "hourly": hourly.adjust,
    "downscaling": downscaled.adjust,
}


def adjust_site(
    name: str,
    reanalysis: WindSeries,
    tower: WindSeries | None,
    hub_height: float | None,
    settings: Adjustment,
    model: WindSeries | None = None,
) -> tuple[WindSeries, Bundle]:
    """Carry one site's records to hub height, and adjust the reanalysis to the tower.

    Args:
        name: Of the site.
        reanalysis: The long hourly record, on the study's clock.
        tower: The short one. Without it the method is `none`.
        hub_height: In metres. None keeps the height of the tower, or of an unadjusted reanalysis.
        settings: The method and its options.
        model: The chosen downscaling model's series, which only that method needs.

    Returns:
        The adjusted series over the reanalysis's span, and the evidence on it for the report:
        `compare`'s curves, with means, held-out scores and warnings in its `info`.

    Raises:
        InputError: If the reanalysis is not hourly, or the records cannot be fitted.
    """
    key = f"sites.{name}"
    if (step := reanalysis.info.get("step_hours", 1)) > 1:
        cause = f"it has a value every {step:g} hours, and hourly years need one every hour"
        cure = "Use an hourly reanalysis such as ERA5; this one serves only the target `downscale`"
        raise InputError(f"{key}.reanalysis", cause, cure)
    method, exponent = "none" if tower is None else settings.method, settings.shear_exponent
    if tower is None or method == "none":
        reanalysis, shear = to_height(reanalysis, hub_height, exponent, f"{key}.reanalysis")
        height = reanalysis.height
        if tower is not None and tower.height is not None:
            tower, how = to_height(tower, height, exponent, f"{key}.tower")
            if how:
                shear += " " + message("The tower, for comparison only: {how:t}", how=how)
    else:
        tower, shear = to_height(tower, hub_height, exponent, f"{key}.tower")
        height = tower.height

    start, made, evidence = reanalysis.start, Adjusted(reanalysis.speed, reanalysis.direction), None
    warnings = []
    if tower is not None:
        pair = pair_up(reanalysis, tower, model)
        if not (fault := _fault(pair, reanalysis, tower)):
            start, made = pair.start, ADJUSTMENTS[method](pair, settings)
            evidence = _evidence(pair, made, settings, model)
            warnings = [*made.warnings, *_weakness(evidence.info["daily_correlation"])]
        elif method != "none":
            cure = "Give records that overlap for a year, or set `adjustment.method: none`"
            raise InputError(f"{key}.tower", fault, cure)

    if model is not None:
        # The predictors come from the reanalysis's files, so most of their warnings are told.
        told = reanalysis.info.get("warnings", [])
        warnings += [one for one in model.info.get("warnings", []) if one not in told]
    if hub_height is None and height is not None and height < _LOWEST_USUAL_HUB:
        warnings.append(
            message(
                "The scenarios are at {height:g} m, so a turbine's energy will be far too "
                "low. Set `{key}.hub_height`.",
                height=height,
                key=key,
            )
        )
    about: dict[str, Any] = {
        "site": name,
        "method": method,
        "height": height,
        "shear": shear.strip(),
    }
    about["warnings"] = [f"{name}: {warning}" for warning in warnings]
    about |= long_term_mean(made.speed, made.mean_error)
    evidence = evidence or Bundle()
    evidence.info |= about
    direction = None if made.direction is None else made.direction.astype(np.float32)
    return WindSeries(start, made.speed.astype(np.float32), direction, height, info=about), evidence


def _fault(pair: Pair, reanalysis: WindSeries, tower: WindSeries) -> str:
    """Why no adjustment can be fitted, if so."""
    if len(pair.common_days) < FEWEST_DAYS:
        first, last = tower.times[[0, -1]].astype("datetime64[D]")
        start, end = reanalysis.times[[0, -1]].astype("datetime64[D]")
        return (
            f"the tower ({first} to {last}) and the reanalysis ({start} to {end}) overlap on "
            f"{len(pair.common_days)} days of {FEWEST_HOURS_A_DAY} hours or more, and an "
            f"adjustment needs at least {FEWEST_DAYS}"
        )
    for label, speed in (("tower", pair.tower), ("reanalysis", pair.reanalysis)):
        if pair.daily_means(speed).std() < 1e-3:
            return f"the {label}'s daily mean never changes while the two records overlap"
    return ""


def _evidence(pair: Pair, made: Adjusted, settings: Adjustment, model: WindSeries | None) -> Bundle:
    methods, split = dict(ADJUSTMENTS), None
    if model is None:
        del methods["downscaling"]
    else:
        # Only the model's own test period is unseen by it.
        split = int(np.searchsorted(pair.dates, np.datetime64(model.info["test_from"])))
    evidence = compare(pair, made.speed, settings.window_days)
    first, last = pair.dates[pair.common_days[[0, -1]]]
    evidence.info = {
        "common_from": str(first),
        "common_to": str(last),
        "common_days": len(pair.common_days),
        "daily_correlation": correlation(*evidence["daily_mean"][:2]),
        "tower_mean": pair.tower[pair.common].mean(),
        "reanalysis_mean": pair.reanalysis[pair.common].mean(),
        "adjusted_mean": made.speed[pair.common].mean(),
        "held_out": score_held_out(pair, methods, settings, split),
    }
    return evidence


def _weakness(daily_correlation: float) -> list[str]:
    if daily_correlation >= _WEAK_CORRELATION:
        return []
    return [
        message(
            "Daily means of the tower and the reanalysis correlate at only "
            "{daily_correlation:.2f}, so the history says little about the site. Check the "
            "place, the column and the dates.",
            daily_correlation=daily_correlation,
        )
    ]
