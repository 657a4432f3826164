"""Give each series the form of its kind."""

from collections.abc import Sequence

import numpy as np

from windyears.config.calendar import Calendar
from windyears.language import message
from windyears.models.analog.parameters import store, store_site
from windyears.models.analog.record import is_stuck
from windyears.models.analog.series.demand import demand_form
from windyears.models.analog.series.form import Form
from windyears.models.analog.series.output import solar_form, wind_form
from windyears.models.analog.series.special_days import special_days, weekdays
from windyears.models.site_fits import stack_into
from windyears.stats.daylight import is_night
from windyears.store.bundle import Bundle
from windyears.store.years import History
from windyears.year import HOURS, by_day

_NO_COUNTRY = message(
    "calendar: no `country` is given, so demand keeps its weekdays, but the dips of "
    "public holidays fall on random days. Add, for example, `calendar: {{year: 2030, "
    "country: BR}}`."
)


def stand_in_speed(fit: Bundle, history: History, season_days: int) -> np.ndarray:
    """Store the form of the only series, and return its stand-in speeds (year, 8760) in m/s."""
    (kind,), value = history.kinds, by_day(history.value[:, 0])
    calendar = Calendar(**history.calendar)
    years = [*history.years, calendar.year]
    weekday = weekdays(years)
    stuck = is_stuck(value.reshape(-1, 24)).reshape(len(value), -1)
    if kind == "solar":
        stuck &= ~is_night(value).all(1)
    value = np.where(stuck[..., None], np.nan, value)
    if kind == "wind":
        form, speed = wind_form(value, weekday)
    elif kind == "solar":
        form, speed = solar_form(value, weekday, season_days)
    else:
        labels = np.stack(list(special_days(years, calendar).values()), axis=2)
        form, speed = demand_form(value, weekday, labels, season_days)
        if calendar.country is None:
            fit.info["warnings"].append(_NO_COUNTRY)
    # Those days stand still in the stand-in too, so that `check_record` tells of them.
    speed[stuck] = 0
    store_site(fit, **form._asdict())
    return speed.reshape(-1, HOURS).astype(np.float32)


def join_forms(parameters: Bundle, fits: Sequence[Bundle], years: np.ndarray) -> None:
    """Store the forms of these series, with habits for each of the study's `years`.

    For the years outside its record, a series' own years lend theirs in turn.
    """
    for fit in fits:
        lenders = np.arange(len(years)) - np.searchsorted(years, fit["year"][0])
        store(fit, base=fit["base"].take(lenders, axis=1, mode="wrap"))
    stack_into(parameters, fits, Form._fields)
