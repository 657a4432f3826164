"""Fitting the real-time methods on earlier data, and applying them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from windyears.forecast.realtime.persistence import (
    Situation,
    fit_decays,
    modified_persistence,
    simple_persistence,
)
from windyears.forecast.realtime.situation import Fleet, look
from windyears.language import message

METHODS = ("persistence", "combined", "simple_persistence", "modified_persistence", "regression")
# A judgement: two days of hourly forecasts, or twelve for each decay constant.
FEWEST_CASES = 48
# In hours, by judgement, as ONS only calls them long, medium-low and very low: the constants for
# when there is too little data to fit, and the grid on which the search starts.
_DEFAULTS = {"simple": 4.0, "long": 12.0, "medium": 2.0, "short": 0.2}
_STARTS = {
    "simple": (1, 4, 16),
    "long": (1, 4, 16, 64),
    "medium": (0.05, 0.5, 2, 8),
    "short": (0.03, 0.3, 1, 4),
}
_MODIFIED = ("long", "medium", "short")
# Judgements: the passes of `least_absolute`, and the smallest residual that it divides by, as a
# share of capacity.
_REWEIGHTINGS, _LEAST_RESIDUAL = 40, 1e-3
# A judgement: the ridge penalty for hourly data, which holds the regression to modified
# persistence while data are few. It grows with the steps in an hour, which repeat one another.
_SHRINKAGE = 1.0


@dataclass(frozen=True)
class Fitted:
    # ε in hours, by its name in the settings.
    decays: dict[str, float]
    # (lead, term) of the regression; None if it was not fitted.
    coefficients: np.ndarray | None
    cases: int

    @property
    def warnings(self) -> list[str]:
        few = message(
            "Only {cases} earlier forecasts can be checked, too few to fit decay constants. "
            "Those not given take defaults.",
            cases=self.cases,
        )
        return [few] if self.cases < FEWEST_CASES else []

    def forecast(self, method: str, now: Situation) -> np.ndarray:
        """(case, lead) by one of `METHODS`.

        `persistence` repeats the last measurement, and `combined` is ONS, eq. 3. `regression` is
        this project's own: modified persistence plus Σ b(lead, term) × term, over `_terms`.
        """
        if method == "persistence":
            return np.where(np.isfinite(now.ahead), now.last, np.nan)
        if method == "combined":
            return now.combined
        if method == "simple_persistence":
            return simple_persistence(now, self.decays["simple"])
        modified = modified_persistence(now, *(self.decays[name] for name in _MODIFIED))
        if method == "modified_persistence" or self.coefficients is None:
            return modified
        # The coefficients were learnt on fresh measurements.
        change = sum(
            term * weight
            for term, weight in zip(
                _terms(now, modified).values(), self.coefficients.T, strict=True
            )
        )
        return np.where(now.is_fresh, now.bounded(modified + change), modified)


def fit_methods(fleet: Fleet, first: int, until: int, most: int, regression: bool) -> Fitted:
    """One set of constants for all points, of least mean absolute error over all leads.

    Errors count as shares of each point's ceiling. Constants that the study gives are kept.

    Args:
        first, until: The steps to learn from. Nothing from `until` on is seen.
        most: Above this many cases (points × issue times), a fixed sample is used.
        regression: Whether to fit the regression too.
    """
    first = max(first, 0)
    point, issue = np.nonzero(np.isfinite(fleet.measured.values[:, first : max(until - 1, 0)]))
    if len(point) > most:
        sample = np.sort(np.random.default_rng(0).choice(len(point), most, replace=False))
        point, issue = point[sample], issue[sample]
    issue = issue + first
    view = look(fleet, point, issue)
    outcome = fleet.outcome(point, issue, until)
    scale = fleet.measured.ceiling[point, min(until, fleet.measured.values.shape[1]) - 1, None]
    counted = np.isfinite(outcome) & np.isfinite(view.raw).any(0) & (scale > 0)
    given = fleet.settings.decay_hours.model_dump()
    if (cases := int(counted.any(1).sum())) < FEWEST_CASES:
        return Fitted({name: given[name] or _DEFAULTS[name] for name in _STARTS}, None, cases)
    now, weight = view.now, np.where(counted, 1 / np.where(scale > 0, scale, 1), 0)
    outcome = np.nan_to_num(outcome)

    def fit(method: Callable[..., np.ndarray], *names: str) -> dict[str, float]:
        free = [name for name in names if given[name] is None]

        def completed(values: Sequence[float]) -> dict[str, float]:
            return {name: given[name] for name in names} | dict(zip(free, values, strict=True))

        def loss(*values: float) -> float:
            errors = method(now, *completed(values).values()) - outcome
            return float((np.abs(errors) * weight).sum(dtype=float))

        return completed(fit_decays(loss, [_STARTS[name] for name in free]))

    decays = fit(simple_persistence, "simple") | fit(modified_persistence, *_MODIFIED)
    if not regression:
        return Fitted(decays, None, cases)
    modified = Fitted(decays, None, cases).forecast("modified_persistence", now)
    terms = (
        np.stack(np.broadcast_arrays(*_terms(now, modified).values()), axis=-1) * weight[..., None]
    )
    missed = (outcome - modified) * weight
    per_hour = max(1, 60 / fleet.grid.minutes)
    by_lead = [
        least_absolute(terms[:, lead], missed[:, lead], _SHRINKAGE * per_hour)
        for lead in range(missed.shape[1])
    ]
    return Fitted(decays, np.array(by_lead, dtype=np.float32), cases)


def least_absolute(terms: np.ndarray, target: np.ndarray, penalty: float) -> np.ndarray:
    """Median regression with a ridge penalty, by iteratively reweighted least squares.

        minimise Σ |y - X b| + penalty |b|² / 2

    Each pass weighs a row by 1 / |its last residual|. The median regressions of statsmodels and
    scikit-learn take no ridge penalty.

    Args:
        terms: (case, term) X.
        target: (case,) y, as a share of capacity.

    Returns:
        (term,) b.
    """
    terms, coefficients = terms.astype(float), np.zeros(terms.shape[1])
    for _ in range(_REWEIGHTINGS):
        weighted = terms.T / np.maximum(np.abs(target - terms @ coefficients), _LEAST_RESIDUAL)
        gram = weighted @ terms + penalty * np.eye(len(coefficients))
        coefficients = np.linalg.solve(gram, weighted @ target)
    return coefficients


def _terms(now: Situation, modified: np.ndarray) -> dict[str, np.ndarray]:
    """What the regression may add to modified persistence, each with its own weight by lead."""
    padded = np.concatenate([now.combined_now, now.combined, now.combined[:, -1:]], axis=1)
    return {
        "towards the last measurement": now.last - modified,
        "towards the models": now.combined - modified,
        "the models' change": now.combined - now.combined_now,
        "towards the neighbouring leads": (padded[:, :-2] + padded[:, 2:]) / 2 - now.combined,
        "towards the mean of all leads": now.combined.mean(1, keepdims=True) - now.combined,
        "the last measured change": now.change,
        "the recent bias": now.shift,
        "towards the recent mean": now.recent_mean - now.last,
    }
