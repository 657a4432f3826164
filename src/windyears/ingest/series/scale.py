"""From MW at one size to capacity factors, or to the demand that is planned."""

from typing import NamedTuple

import numpy as np

from windyears.config.series import Series
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.power import HIGHEST_CAPACITY_FACTOR
from windyears.stats.month_means import month_means
from windyears.year import day_of_year

# Judgements: a fleet's highest hours lie between these shares of its capacity. Panels may pass
# their rating, and turbines hardly do.
_LOWEST_TOP, _HIGHEST_TOP = 0.2, {"wind": 1.05, "solar": 1.15}
TOP_QUANTILE = 0.999


class Scaled(NamedTuple):
    # Capacity factors, or MW of demand.
    value: np.ndarray
    # The MW of a capacity factor of 1, if known.
    capacity: float | None
    # For the report: what the values are shares of, or were scaled to.
    basis: str
    warnings: list[str]


def yearly_mean(times: np.ndarray, values: np.ndarray) -> float:
    """The mean with each day of the year weighed alike, so that a part of a year adds no bias."""
    return float(np.nanmean(month_means(values, month=day_of_year(times))))


def scale_demand(times: np.ndarray, demand: np.ndarray, options: Series) -> Scaled:
    if options.mean is None:
        return Scaled(demand, None, "MW", [])
    factor = options.mean / yearly_mean(times, demand)
    return Scaled(
        demand * factor, None, message("MW, scaled to a mean of {mean:,g}", mean=options.mean), []
    )


def scale_fleet(
    times: np.ndarray, output: np.ndarray, installed: float | None, options: Series, key: str
) -> Scaled:
    """Capacity factors from `output`, in MW of a fleet of constant size.

    Args:
        installed: That size in MW. Without it, the highest hour stands for it.
    """
    warnings = []
    if installed is None:
        installed = float(np.nanmax(output))
        basis = message("its highest hour, {installed:,.5g} MW", installed=installed)
        # With a planned mean, the energy is right whatever a factor of 1 stands for.
        if options.mean is None:
            warnings.append(
                message(
                    "It has no `installed`, so a capacity factor of 1 is {basis:t}, and the "
                    "mean is {yearly_mean:.2f}. A fleet seldom reaches its capacity, so these "
                    "factors overstate the energy of a planned `capacity`. Give `installed`, "
                    "the MW at the record's end, or plan by `mean`.",
                    basis=basis,
                    yearly_mean=yearly_mean(times, output) / installed,
                )
            )
    else:
        basis = message("{installed:,.5g} MW installed", installed=installed)
        top = float(np.nanquantile(output, TOP_QUANTILE)) / installed
        cause = f"its highest hours are {top:.3g} times `installed`"
        cure = "Check `installed`, which is in MW, and `unit`"
        if top > HIGHEST_CAPACITY_FACTOR:
            raise InputError(key, cause, cure)
        if not _LOWEST_TOP <= top <= _HIGHEST_TOP[options.kind]:
            warnings.append(
                message(
                    "Its highest hours are {top:.3g} times `installed`. Check `installed`, which "
                    "is in MW, and `unit`.",
                    top=top,
                )
            )
    return Scaled(output / installed, installed, basis, warnings)
