"""Every test of CEPEL's section 2, for one generator."""

import numpy as np

from windyears.config.adherence import Adherence
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.dependence import (
    annual_autocorrelation_row,
    correlogram_rows,
    cross_correlation_rows,
    month_correlograms,
    period_correlograms,
    pick,
)
from windyears.validate.adherence.levels import level_rows
from windyears.validate.adherence.rows import Recorder, Row
from windyears.validate.adherence.runs import RUN_TESTS, run_rows

_BY_MONTH = ("mean", "standard_deviation", "distribution", "correlogram", "cross_correlation")
# The tests whose rejections are counted. The rest are the members that these group.
COUNTED_TESTS = (
    *_BY_MONTH,
    *(f"annual_{test}" for test in _BY_MONTH[:3]),
    *("annual_autocorrelation", "annual_autocorrelation_all", "annual_cross_correlation"),
    *RUN_TESTS,
    *(f"within_year_{test}" for test in RUN_TESTS),
    *(f"period_{test}" for test in _BY_MONTH),
)


def run_tests(
    history: MonthlySeries,
    scenarios: MonthlySeries,
    settings: Adherence,
    long_scenarios: MonthlySeries | None = None,
) -> list[Row]:
    """The rows of `adherence.csv`. `long_scenarios`, as long as history, give the runs' maxima."""
    if history.names != scenarios.names:
        raise ValueError("history and scenarios must hold the same series in the same order")
    record, names = Recorder(settings.significance), history.names
    observed, generated = history.by_year(), scenarios.by_year()
    long = generated if long_scenarios is None else long_scenarios.by_year()
    rows = _month_rows(record, observed, generated, names)
    rows += _annual_rows(record, observed, generated, names)
    for index, name in enumerate(names):
        rows += run_rows(record, observed[:, index], generated[:, index], long[:, index], name)
    # In one-year scenarios a period is a month, and its tests would repeat the month's.
    if scenarios.length > 12 and settings.periods:
        rows += _period_rows(record, observed, scenarios, settings.periods)
    order = {test: rank for rank, test in enumerate(COUNTED_TESTS)}
    position = {name: rank for rank, name in enumerate(names)}
    return sorted(
        rows, key=lambda row: (order.get(row["test"], len(order)), position.get(row["series"], 0))
    )


def _month_rows(
    record: Recorder, history: np.ndarray, scenarios: np.ndarray, names: tuple[str, ...]
) -> list[Row]:
    rows = []
    for index, name in enumerate(names):
        both = history[:, index], scenarios[:, index]
        places = [{"series": name, "month": month} for month in range(1, 13)]
        rows += level_rows(record, "", both[0].reshape(-1, 12), both[1].reshape(-1, 12), places)
        observed, generated = map(month_correlograms, both)
        lags, groups = correlogram_rows(record, "correlogram", observed, generated, places)
        rows += lags + groups
    for month in range(12):
        both = _by_series(history[..., month]), _by_series(scenarios[..., month])
        place = {"month": month + 1}
        pairs, groups = cross_correlation_rows(record, "cross_correlation", *both, names, place)
        rows += pairs + groups
    return rows


def _annual_rows(
    record: Recorder, history: np.ndarray, scenarios: np.ndarray, names: tuple[str, ...]
) -> list[Row]:
    observed, generated = history.mean(3, dtype=float), scenarios.mean(3, dtype=float)
    both = _by_series(observed), _by_series(generated)
    lagged = [
        annual_autocorrelation_row(record, observed[:, index], generated[:, index], name)
        for index, name in enumerate(names)
    ]
    members = [{**row, "other_series": row["series"]} for row in lagged]
    pairs, groups = cross_correlation_rows(record, "annual_cross_correlation", *both, names, {})
    return [
        *level_rows(record, "annual_", *both, [{"series": name} for name in names]),
        *lagged,
        record.group("annual_autocorrelation_all", members, {"series": ""}),
        *pairs,
        *groups,
    ]


def _period_rows(
    record: Recorder, history: np.ndarray, scenarios: MonthlySeries, most: int
) -> list[Row]:
    """Each of the first months of the horizon, across scenarios, against its calendar month."""
    values = scenarios.values[..., :most]
    periods = np.arange(values.shape[2])
    months = (scenarios.first_month + periods) % 12
    when = [{"month": int(months[period]) + 1, "period": int(period) + 1} for period in periods]
    rows = []
    for index, name in enumerate(scenarios.names):
        places = [{"series": name, **place} for place in when]
        rows += level_rows(
            record, "period_", history[0, index][:, months], values[:, index], places
        )
        observed = pick(month_correlograms(history[:, index]), months)
        generated = period_correlograms(values[:, index], periods)
        groups = correlogram_rows(record, "period_correlogram", observed, generated, places)[1]
        rows += [{**groups[0], "note": "no period comes before the first"}, *groups[1:]]
    for period, place in enumerate(when):
        both = _by_series(history[..., months[period]]), values[..., period]
        test = "period_cross_correlation"
        rows += cross_correlation_rows(record, test, *both, scenarios.names, place)[1]
    return rows


def _by_series(values: np.ndarray) -> np.ndarray:
    """(scenario, series, year) as (value, series)."""
    return values.swapaxes(1, 2).reshape(-1, values.shape[1])
