"""Give each series the form of its kind."""

import numpy as np

from windyears.config.calendar import Calendar
from windyears.language import message
from windyears.models.analog.parameters import store_sites
from windyears.models.analog.record import is_stuck
from windyears.models.analog.series.demand import demand_form
from windyears.models.analog.series.output import solar_form, wind_form
from windyears.models.analog.series.special_days import special_days, weekdays
from windyears.stats.daylight import is_night
from windyears.store.bundle import Bundle
from windyears.store.years import History
from windyears.year import HOURS, by_day

_NO_COUNTRY = message(
    "calendar: no `country` is given, so demand keeps its weekdays, but the dips of "
    "public holidays fall on random days. Add, for example, `calendar: {{year: 2030, "
    "country: BR}}`."
)


def stand_in_speeds(parameters: Bundle, history: History, season_days: int) -> list[np.ndarray]:
    """Store each series' form, and return its stand-in speeds (year, 8760) in m/s."""
    if not history.series:
        return []
    calendar = Calendar(**history.calendar)
    years = [*history.years, calendar.year]
    weekday = weekdays(years)
    labels = np.stack(list(special_days(years, calendar).values()), axis=2)
    fit_of_kind = {
        "wind": lambda value: wind_form(value, weekday),
        "solar": lambda value: solar_form(value, weekday, season_days),
        "demand": lambda value: demand_form(value, weekday, labels, season_days),
    }
    forms, speeds = [], []
    for kind, value in zip(history.kinds, by_day(history.value).swapaxes(0, 1), strict=True):
        stuck = is_stuck(value.reshape(-1, 24)).reshape(len(value), -1)
        if kind == "solar":
            stuck &= ~is_night(value).all(1)
        form, speed = fit_of_kind[kind](np.where(stuck[..., None], np.nan, value))
        # Those days stand still in the stand-in too, so that `check_record` tells of them.
        speed[stuck] = 0
        forms.append(form._asdict())
        speeds.append(speed.reshape(-1, HOURS).astype(np.float32))
    store_sites(parameters, forms)
    if "demand" in history.kinds and calendar.country is None:
        parameters.info["warnings"].append(_NO_COUNTRY)
    return speeds
