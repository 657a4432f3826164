"""The fitted model as rows for CSV files (figures 4, 5 and 9; Quadros 1 and 3)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from windyears.models.gev_ar.generation import load_autoregressions
from windyears.store.bundle import Bundle
from windyears.year import DAYS, day_name

Row = dict[str, Any]


def daily_rows(parameters: Bundle) -> Iterator[Row]:
    names = [name for name, one in parameters.variables.items() if one.dims == ("site", "day")]
    for index, site in enumerate(parameters["site"].tolist()):
        for day in range(DAYS):
            values = {name: parameters[name][index, day] for name in names}
            yield {"site": site, "day": day + 1, "date": day_name(day), **values}


def hourly_rows(parameters: Bundle) -> Iterator[Row]:
    names = [name for name in parameters.variables if name.startswith("share_")]
    for index, site in enumerate(parameters["site"].tolist()):
        for month, high, hour in np.ndindex(12, 2, 24):
            yield {
                "site": site,
                "month": month + 1,
                "boundary": parameters["boundary"][index, month],
                "day_kind": ("low", "high")[high],
                "hour": hour,
                **{name: parameters[name][index, month, high, hour] for name in names},
            }


def autoregression_rows(parameters: Bundle) -> Iterator[Row]:
    for scale in ("daily", "hourly"):
        models = load_autoregressions(parameters, scale)
        for site, model in zip(parameters["site"].tolist(), models, strict=True):
            terms = {"order": len(model.coefficients), "constant": model.constant}
            terms["noise variance"] = model.variance
            terms |= {f"lag {lag}": value for lag, value in enumerate(model.coefficients, 1)}
            for term, value in terms.items():
                yield {"site": site, "series": scale, "term": term, "value": value}
