"""The steps that fit the model to a history."""

from typing import TYPE_CHECKING

import numpy as np

from windyears.models.analog.daily.fit import couple_by_month, couple_sites, fit_daily_models
from windyears.models.analog.hourly.library import build_library
from windyears.models.analog.hourly.regression import fit_regressions
from windyears.models.analog.hourly.tuning import HourlyTargets, fit_quantile_maps, tune_hours
from windyears.models.analog.parameters import store
from windyears.models.analog.record import check_overlap, check_record, to_record
from windyears.models.analog.series.fit import stand_in_speeds
from windyears.store.bundle import Bundle
from windyears.store.years import History

if TYPE_CHECKING:
    from windyears.config.analog import Analog


def calibrate(history: History, settings: "Analog") -> Bundle:
    """Fit the model. Trial runs have fixed seeds, so one history always gives the same fit.

    Args:
        history: Its `speed(year, site, 8760)` is in m/s, NaN where missing, and its `value` holds
            the series.
        settings: `window_days`, the width of a day's season, and `neighbours`: an analog is
            the most alike among one in that many of its season's days.

    Returns:
        The arrays of `parameters.STORED`, and `info["warnings"]`, sentences on weak records.

    Raises:
        InputError: If a site's record is too short.
    """
    # 1. Turn each series into a stand-in speed, which from here on counts as a site (eq. 10).
    warnings: list[str] = []
    parameters = Bundle(info={"warnings": warnings})
    speeds = [*history.speed.swapaxes(0, 1)]
    speeds += stand_in_speeds(parameters, history, settings.window_days)

    # 2. Cut each history into whole days, and check that they are enough.
    distinct, series_of_site = _distinct_sites(speeds)
    kinds = (None,) * len(history.sites) + history.kinds
    records = [to_record(speeds[site], history.years, kinds[site]) for site in distinct]
    names = history.sites + history.series
    for name, series in zip(names, series_of_site, strict=True):
        warnings += check_record(records[series], name)
    warnings += check_overlap(records, [names[site] for site in distinct])
    store(parameters, series_of_site=np.array(series_of_site, np.int32))

    # 3. Each site's daily means: distribution, autoregression, persistence and calms (eqs. 2-4).
    innovations = fit_daily_models(parameters, records, settings.window_days)

    # 4. Correlate the sites' daily innovations (eq. 1), month by month if there are series.
    couple_sites(parameters, records, innovations)
    if history.series and len(records) > 1:
        couple_by_month(parameters, records)

    # 5. Regress each day's hours on its past and its mean (eqs. 5, 7 and 8).
    days = fit_regressions(parameters, records, settings.window_days)

    # 6. Offer history's residuals as analogs, to groups of sites that belong together (eq. 6).
    build_library(parameters, days, settings.window_days, settings.neighbours)

    # 7. Tune the residuals and the daily cycle on trial runs (ρ, Γ and c).
    targets, rng = HourlyTargets(records), np.random.default_rng(0)
    del records, days  # Trial runs of many sites need the memory.
    tune_hours(parameters, targets, rng)

    # 8. Map what is left onto history's distribution of hourly speeds (eq. 9).
    fit_quantile_maps(parameters, targets, rng)
    return parameters


def _distinct_sites(speeds: list[np.ndarray]) -> tuple[list[int], list[int]]:
    """The first site with each history, and for every site which of those it equals.

    Sites on one reanalysis node have one history. Fitted once, they get identical scenarios.
    """
    distinct: list[int] = []
    series_of_site = []
    # Totals rule out nearly all pairs without comparing their hours.
    totals = [np.nansum(speed) for speed in speeds]
    for site, total in enumerate(totals):
        same = (
            series
            for series, other in enumerate(distinct)
            if totals[other] == total
            and np.array_equal(speeds[other], speeds[site], equal_nan=True)
        )
        series_of_site.append(next(same, len(distinct)))
        if series_of_site[-1] == len(distinct):
            distinct.append(site)
    return distinct, series_of_site
