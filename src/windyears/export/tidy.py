"""Tidy CSV: a row for each period, site and hour."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from windyears.export.handover import Handover
from windyears.export.hourly import Run, write_hours
from windyears.year import DAYS

_HOURLY = ("site", "hour", "wind_speed", "capacity_factor")


def write_tidy(folder: Path, handover: Handover) -> None:
    portfolio = handover.portfolio

    def runs(labels: Iterable[Sequence[Any]], speeds: Iterable[np.ndarray]) -> Iterator[Run]:
        for period, speed in zip(labels, speeds, strict=True):
            values = np.stack([speed, portfolio.factors(speed)], 1)
            for site, own in zip(portfolio.sites, values, strict=True):
                yield (*period, site), own

    years = zip(handover.year_scenarios, handover.year_probabilities, strict=True)
    write_hours(
        folder / "weighted_years.csv",
        ("scenario", "probability", *_HOURLY),
        runs(years, map(handover.speed_of, handover.year_scenarios)),
    )
    days = {
        "period": np.arange(len(handover.days)) + 1,
        "scenario": handover.day_scenarios,
        "day_of_year": handover.days + 1,
        "probability": handover.day_counts / DAYS,
        "days_per_year": handover.day_counts,
    }
    write_hours(
        folder / "weighted_days.csv",
        (*days, *_HOURLY),
        runs(zip(*days.values(), strict=True), handover.day_speeds()),
    )
