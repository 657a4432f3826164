"""Fit every part of the analog model, and gather them in one Bundle."""

from typing import TYPE_CHECKING

import numpy as np

from windyears.models.analog.days import add_daily_model
from windyears.models.analog.kinship import Kinship
from windyears.models.analog.library import add_library
from windyears.models.analog.pilot import Target, run_pilots
from windyears.models.analog.record import Record, check_overlap, check_record, to_record
from windyears.models.analog.shapes import fit_shapes
from windyears.store.bundle import Bundle
from windyears.store.years import History

if TYPE_CHECKING:
    from windyears.config.analog import Analog


def calibrate(history: History, settings: "Analog") -> Bundle:
    """The parameters. Their dimension `series` counts sites with identical histories once."""
    distinct, series_of_site = _distinct_sites(history.speed)
    records = [to_record(history.speed[:, site], history.years) for site in distinct]
    warnings = []
    for site, series in zip(history.sites, series_of_site, strict=True):
        warnings += check_record(records[series], site)
    warnings += check_overlap(records, [history.sites[site] for site in distinct])
    parameters = Bundle(info={"warnings": warnings})
    parameters.add("series_of_site", "site", np.array(series_of_site, np.int32))
    add_daily_model(parameters, records, settings.window_days)
    _add_hourly_model(parameters, records, settings)
    targets, kinship = [Target(record) for record in records], Kinship(records)
    del records
    run_pilots(parameters, targets, kinship)
    return parameters


def _distinct_sites(speed: np.ndarray) -> tuple[list[int], list[int]]:
    """The first site with each history, and for every site which of those it equals."""
    distinct: list[int] = []
    series_of_site = []
    totals = [np.nansum(speed[:, site]) for site in range(speed.shape[1])]
    for site, total in enumerate(totals):
        same = (
            series
            for series, other in enumerate(distinct)
            if totals[other] == total and np.array_equal(speed[:, other], speed[:, site], True)
        )
        series_of_site.append(next(same, len(distinct)))
        if series_of_site[-1] == len(distinct):
            distinct.append(site)
    return distinct, series_of_site


def _add_hourly_model(parameters: Bundle, records: list[Record], settings: "Analog") -> None:
    shapes = [fit_shapes(record, settings.window_days) for record in records]
    for name, dims, units in (
        ("climate", "series day hour", "m s-1"),
        ("regression", "series season state hour", "1"),
        ("size", "series state hour", "1"),
        ("usual", "series speed_and_roughness", "m s-1"),
        ("key_scale", "series key", "1"),
    ):
        parameters.add(
            name, dims, np.array([getattr(one, name) for one in shapes], np.float32), units
        )
    residuals = np.stack([one.residuals for one in shapes])
    keys = np.stack([one.keys for one in shapes])
    del shapes
    day = records[0].day
    add_library(parameters, residuals, keys, day, settings.window_days, settings.neighbours)
