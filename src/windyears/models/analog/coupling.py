"""The steps that join the sites' fits, so that a scenario is one weather at all of them."""

from collections.abc import Sequence
from hashlib import sha256

import numpy as np

from windyears.config.analog import Analog
from windyears.models.analog.daily.cross_site import couple_by_month, couple_days
from windyears.models.analog.hourly.cross_site import CrossSiteTarget
from windyears.models.analog.hourly.library import HistoricalDays, build_library
from windyears.models.analog.hourly.tuning import SiteTarget, tune_together
from windyears.models.analog.parameters import OF_EACH_SITE, store
from windyears.models.analog.record import DailyRecord, check_overlap, to_record
from windyears.models.analog.series.fit import join_forms
from windyears.models.site_fits import all_warnings, all_years, stack_into, take, take_on_years
from windyears.store.bundle import Bundle


def couple(fits: Sequence[Bundle], settings: Analog) -> Bundle:
    """Join what `calibrate_site` gave for each site, and then for each series.

    Returns:
        The arrays of `parameters.STORED`, and `info["warnings"]`, sentences on weak records.
    """
    parameters, years = Bundle(info={"warnings": all_warnings(fits)}), all_years(fits)
    if series := [fit for fit in fits if fit.info["kind"]]:
        join_forms(parameters, series, years)

    # 1. Put each history once on the calendar of all.
    fits, series_of_site = _distinct_sites(fits)
    store(parameters, series_of_site=np.array(series_of_site, np.int32))
    stack_into(parameters, fits, OF_EACH_SITE)
    records = [
        to_record(take_on_years(fit, "speed", years), years, fit.info["kind"]) for fit in fits
    ]
    parameters.info["warnings"] += check_overlap(records, [fit.info["name"] for fit in fits])

    # 2. Correlate the sites' daily innovations (eq. 1), month by month if there are series.
    couple_days(parameters, records, _on_rows(fits, "innovation", records))
    if series and len(records) > 1:
        couple_by_month(parameters, records)

    # 3. Offer the same analogs to groups of sites that belong together (eq. 6).
    days = HistoricalDays(
        _on_rows(fits, "day_residual", records),
        _on_rows(fits, "feature", records),
        np.array([fit["metric"] for fit in fits]),
        records[0].day,
    )
    build_library(parameters, days, settings.window_days, settings.neighbours)

    # 4. A shared analog suits each site less than its own would, so tune those sites again.
    group = parameters["group"]
    if sharing := np.flatnonzero(np.bincount(group)[group] > 1).tolist():
        cross_site = CrossSiteTarget(records, group)
        del days
        # From the end, so that each record's memory passes to its target.
        targets = {site: SiteTarget(records.pop(site)) for site in reversed(sharing)}
        slopes, rescaled = (np.array([fit[name] for fit in fits]) for name in ("slope", "rescaled"))
        tune_together(parameters, targets, cross_site, slopes, rescaled)
    return parameters


def _distinct_sites(fits: Sequence[Bundle]) -> tuple[list[Bundle], list[int]]:
    """The first fit of each history, and for every site which of those it equals.

    Sites on one reanalysis node have one history. Drawn once, they get identical scenarios.
    """
    distinct: list[Bundle] = []
    numbers: dict[tuple[bool, bytes, bytes], int] = {}
    series_of_site = []
    for fit in fits:
        # -1 for a gap, because one NaN need not have the bits of another.
        hours = sha256(np.nan_to_num(fit["speed"], nan=-1).tobytes()).digest()
        history = fit.info["kind"] is None, fit["year"].tobytes(), hours
        series_of_site.append(numbers.setdefault(history, len(numbers)))
        if len(numbers) > len(distinct):
            distinct.append(fit)
    return distinct, series_of_site


def _on_rows(fits: Sequence[Bundle], name: str, records: list[DailyRecord]) -> np.ndarray:
    """(site, row, ...): `take` each fit's array of whole days. Other days are NaN."""
    shape, dtype = fits[0][name].shape[1:], fits[0][name].dtype
    laid = np.empty((len(fits), len(records[0].day), *shape), dtype)
    for own, fit, record in zip(laid, fits, records, strict=True):
        own[:] = np.nan
        own[record.whole] = take(fit, name)
    return laid
