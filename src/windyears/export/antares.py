"""Antares: hundreds of equally likely years, as one matrix of MW for each area and kind."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import numpy as np

from windyears.config.export import Antares
from windyears.export.layout import SCENARIO_BUILDER, AntaresMatrix, antares_matrices
from windyears.power.portfolio import Portfolio
from windyears.store.atomic import atomic_path, write_text
from windyears.year import HOURS

# A judgement of memory: so many years of all matrices, 350 MB, are filled in one reading.
_COLUMNS_AT_ONCE = 10_000

# Each call reads the scenarios from 0 on, as pieces `profiles(year, profile, 8760)`.
Pieces = Callable[[], Iterable[np.ndarray]]


def write_antares(
    folder: Path, portfolio: Portfolio, pieces: Pieces, years: int, settings: Antares
) -> None:
    """Write the matrices, 8760 rows by `years` columns, and the lines that keep them together.

    Antares would otherwise draw each matrix's column on its own, and pair one year's wind with
    another's demand.
    """
    kinds = dict(zip(portfolio.plants, portfolio.plant_kinds, strict=True))
    kinds |= dict.fromkeys(portfolio.loads, "demand")
    matrices = antares_matrices(kinds, portfolio.fixed_demand is not None, settings)
    step = max(1, _COLUMNS_AT_ONCE // years)
    for first in range(0, len(matrices), step):
        _write_matrices(folder, matrices[first : first + step], portfolio, pieces(), years)
    # Monte Carlo years count from 0, and columns from 1.
    lines = (
        f"{matrix.kind[0]},{matrix.area},{year} = {year + 1}\n"
        for matrix in matrices
        for year in range(years)
    )
    write_text(folder / SCENARIO_BUILDER, "[Default Ruleset]\n" + "".join(lines))


def _write_matrices(
    folder: Path,
    matrices: Sequence[AntaresMatrix],
    portfolio: Portfolio,
    pieces: Iterable[np.ndarray],
    years: int,
) -> None:
    places = {name: place for place, name in enumerate(portfolio.plants + portfolio.loads)}
    megawatts, done = np.zeros((len(matrices), years, HOURS), np.float32), 0
    for piece in pieces:
        profiles = piece[: years - done]
        output = portfolio.factors(profiles) * portfolio.capacities[:, None].astype(np.float32)
        members = np.concatenate([output, portfolio.load_values(profiles)], 1)
        for own, matrix in zip(megawatts, matrices, strict=True):
            held = members[:, [places[name] for name in matrix.members]].sum(1)
            own[done : done + len(profiles)] = held if matrix.members else portfolio.fixed_demand
        if (done := done + len(profiles)) == years:
            break
    for own, matrix in zip(megawatts, matrices, strict=True):
        with atomic_path(folder / matrix.file) as partial:
            np.savetxt(partial, own.T, "%.6g", "\t")
