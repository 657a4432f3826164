"""From a pandas series of wind speeds to synthetic years, with no study and no files."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import scipy.linalg  # noqa: F401  Loads SciPy's own BLAS, so that its threads can be limited.
import xarray as xr
from threadpoolctl import threadpool_limits

from windyears.api.axes import SPEED_ATTRIBUTES, time_axis
from windyears.config.generation import MODELS, Generation
from windyears.config.load import check_settings
from windyears.config.quality import Quality
from windyears.config.table import RecordOptions
from windyears.errors import InputError
from windyears.flow.shards import block_series
from windyears.ingest.quality import clean_hourly
from windyears.models import generator
from windyears.models.blocks import generate_range
from windyears.readers.in_memory import KEY, read_pandas
from windyears.store.bundle import Bundle
from windyears.store.years import join_records


@dataclass(frozen=True)
class FittedModel:
    """A generator fitted to one site. `warnings` are those that `fit` gave."""

    model: str
    warnings: tuple[str, ...]
    _parameters: Bundle = field(repr=False)

    def generate(self, years: int, seed: int = 1, *, consecutive_years: int = 1) -> xr.DataArray:
        """Draw `wind_speed(scenario, time)` in m/s, float32: 35 kB for each of the `years`.

        They are the first scenarios of a one-site study with this history, `generation.seed` and
        `generation.consecutive_years`.
        """
        given = {"scenarios": years, "seed": seed, "consecutive_years": consecutive_years}
        try:
            asked = check_settings(Generation, {key: _plain(one) for key, one in given.items()})
        except InputError as error:
            where = error.where.replace("scenarios", "years").replace("the study", "years")
            raise InputError(where, error.cause, error.cure) from None
        numbers, in_a_row = range(asked.total), asked.consecutive_years
        draw, block = generator(self.model).generate, block_series(1, in_a_row)
        with threadpool_limits(1):
            speed = generate_range(draw, self._parameters, numbers, asked.seed, block, in_a_row)
        return xr.DataArray(
            speed[:, 0],
            {"scenario": np.array(numbers, np.int32), "time": time_axis()},
            ("scenario", "time"),
            "wind_speed",
            {**SPEED_ATTRIBUTES, "model": self.model, "seed": asked.seed},
        )


def fit(
    series: pd.Series,
    model: str = "analog",
    *,
    utc_offset: int | None = None,
    step_minutes: float | None = None,
    quality: Mapping[str, Any] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> FittedModel:
    """Fit a generator to a record of wind, as a study does to a reanalysis without a tower.

    Rows are sorted, repeated stamps averaged, faults made gaps, finer steps averaged to hours, and
    29 February dropped. Whatever is doubtful or removed gives a warning.

    Args:
        series: Speeds in m/s, hourly or finer, indexed by the start of each interval.
        model: `analog`, the one to plan with, or Damázio and Lisboa's `gev_ar`.
        utc_offset: The clock of the scenarios, in whole hours ahead of UTC. By default it is the
            index's own, which must then have no daylight saving.
        step_minutes: The length of an interval, if the stamps are too irregular to show it.
        quality: A study's `quality` settings, such as `{"max_speed": 40}`.
        settings: A study's `generation.analog` or `generation.gev_ar` settings.

    Raises:
        InputError: If the series is not such a record, or is too short for the model.
    """
    if model not in MODELS:
        raise InputError("model", f"{model!r} is not a model", f"Use {' or '.join(MODELS)}")
    options = getattr(check_settings(Generation, {model: settings or {}}), model)
    checks = check_settings(Quality, quality or {})
    step_minutes = check_settings(RecordOptions, {"step_minutes": step_minutes}).step_minutes
    if utc_offset not in (None, *range(-12, 15)):
        raise InputError(
            "utc_offset", f"{utc_offset!r} is not allowed", "Give whole hours, -12 to 14"
        )
    record, utc_offset = read_pandas(series, utc_offset, step_minutes)
    hourly = clean_hourly(record, checks, utc_offset, KEY)
    history = join_records({KEY: hourly}, utc_offset)
    try:
        # A job has one thread, and the order of BLAS's sums depends on their number.
        with threadpool_limits(1):
            parameters = generator(model).calibrate(history, options)
    except InputError as error:
        raise InputError(KEY, error.cause, error.cure) from None
    told = [*hourly.info["warnings"], *parameters.info.get("warnings", [])]
    if removed := hourly.info["removed"]:
        counts = ", ".join(f"{count} {check}" for check, count in removed.items())
        told.append(f"Quality control turned values into gaps: {counts}.")
    for sentence in told:
        warnings.warn(sentence, stacklevel=2)
    return FittedModel(model, tuple(told), _as_stored(parameters))


def _as_stored(parameters: Bundle) -> Bundle:
    """In C order, as a job reads them from their file: the order of sums follows the layout."""
    variables = {
        name: replace(one, values=np.array(one.values, order="C"))
        for name, one in parameters.variables.items()
    }
    return Bundle(variables, parameters.info)


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value
