"""Whether the weighted days suit a profile of the user's own, which they were not chosen for."""

import numpy as np

# A judgement: a profile whose mean moves by this share gets a warning.
_NOTICEABLE = 0.05


def missed_mean(name: str, year: np.ndarray, rows: np.ndarray, weights: np.ndarray) -> str | None:
    """A warning if the mean of `year[rows]`, with these weights, is far from the whole year's."""
    whole, on_days = year.mean(), np.average(year[rows], weights=weights)
    if not abs(on_days - whole) > _NOTICEABLE * abs(whole):
        return None
    return (
        f"{name} has a mean of {on_days:.4g} on the weighted days, and {whole:.4g} in its year. "
        "The days were chosen without it: make it a series of the study."
    )
