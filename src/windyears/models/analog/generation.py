"""Draw a block of years from the fitted model."""

import numpy as np

from windyears.models.analog.daily.simulation import draw_scores, to_daily_means
from windyears.models.analog.hourly.quantile_map import apply_quantile_map
from windyears.models.analog.hourly.simulation import simulate_hours
from windyears.models.analog.series.form import Form
from windyears.models.blocks import Block
from windyears.store.bundle import Bundle
from windyears.year import HOURS, by_day


def generate(parameters: Bundle, block: Block) -> np.ndarray:
    """Apply equations 1 to 10 of the package's docstring.

    Args:
        parameters: What `couple` returned.
        block: The seed, and how many independent runs of how many consecutive years. (A Block
            calls its runs `series`; in the parameters that word means the distinct sites.)

    Returns:
        float32 (scenario, profile, 8760), with scenario = run * years + year: the sites' speeds in
        m/s, then the series' values.
    """
    rng = block.rng()
    scores = draw_scores(parameters, block.series, block.years, rng)  # Eqs. 1-3.
    means = to_daily_means(parameters, scores)  # Eq. 4.
    speed = simulate_hours(parameters, means, block.years, rng)  # Eqs. 5-8.
    speed = speed.reshape(block.size, -1, HOURS)
    for site in range(speed.shape[1]):  # Eq. 9.
        apply_quantile_map(speed[:, site], parameters["correction"][site], parameters["span"][site])
        speed[:, site] *= np.repeat(parameters["level"][site], 24)
    source = parameters["series_of_site"]
    profiles = speed if len(source) == speed.shape[1] else speed.take(source, axis=1)
    if "gain" in parameters:  # Eq. 10.
        _to_series(parameters, by_day(profiles), block, rng)
    return profiles


def _to_series(
    parameters: Bundle, profiles: np.ndarray, block: Block, rng: np.random.Generator
) -> None:
    """Turn the stand-in speeds, which are the last of `profiles`, into their series in place."""
    forms, years = parameters["base"].shape[:2]
    # All series borrow the same year's habits. Consecutive years borrow consecutive ones.
    first = rng.integers(years, size=(block.series, 1))
    lenders = (first + np.arange(block.years)).ravel() % years
    for index in range(forms):
        form = Form(*(parameters[name][index] for name in Form._fields))
        form.to_value(profiles[:, index - forms], lenders)
