"""Fill synthetic daily means with hours, a day at a time for all years and sites at once."""

import numpy as np

from windyears.models.analog.residuals import HUMP
from windyears.models.analog.shapes import (
    CURVES,
    CYCLE_DAYS,
    CYCLES,
    HARMONICS,
    HOURS_BEFORE,
    LARGEST_LOG_SIZE,
    MEAN_OFFSETS,
    MEANS,
    ROUGHNESS_DAYS,
    SEASON_OF_DAY,
    STATE,
    curved_terms,
)
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# Each year is started this long before 1 January; `means` reach MARGIN days further each way.
LEAD_DAYS = 14
MARGIN = 2
# A step gives the explained hours, the cycles, the log size of each hour, and its mean.
_SIZES = slice(CYCLES.stop, CYCLES.stop + 24)
_OUTPUTS = _SIZES.stop + 1
_REJOINED_DAYS = 10
_YEARS_SHARING_CANDIDATES = 25


def fill_hours(
    parameters: Bundle, means: np.ndarray, years: int, rng: np.random.Generator
) -> np.ndarray:
    """Speeds (scenario, site, 365, 24), before their last correction.

    `means` is (day, site, scenario). Years that follow one another are also made side by side.
    The first days of each are then made again, with the same analogs, from where the year before
    really ended.
    """
    walk = _Walk(parameters, means, rng)
    speed = np.empty((means.shape[2], means.shape[1], DAYS, 24), np.float32)
    analogs = []
    for day in range(-LEAD_DAYS, DAYS):
        hours, analog = walk.step(day)
        if day >= 0:
            speed[:, :, day] = hours.T
            analogs.append(analog)
    if years > 1:
        walk.pass_to_next_year()
        later = np.arange(len(speed)) % years > 0
        for day in range(_REJOINED_DAYS):
            hours = walk.step(day, analogs[day])[0].T[later]
            weight = np.linspace(day, day + 1, 24, dtype=np.float32) / _REJOINED_DAYS
            speed[later, :, day] = hours + weight**2 * (speed[later, :, day] - hours)
    return speed


class _Walk:
    """The state of every site and scenario, with arrays laid out as (term, site, scenario)."""

    def __init__(self, parameters: Bundle, means: np.ndarray, rng: np.random.Generator) -> None:
        sites, rows, _ = parameters["residual"].shape
        shape = means.shape[1:]
        self.means, self.climate = means, parameters["climate"].transpose(1, 2, 0)[..., None]
        days = np.arange(-LEAD_DAYS - MARGIN, DAYS + MARGIN) % DAYS
        self.anomalies = means - self.climate.mean(1)[days]
        self.usual = parameters["usual"].T[..., None]
        self.matrices = _step_matrices(parameters)
        self.residuals = parameters["residual"].reshape(-1, 24)
        self.first_row = np.arange(sites)[:, None] * rows
        self.chooser = _Chooser(parameters, shape[1], rng)
        self.state = np.zeros((STATE, *shape), np.float32)
        self.state[HOURS_BEFORE], self.state[-1] = self.anomalies[MARGIN - 1], 1
        self.hours = self.state[HOURS_BEFORE] + self.climate[-LEAD_DAYS - 1]
        self.roughness = np.zeros((len(ROUGHNESS_DAYS), *shape), np.float32) + self.usual[1]
        self.rates = 1 / np.array(ROUGHNESS_DAYS, np.float32)[:, None, None]
        self.keys = np.empty((5, *shape), np.float32)
        self.explained = np.empty((_OUTPUTS, *shape), np.float32)
        self.hump = HUMP.astype(np.float32)[:, None, None]
        self.offsets = np.array(MEAN_OFFSETS)

    def step(self, day: int, analog: np.ndarray | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The next day's hours, and the row of history that each site took."""
        row = day + LEAD_DAYS + MARGIN
        state, hours, keys, explained = self.state, self.hours, self.keys, self.explained
        ramps = hours[1:] - hours[:-1]
        keys[0], keys[1:3], keys[4] = hours[-1], self.means[row : row + 2], ramps[-1]
        yesterday = np.add.reduce(np.abs(ramps[1:] - ramps[:-1])) / 22
        self.roughness += (yesterday - self.roughness) * self.rates
        curved_terms(keys[:3], self.roughness, self.usual, state[CURVES])
        state[MEANS] = self.anomalies.take(row + self.offsets, axis=0)
        matrix = self.matrices[SEASON_OF_DAY[day]]
        np.matmul(matrix, state.swapaxes(0, 1), out=explained.swapaxes(0, 1))
        keys[3] = explained[-1]
        if analog is None:
            analog = self.chooser.choose(day, keys.swapaxes(0, 1))
        residual = self.residuals.take(analog + self.first_row, axis=0)
        size = np.exp(explained[_SIZES].clip(-LARGEST_LOG_SIZE, LARGEST_LOG_SIZE))
        np.multiply(residual.transpose(2, 0, 1), size, out=hours)
        hours -= self.hump * np.add.reduce(hours)
        hours += explained[HOURS_BEFORE]
        hours += self.climate[day]
        # Speed is the length of a vector: wind that dies away comes back from the other side.
        np.abs(hours, out=hours)
        np.subtract(hours, self.climate[day], out=state[HOURS_BEFORE])
        state[CYCLES] = explained[CYCLES]
        return hours, analog

    def pass_to_next_year(self) -> None:
        for carried in (self.state, self.hours, self.roughness):
            carried[:] = np.roll(carried, 1, axis=-1)


def _step_matrices(parameters: Bundle) -> np.ndarray:
    """(season, site, output, state)."""
    regression = parameters["regression"].transpose(1, 0, 3, 2)
    matrices = np.zeros((*regression.shape[:2], _OUTPUTS, STATE), np.float32)
    matrices[:, :, HOURS_BEFORE] = regression
    rate = np.repeat(1 / np.array(CYCLE_DAYS), HARMONICS.shape[1])
    matrices[:, :, CYCLES, HOURS_BEFORE] = (np.tile(HARMONICS, len(CYCLE_DAYS)) * rate).T
    matrices[:, :, CYCLES, CYCLES] = np.diag(1 - rate)
    matrices[:, :, _SIZES] = parameters["size"].swapaxes(1, 2)
    matrices[:, :, -1] = parameters["size"].mean(2)
    return matrices


class _Chooser:
    """Takes the nearest of a random few of the season's days, which is far cheaper than a draw
    among the nearest few of them all and has much the same effect."""

    def __init__(self, parameters: Bundle, scenarios: int, rng: np.random.Generator) -> None:
        self.rng, candidates = rng, parameters["candidates"][:, None, None]
        self.group, self.windows = parameters["group"], parameters["pool_window"]
        groups, rows, width = parameters["place"].shape
        self.pool, self.places = parameters["pool"], parameters["place"].reshape(-1, width)
        self.first_row = (np.arange(groups) * rows)[:, None, None]
        self.members = (np.arange(groups)[:, None] == self.group).astype(np.float32)
        self.scale = parameters["key_scale"][..., None]
        self.centre = parameters["key_centre"][..., None]
        self.projection = parameters["key_projection"]
        self.batches = -(-scenarios // _YEARS_SHARING_CANDIDATES)
        self.first_candidate = np.arange(groups * self.batches).reshape(groups, -1, 1)
        self.first_candidate *= candidates.max()
        # A group with a shorter record repeats its few candidates.
        self.draw = self.first_candidate + np.arange(candidates.max()) % candidates
        padded = self.batches * -(-scenarios // self.batches)
        self.wanted = np.ones((groups, padded, width), np.float32)

    def choose(self, day: int, keys: np.ndarray) -> np.ndarray:
        """Rows (site, scenario) of history for `keys(site, key, scenario)`."""
        sites, _, scenarios = keys.shape
        groups, _, width = self.wanted.shape
        places = (keys * self.scale - self.centre).swapaxes(1, 2) @ self.projection
        joined = self.members @ places.reshape(sites, -1)
        self.wanted[:, :scenarios, :-1] = joined.reshape(groups, scenarios, -1)
        start, count, total = self.windows[:, :, day, None, None]
        draws = self.rng.random(self.draw.size, np.float32).take(self.draw)
        position = start + (draws * count.astype(np.float32)).astype(np.int32)
        rows = self.pool.take(position % total + self.first_row)
        offered = self.places.take(rows + self.first_row, axis=0)
        nearness = self.wanted.reshape(groups, self.batches, -1, width) @ offered.swapaxes(2, 3)
        chosen = rows.take(nearness.argmax(3) + self.first_candidate)
        return chosen.reshape(groups, -1)[self.group, :scenarios]
