"""The steps that fit the model to one site or series, as if the study had no other."""

import numpy as np

from windyears.config.analog import Analog
from windyears.models.analog.daily.fit import fit_daily_model
from windyears.models.analog.hourly.library import build_library
from windyears.models.analog.hourly.regression import fit_regression
from windyears.models.analog.hourly.tuning import SiteTarget, tune_alone
from windyears.models.analog.parameters import OF_THE_STUDY, store
from windyears.models.analog.record import check_record, to_record
from windyears.models.analog.series.fit import stand_in_speed
from windyears.store.bundle import Bundle
from windyears.store.years import History


def calibrate_site(history: History, settings: Analog) -> Bundle:
    """Fit one site or series. Trial runs have fixed seeds, so a history always gives the same fit.

    Args:
        history: Of one site, with `speed(year, 1, 8760)` in m/s, or of one series. NaN is missing.
        settings: `window_days`, the width of a day's season, and `neighbours`: an analog is
            the most alike among one in that many of its season's days.

    Returns:
        The arrays of `parameters.OF_EACH_SITE`, a series' form, what else `couple` needs, and
        `info["warnings"]`, sentences on a weak record.

    Raises:
        InputError: If the record is too short.
    """
    fit, window_days = Bundle(info={"warnings": []}), settings.window_days

    # 1. Turn a series into a stand-in speed, which from here on counts as a site (eq. 10).
    speed = stand_in_speed(fit, history, window_days) if history.series else history.speed[:, 0]

    # 2. Cut the history into whole days, and check that they are enough.
    record = to_record(speed, history.years, *history.kinds)
    fit.info["warnings"] += check_record(record, *history.sites, *history.series)

    # 3. The daily means: distribution, autoregression, persistence and calms (eqs. 2-4).
    innovations = fit_daily_model(fit, record, window_days)

    # 4. Regress each day's hours on its past and its mean (eqs. 5, 7 and 8).
    days = fit_regression(fit, record, window_days)

    # 5. Offer history's residuals as analogs (eq. 6).
    store(fit, series_of_site=[0])
    build_library(fit, days, window_days, settings.neighbours)

    # 6. Tune the residuals and the daily cycle on trial runs (ρ, Γ and c), and map what is left
    # onto history's distribution of hourly speeds (eq. 9).
    slopes, rescaled = tune_alone(fit, SiteTarget(record))

    # The rows that `couple` gives the whole days depend on the other sites' years.
    whole = record.whole
    fit["residual"][0, ~record.usable] = np.nan
    fit.add("speed", "year time", speed, "m s-1")
    fit.add("innovation", "whole_day", innovations[whole])
    fit.add("day_residual", "whole_day hour", fit["residual"][0, whole], "m s-1")
    fit.add("feature", "whole_day key", days.features[0, whole])
    fit.add("metric", "key other_key", days.metrics[0])
    fit.add("slope", "moment rescaling", slopes)
    fit.add("rescaled", "rescaling", rescaled)
    for name in OF_THE_STUDY:
        del fit.variables[name]
    return fit
