"""NEWAVE's historical inflows, `vazoes.dat`, read through inewave."""

import numpy as np

from windyears.config.monthly import NEWAVE_STATIONS
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.newave import VALUE_BYTES, stations_in
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.sniff import Member
from windyears.store.monthly import MonthlySeries

# Where ONS's record of natural inflows begins. A deck states its own in dger.dat.
USUAL_FIRST_YEAR = 1931
# A judgement: the tests' work grows as the square of the series.
_MANY_STATIONS = 50
# 400 years of 600 stations.
_MOST_BYTES = 12 * 10**6


def read_inflows(member: Member, request: MonthlyRequest) -> MonthlySeries:
    """The stations in use, named by their numbers from 1.

    Returns:
        `values(1, station, month)` in m³/s from January of `first_year`, NaN where the file only
        pads with zeros.
    """
    content, options = member.read(_MOST_BYTES), request.options
    flows = _decode(content, _stations(content, member.name, request), member.name)
    used = np.abs(flows).sum(axis=1) > 0
    if not used.any():
        raise InputError(member.name, "every inflow in it is 0", "Give a deck's own vazoes.dat")
    for name in options.columns or ():
        if name.isdecimal() and 0 < int(name) <= len(used) and not used[int(name) - 1]:
            cause = f"station {name} is not in use: all its inflows are 0"
            raise InputError(member.name, cause, f"Take it out of `{request.key}.columns`")
    if options.first_year is None:
        request.warnings.append(
            message(
                "{name} holds no dates, so it was taken to begin in January "
                "{usual_first_year}. Set `{key}.first_year` to confirm or change that.",
                name=member.name,
                usual_first_year=USUAL_FIRST_YEAR,
                key=request.key,
            )
        )
    if not (options.columns or request.known) and used.sum() > _MANY_STATIONS:
        request.warnings.append(
            message(
                "All {count} stations in use in {name} were read, and testing every pair "
                "takes minutes. Choose some by number in `{key}.columns`.",
                count=used.sum(),
                name=member.name,
                key=request.key,
            )
        )
    names = tuple(str(number) for number in np.flatnonzero(used) + 1)
    start = np.datetime64(f"{options.first_year or USUAL_FIRST_YEAR}-01")
    return MonthlySeries(names, _without_padding(flows[used])[None], start)


def _stations(content: bytes, where: str, request: MonthlyRequest) -> int:
    """The size alone does not tell: 90 years of 320 stations are 48 years of 600."""
    fitting = [count for count in NEWAVE_STATIONS if len(content) % (count * VALUE_BYTES) == 0]
    seen, given, setting = (
        stations_in(content),
        request.options.stations,
        f"`{request.key}.stations`",
    )
    if given and seen not in (None, given):
        raise InputError(where, f"it has {seen} stations, not {given}", f"Remove {setting}")
    count = given or seen
    if not fitting or count not in (None, *fitting):
        cause = f"its {len(content)} bytes are no whole months of {count or '320 or 600'} stations"
        raise InputError(where, cause, "It may be cut short: copy it from the deck again")
    if count is None and len(fitting) > 1:
        raise InputError(where, "it could hold 320 or 600 stations", f"Set {setting}")
    return count or fitting[0]


def _decode(content: bytes, stations: int, where: str) -> np.ndarray:
    """(station, month)."""
    try:
        from inewave.newave.modelos.vazoes import RegistroVazoesPostos
        from inewave.newave.vazoes import Vazoes
    except ImportError as error:
        cause = "it is NEWAVE's file of inflows, which needs the package inewave"
        raise InputError(where, cause, "Install the extra `windyears[newave]`") from error
    # Its `vazoes` table holds the same, but is built a row at a time, which takes seconds.
    months = Vazoes.read(content, postos=stations).data.of_type(RegistroVazoesPostos)
    return np.array([month.vazoes for month in months], dtype=float).T


def _without_padding(flows: np.ndarray) -> np.ndarray:
    """NaN for the zeros that fill out the last year: those of months that most stations lack.

    Any other zero is a value. In ONS's file some diversions carry nothing for years.
    """
    after = ~np.logical_or.accumulate(flows[:, ::-1] != 0, axis=1)[:, ::-1]
    return np.where(after & (after.mean(axis=0) > 0.5), np.nan, flows)
