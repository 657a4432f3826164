"""Joining the sites' fits, as every generator's `couple` must.

Besides its own arrays, a fit has `year`, the calendar years of its record. Its `info` has the
`name`, the `kind` of a series (None at a site) and the `warnings`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from windyears.store.bundle import Bundle


def all_years(fits: Sequence[Bundle]) -> np.ndarray:
    """The calendar years of any of the fits, in order."""
    return np.unique(np.concatenate([fit["year"] for fit in fits]))


def all_warnings(fits: Sequence[Bundle]) -> list[str]:
    """Those of every fit, each once."""
    return list(dict.fromkeys(one for fit in fits for one in fit.info["warnings"]))


def take(fit: Bundle, name: str) -> np.ndarray:
    """Remove an array from a fit, so that a study of many sites need not hold it twice."""
    return fit.variables.pop(name).values


def take_on_years(fit: Bundle, name: str, years: np.ndarray) -> np.ndarray:
    """`take` an array (year, ...), and lay it on these `years`, with NaN in those that it lacks."""
    own = take(fit, name)
    laid = np.full((len(years), *own.shape[1:]), np.nan, own.dtype)
    laid[np.isin(years, fit["year"])] = own
    return laid


def stack_into(parameters: Bundle, fits: Sequence[Bundle], names: Iterable[str]) -> None:
    """`take` each of these arrays from all fits, and join them along their first axis."""
    for name in names:
        first = fits[0].variables[name]
        values = np.concatenate([take(fit, name) for fit in fits])
        parameters.variables[name] = replace(first, values=values)
