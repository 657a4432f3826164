"""Drawing scenarios from a calibrated PAR(p) or PAR(p)-A."""

import numpy as np

from windyears.errors import InputError
from windyears.models.par.noise import headroom, log_normal
from windyears.store.bundle import Bundle
from windyears.store.monthly import MonthlySeries

# Scenarios drawn together from one random stream. A judgement, on which their values depend.
_BLOCK = 250
# As in CEPEL (2021), section 3.2.8.
LONG_SCENARIOS = 200
# Judgements of cost: more series steady the verdict, as far as 60 MB of values allow.
_MOST_LONG_SCENARIOS, _MOST_LONG_VALUES = 1000, 15_000_000


def simulate(
    parameters: Bundle, scenarios: int, years: int, seed: int, conditional: bool = False
) -> MonthlySeries:
    """Draw monthly scenarios of every series.

    Each standardised month is its floor plus a log-normal draw, whose mean is the headroom that the
    regression expects. Scenario i is the same whatever the total, and more years only extend it.
    Both models draw the same normals, so that chance does not blur their comparison.

    Args:
        parameters: From `calibrate`.
        scenarios, years: How many to draw, and how long each is.
        seed: Of the random streams.
        conditional: Continue from history's last 12 months, in its very next month. Otherwise start
            in the January after history, from a warm-up that has forgotten it.

    Returns:
        float32 values (scenario, series, month), in history's units.

    Raises:
        InputError: If `conditional`, and history's last 12 months have a gap.
    """
    names, last = tuple(parameters["series"].tolist()), np.datetime64(parameters.info["last_month"])
    start = last + 1 if conditional else (last.astype("datetime64[Y]") + 1).astype("datetime64[M]")
    months = (start.astype(int) + np.arange(12 * years)) % 12
    unknown = np.isnan(parameters["last_scores"]).any(1)
    if conditional and unknown.any():
        cause = f"{names[unknown.argmax()]!r} has a gap in the 12 months to {last}"
        raise InputError("monthly.conditional", cause, "Fill the gap, or end the table before it")
    values = np.empty((scenarios, len(names), len(months)), dtype=np.float32)
    for block, first in enumerate(range(0, scenarios, _BLOCK)):
        before, during = np.random.default_rng(
            np.random.SeedSequence(seed, spawn_key=(block,))
        ).spawn(2)
        state = np.zeros((12, _BLOCK, len(names)))
        if conditional:
            state += parameters["last_scores"].T[:, None]
        else:
            warm_up = np.tile(np.arange(12), parameters.info["warm_up_years"])
            state = _advance(parameters, state, warm_up, before)[:-13:-1]
        scores = _advance(parameters, state, months, during).transpose(1, 2, 0)[: scenarios - first]
        drawn = parameters["mean"][:, months] + parameters["sd"][:, months] * scores
        # Rounding must not take a value at a bound of zero below it.
        values[first : first + _BLOCK] = np.maximum(drawn, parameters["bound"][:, months])
    return MonthlySeries(names, values, start)


def history_length_scenarios(
    parameters: Bundle, history: MonthlySeries, seed: int
) -> MonthlySeries:
    """Unconditional series for the verdict. CEPEL's worst runs take the first LONG_SCENARIOS."""
    years = history.by_year()[0]
    count = np.clip(_MOST_LONG_VALUES // years.size, LONG_SCENARIOS, _MOST_LONG_SCENARIOS)
    return simulate(parameters, int(count), years.shape[1], seed)


def _advance(
    parameters: Bundle, state: np.ndarray, months: np.ndarray, random: np.random.Generator
) -> np.ndarray:
    """Standardised (month, scenario, series) after `state`, whose newest month comes first."""
    mixing = np.linalg.cholesky(parameters["normal_correlation"])
    oldest_first = np.ascontiguousarray(parameters["weights"].transpose(1, 2, 0)[:, ::-1])
    scores = np.concatenate([state[::-1], np.empty((len(months), *state.shape[1:]))])
    for step, month in enumerate(months):
        expected = np.einsum("kns,ks->ns", scores[step : step + 12], oldest_first[month])
        normal = random.standard_normal(expected.shape) @ mixing[month].T
        noise_sd, floor = parameters["noise_sd"][:, month], parameters["floor"][:, month]
        varies = parameters["sd"][:, month] > 0
        room = parameters["shrinkage"][:, month] * headroom(expected, floor)
        scores[step + 12] = varies * (floor + log_normal(room, noise_sd, normal))
    return scores[12:]
