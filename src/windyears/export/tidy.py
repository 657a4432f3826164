"""Tidy CSV: a row for each period, site and hour."""

from itertools import chain, product, repeat
from pathlib import Path

import numpy as np

from windyears.export.handover import Handover
from windyears.store.tables import write_columns
from windyears.year import DAYS, HOURS


def write_tidy(folder: Path, handover: Handover) -> None:
    sites, years = handover.portfolio.sites, handover.year_scenarios

    def each(values: np.ndarray, hours: int) -> chain:
        return chain.from_iterable(repeat(one, len(sites) * hours) for one in values.tolist())

    def places(periods: int, hours: int) -> dict:
        return {
            "site": (site for _, site, _ in product(range(periods), sites, range(hours))),
            "hour": chain.from_iterable(repeat(range(hours), periods * len(sites))),
        }

    # Years are read as they are written, since a hundred of them at fifty sites are large.
    columns = {
        "scenario": each(years, HOURS),
        "probability": each(handover.year_probabilities, HOURS),
        **places(len(years), HOURS),
        "wind_speed": chain.from_iterable(handover.speed_of(one).flat for one in years),
        "capacity_factor": chain.from_iterable(handover.year_factors(one).flat for one in years),
    }
    write_columns(folder / "weighted_years.csv", columns)
    speed = handover.day_speeds()
    columns = {
        "period": each(np.arange(len(speed)) + 1, 24),
        "scenario": each(handover.day_scenarios, 24),
        "day_of_year": each(handover.days + 1, 24),
        "probability": each(handover.day_counts / DAYS, 24),
        "days_per_year": each(handover.day_counts, 24),
        **places(len(speed), 24),
        "wind_speed": speed.ravel(),
        "capacity_factor": handover.portfolio.factors(speed).ravel(),
    }
    write_columns(folder / "weighted_days.csv", columns)
