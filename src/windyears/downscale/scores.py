"""The test period's verdict on every model. Nothing here feeds back into a choice."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.downscale.cases import Split
from windyears.downscale.outputs import Output, best_of
from windyears.downscale.train import train_baseline
from windyears.stats.skill import taylor_scores
from windyears.stats.spectra import fourier, morlet, short_time_fourier, spectral_errors
from windyears.store.tables import write_columns, write_table

# Judgements: a short-time Fourier window holds several weather systems, and at least 16
# frequencies. Thirds of an octave part the daily cycle from its harmonics.
_WINDOW_HOURS, _FEWEST_WINDOW_STEPS = 16 * 24, 32
_BANDS_PER_OCTAVE = 3


@dataclass(frozen=True)
class ErrorMap:
    """Spectral errors by one transform: Perruci (2018), eqs. 38 and 39.

    Attributes:
        transform: `fourier`, `short_time_fourier` or `wavelet`.
        edges: (band + 1,) periods in hours.
        absolute: (model, band) without unit; NaN in a band that the transform does not resolve.
        relative: The same, over the tower's own amplitude term.
    """

    transform: str
    edges: np.ndarray
    absolute: np.ndarray
    relative: np.ndarray


@dataclass(frozen=True)
class HeldOutScores:
    """One resolution's test period.

    Attributes:
        resolution: Such as `hourly`.
        times: (time,) on the study's clock.
        observed: (time,) the tower in m/s, NaN in gaps.
        speeds: (model, time) in m/s, in the order of `scores`.
        scores: The rows of scores.csv, one for each model.
        maps: The spectral errors by each transform.
    """

    resolution: str
    times: np.ndarray
    observed: np.ndarray
    speeds: np.ndarray
    scores: pd.DataFrame
    maps: list[ErrorMap]

    @property
    def models(self) -> list[str]:
        return self.scores["model"].tolist()

    @property
    def chosen(self) -> int:
        """The row of the model that did best in training."""
        return int(self.scores["chosen"].argmax())


def judge(split: Split, outputs: Sequence[Output]) -> list[HeldOutScores]:
    """Score every output on the test period, for each resolution of `split`, finest first.

    The scores are SS4 (Perruci (2018), eq. 1) and its parts, from `stats.skill.taylor_scores`.
    `gain_percent` is 100 (SS4 / SS4 of IBL - 1), so `outputs` must hold IBL. The last row is
    `train.BASELINE`, which is fitted here on the training period and is never chosen.
    """
    verdicts = []
    for cases in split.cases:
        models = [one for one in outputs if one.resolution == cases.resolution]
        chosen = best_of(models)
        models.append(train_baseline(cases))
        first, last = np.flatnonzero(np.isfinite(split.test[cases.resolution]))[[0, -1]]
        times = cases.predictors.times[first : last + 1]
        observed = split.test[cases.resolution][first : last + 1]
        speeds, held = np.array([one.at(times) for one in models]), np.isfinite(observed)
        scores = [taylor_scores(speed[held], observed[held]) for speed in speeds]
        reference = scores[[one.model for one in models].index("IBL")]["ss4"] or np.nan
        table = pd.DataFrame(
            {"model": one.model, "ss4": score["ss4"], "chosen": one is chosen}
            | {"resolution": cases.resolution, "training_ss4": one.training_ss4}
            | score
            | {"gain_percent": 100 * (score["ss4"] / reference - 1), "setup": one.setup}
            for one, score in zip(models, scores, strict=True)
        )
        maps = error_maps(speeds, observed, cases.predictors.step_hours)
        verdicts.append(HeldOutScores(cases.resolution, times, observed, speeds, table, maps))
    return verdicts


def error_maps(speeds: np.ndarray, observed: np.ndarray, step_hours: int) -> list[ErrorMap]:
    """Each model's spectral errors by three transforms, averaged in bands of period.

    Args:
        speeds: (model, time) in m/s.
        observed: (time,) the tower in m/s, NaN in gaps.
        step_hours: The time step.
    """
    series = np.vstack([observed, speeds])
    window = min(max(_WINDOW_HOURS // step_hours, _FEWEST_WINDOW_STEPS), len(observed) // 2)
    spectra = {
        "fourier": fourier(series),
        "short_time_fourier": short_time_fourier(series, window),
        "wavelet": morlet(series),
    }
    # Bands are centred on 24 h and its octaves.
    octaves = np.log2(np.array([2, len(observed) / 2]) * step_hours / 24)
    low, high = np.round(octaves * _BANDS_PER_OCTAVE)
    edges = 24 * 2 ** ((np.arange(low, high + 2) - 0.5) / _BANDS_PER_OCTAVE)
    maps = []
    for name, (periods, amplitudes) in spectra.items():
        inside = np.digitize(periods * step_hours, edges)[:, None] == np.arange(1, len(edges))
        share = inside / np.where(inside.any(0), inside.sum(0), np.nan)
        empty = np.where(inside.any(0), 0, np.nan)
        absolute, relative = spectral_errors(amplitudes[1:], amplitudes[0])
        maps.append(ErrorMap(name, edges, absolute @ share + empty, relative @ share + empty))
    return maps


def write_verdicts(
    verdicts: Sequence[HeldOutScores], scores: str | Path, spectra: str | Path, speeds: str | Path
) -> None:
    """Write scores.csv, spectral_errors.csv and, for the finest resolution, test_speeds.csv."""
    write_table(scores, pd.concat([verdict.scores for verdict in verdicts]))
    errors = [_error_table(verdict, one) for verdict in verdicts for one in verdict.maps]
    write_table(spectra, pd.concat(errors))
    finest = verdicts[0]
    columns = {"time": np.datetime_as_string(finest.times, "m"), "tower": finest.observed.round(4)}
    write_columns(speeds, columns | dict(zip(finest.models, finest.speeds.round(4), strict=True)))


def _error_table(verdict: HeldOutScores, errors: ErrorMap) -> pd.DataFrame:
    """A row for each model and resolved band, at the band's geometric middle."""
    model, band = resolved = np.nonzero(np.isfinite(errors.absolute))
    return pd.DataFrame(
        {
            "resolution": verdict.resolution,
            "transform": errors.transform,
            "model": np.array(verdict.models)[model],
            "period_hours": np.sqrt(errors.edges[1:] * errors.edges[:-1])[band],
            "absolute_error": errors.absolute[resolved],
            "relative_error": errors.relative[resolved],
        }
    )
