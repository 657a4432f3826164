"""One site from its wind and its measured output to a calibrated farm, and the evidence on it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from windyears.adjust.metered import Metered
from windyears.adjust.output_checks import daily_correlation
from windyears.adjust.output_doubts import doubt_fit, doubt_record, doubt_score
from windyears.adjust.output_fit import fit_farm
from windyears.adjust.output_scores import describe, held_out_output, score
from windyears.adjust.pair import FEWEST_HOURS_A_DAY
from windyears.config.output import MeasuredOutput
from windyears.errors import InputError
from windyears.language import N_
from windyears.power.calibrated import CalibratedFarm
from windyears.store.bundle import Bundle
from windyears.year import HOURS

# Judgements: the days that a fit needs, to meet both storms and calms, and that a score needs.
_FEWEST_FITTED, _FEWEST_SCORED = 60, 30


@dataclass(frozen=True)
class FarmCalibration:
    farm: CalibratedFarm
    # `describe`'s curves. Its `info` has the periods, the means, `held_out` scores and `warnings`.
    evidence: Bundle
    # (year, 8760) capacity factors: the farm's, and in held-out hours those of the earlier fit.
    history: np.ndarray
    held_out: np.ndarray


def calibrate_farm(
    site: str, data: Metered, options: MeasuredOutput, turbine: np.ndarray
) -> FarmCalibration:
    """Fit the farm on the chosen days, and score a second fit that does not see the later ones.

    Args:
        site: The site's name.
        data: Its wind and its measured output.
        options: The days to fit and to hold out.
        turbine: The default turbine's `farm_curve`, as a rival.

    Raises:
        InputError: If too few days are left, or the output does not follow the wind.
    """
    key = f"sites.{site}.output"
    offered = data.dates >= np.datetime64(options.fit_from or data.dates.min())
    fitted = offered & (data.dates <= np.datetime64(options.fit_to or data.dates.max()))
    days = data.days(fitted)
    if len(days) < _FEWEST_FITTED:
        raise _too_short(key, data, len(days), options)
    warnings = list(doubt_fit(key, data, fitted))
    warnings += doubt_record(site, data, offered)
    farm = fit_farm(data.speed, data.only(fitted))
    history = farm.factors(data.speed)

    scores: list[dict[str, Any]] = []
    made = {}
    shown = fitted & np.isfinite(data.measured)
    if (test_from := _test_from(key, data, fitted, options)) is None:
        warnings.append(
            N_("The output is too short to hold any of it out, so the fit has no score.")
        )
    else:
        earlier = data.only(fitted & (data.dates < test_from))
        shown = (data.dates >= test_from) & np.isfinite(data.measured)
        made = held_out_output(data.speed, earlier, shown, turbine)
        period = {"held_out_from": str(test_from), "held_out_to": str(data.dates[shown].max())}
        for method, output in made.items():
            scores.append({"site": site, "method": method} | period)
            scores[-1] |= score(output, data.only(shown))
        warnings += doubt_score(scores[0]["mean"], test_from)
    evidence = describe(data.speed, data.only(shown), made or {"calibrated": history}, farm.curve)
    evidence.info = {
        "site": site,
        "fitted_from": str(days[0]),
        "fitted_to": str(days[-1]),
        "fitted_days": len(days),
        "daily_correlation": daily_correlation(data.speed.ravel(), data.only(fitted).ravel()),
        "measured_mean": np.nanmean(data.only(fitted)),
        "long_term_mean": np.nanmean(history, dtype=float),
        "years_of_wind": np.isfinite(history).sum() / HOURS,
        "held_out": scores,
        "warnings": warnings,
    }
    held_out = made.get("calibrated", np.full_like(history, np.nan))
    return FarmCalibration(farm, evidence, history, held_out)


def _too_short(key: str, data: Metered, days: int, options: MeasuredOutput) -> InputError:
    first, last = data.dates[np.isfinite(data.speed)][[0, -1]]
    cause = (
        f"it overlaps the wind ({first} to {last}) on {days} days of {FEWEST_HOURS_A_DAY} hours or "
        f"more, and a calibration needs at least {_FEWEST_FITTED}"
    )
    narrowed = ", and check `fit_from` and `fit_to`" * bool(options.fit_from or options.fit_to)
    return InputError(key, cause, f"Give records that overlap for a year{narrowed}")


def _test_from(
    key: str, data: Metered, fitted: np.ndarray, options: MeasuredOutput
) -> np.datetime64 | None:
    """The first day held out; None if the record is too short for the default."""
    days = data.days(fitted)
    if options.test_from:
        tried = [np.datetime64(options.test_from)]
    else:
        after_fit = [np.datetime64(options.fit_to) + 1] if options.fit_to else []
        tried = [*after_fit, days[2 * len(days) // 3]]
    for first in tried:
        before, after = (days < first).sum(), len(data.days(data.dates >= first))
        if before >= _FEWEST_FITTED and after >= _FEWEST_SCORED:
            return first
    if options.test_from:
        cause = (
            f"it leaves {before} days to fit and {after} to score, and at least {_FEWEST_FITTED} "
            f"and {_FEWEST_SCORED} are needed"
        )
        raise InputError(f"{key}.test_from", cause, "Move it, or leave it out")
    return None


def hourly_columns(
    data: Metered, made: FarmCalibration, installed: float | None, utc_offset: int
) -> dict[str, np.ndarray]:
    """The hours of history as a table: in MW of the `installed` farm, or per unit without one."""
    held, unit = np.isfinite(data.speed), "mw" if installed else "pu"
    stamps = np.datetime_as_string(data.times[held] - np.timedelta64(utc_offset, "h"), "m")
    outputs = {"calibrated": made.history, "held_out": made.held_out, "measured": data.measured}
    return {
        "time_utc": np.char.replace(stamps, "T", " "),
        "wind_speed": data.speed[held].round(3),
        "capacity_factor": made.history[held].round(5),
    } | {
        f"{name}_{unit}": (factor[held].astype(float) * (installed or 1)).round(5)
        for name, factor in outputs.items()
    }
