"""What `parameters.nc` holds. Its names are part of the stored format, so they stay as they are.

The dimension `series` counts the sites and the stand-in speeds, but identical histories only once.
Everywhere else in this package that axis is called `site`. The dimension `form` counts the study's
own `series`, `state` the regressors r, and `key` the features. Symbols are those of the package's
docstring; p is in `hourly/neighbours.py`. `monthly_mixing` and the forms exist only with series.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windyears.store.bundle import Bundle


class StoredArray(NamedTuple):
    dims: str
    units: str
    meaning: str


STORED = {
    name: StoredArray(dims, units, meaning)
    for name, dims, units, meaning in (
        ("series_of_site", "profile", "1", "which series each profile takes"),
        # Daily means.
        ("mixing", "real_imaginary band series source", "1", "root of the coherence of ε"),
        ("monthly_mixing", "month series source", "1", "what gives ε each month's correlations"),
        ("memory", "series day memory_term", "1", "φ, the autoregression's coefficients"),
        ("noise", "series day", "1", "σ, the size of its innovations"),
        ("spread", "series day", "1", "sd, its stationary standard deviation"),
        ("asymmetry", "series spell", "1", "α, the strength of A for each length of spell"),
        ("unbending", "series day score", "1", "G, from a skewed score to a normal one"),
        ("daily_quantiles", "series day score", "m s-1", "Q, from a normal score to a daily mean"),
        # The hours' regression.
        ("climate", "series day hour", "m s-1", "c, the mean daily cycle"),
        ("regression", "series season state hour", "1", "B, from regressors to hours in m s-1"),
        ("size", "series state hour", "1", "Γ, from regressors to the residual's log scale"),
        ("usual", "series speed_and_roughness", "m s-1", "the mean speed and mean roughness"),
        # The library of analogs.
        ("residual", "series row hour", "m s-1", "ρ, each historical day's scaled residual"),
        ("group", "series", "1", "the group of sites with which it shares its analog"),
        ("key_scale", "series key", "1", "one over each feature's standard deviation"),
        ("key_centre", "series key", "1", "the mean of each scaled feature"),
        ("key_projection", "series key axis", "1", "from features to the group's principal axes"),
        ("place", "site_group row axis_and_norm", "1", "each day's point p on them, and -|p|²/2"),
        ("pool", "site_group row", "1", "the rows on offer, sorted by day of the year"),
        ("pool_window", "start_count_total site_group day", "1", "each day's season in the pool"),
        ("candidates", "site_group", "1", "how many days are drawn to find the nearest among"),
        # The last correction.
        ("correction", "series knot", "m s-1", "T, on evenly spaced speeds"),
        ("span", "series ends", "m s-1", "the first and last of those speeds"),
        ("level", "series day", "1", "λ, the factor that restores monthly means"),
        # From stand-in speeds to the study's series.
        ("base", "form year day hour", "the series'", "the value at a speed of zero"),
        ("gain", "form day hour", "the series' s m-1", "what the hour's own speed adds"),
        ("mean_gain", "form day hour", "the series' s m-1", "what the day's mean speed adds"),
        ("lowest", "form day hour", "the series'", "the least value"),
        ("highest", "form day hour", "the series'", "the greatest value"),
    )
}
# Those that a site's fit leaves to `couple`, and those that `couple` stacks as they are.
OF_THE_STUDY = (
    *("series_of_site", "mixing", "residual", "group", "key_centre", "key_projection"),
    *("place", "pool", "pool_window", "candidates"),
)
OF_EACH_SITE = (
    *("memory", "noise", "spread", "asymmetry", "unbending", "daily_quantiles"),
    *("climate", "regression", "size", "usual", "key_scale", "correction", "span", "level"),
)


def store(parameters: Bundle, **arrays: ArrayLike) -> None:
    """Add or replace arrays, with the dimensions, units and meaning that STORED gives them."""
    for name, values in arrays.items():
        dims, units, meaning = STORED[name]
        parameters.add(name, dims, values, units, long_name=meaning)


def store_site(parameters: Bundle, **arrays: np.ndarray) -> None:
    """`store` the arrays of a model's only site or form, as float32 with that axis in front."""
    store(parameters, **{name: np.array([one], np.float32) for name, one in arrays.items()})


def copies_of_site(parameters: Bundle, count: int) -> Bundle:
    """From the hourly model of one site, that of `count` like it, each a group of its own."""
    copies = Bundle(dict(parameters.variables))
    for name, variable in parameters.variables.items():
        for axis in {"series", "site_group"}.intersection(variable.dims):
            store(copies, **{name: variable.values.repeat(count, variable.dims.index(axis))})
    store(copies, group=np.arange(count))
    return copies


def stand_in_sites(parameters: Bundle) -> slice:
    """Which of the distinct sites are the stand-in speeds of series. They come last."""
    if "gain" not in parameters:
        return slice(0)
    return slice(parameters["series_of_site"][-len(parameters["gain"])], None)
