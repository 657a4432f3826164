"""Joining the pieces of many gridded files on one time axis."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.grids.grib import read_grib
from windyears.readers.grids.names import Level
from windyears.readers.grids.netcdf import read_netcdf
from windyears.readers.grids.nodes import GridRequest, Node
from windyears.readers.grids.piece import MOST_STAMPS, GridPiece
from windyears.readers.sniff import GRIDDED, Member
from windyears.stats.steps import time_step

# 200 MB of float32. Beyond it the farthest nodes are left out, down to the next smaller domain.
MOST_VALUES = 50_000_000
# The smaller domains of Perruci (2018), Tabela 4.1; then just the nodes that are interpolated.
_DOMAINS = (16, 4, 0)
# Packing and compression alter a value by less than this, in m/s.
_SAME_SPEED = 0.1
_NAMES_SHOWN = 8


class NoFields(LookupError):
    """None of the fields asked for is in the files. Its argument lists what they do hold."""


@dataclass
class WindGrid:
    """The wind at the nodes around a site, nearest first. `take` joins a variable's pieces."""

    times: np.ndarray
    step_seconds: int
    places: tuple[Node, ...]
    weights: np.ndarray
    extent: str
    format: str
    # The levels that have both components, or a speed, and the variables that hold them.
    levels: dict[Level, list[str]]
    pieces: dict[tuple[Level, str], list[GridPiece]]
    warnings: list[str]
    # Which stamps came from ERA5T, came twice, and came twice with different values.
    marks: dict[str, np.ndarray] = field(default_factory=dict)

    def has(self, level: Level, component: str) -> bool:
        return (level, component) in self.pieces

    def take(self, level: Level, component: str) -> np.ndarray:
        """(time, node) values. Final ERA5 wins over ERA5T, and then the first file named."""
        joined = np.full((len(self.times), len(self.places)), np.nan, dtype=np.float32)
        held = np.zeros(len(self.times), dtype=bool)
        for name in ("preliminary", "repeated", "conflicting"):
            self.marks.setdefault(name, np.zeros(len(self.times), dtype=bool))
        pieces = self.pieces.pop((level, component))
        for preliminary in (False, True):
            for piece in pieces:
                values = piece.values[:, [piece.nodes.places.index(at) for at in self.places]]
                rows = (piece.preliminary == preliminary) & np.isfinite(values).any(axis=1)
                values, at = values[rows], np.searchsorted(self.times, piece.times[rows])
                new = np.zeros(len(at), dtype=bool)
                new[np.unique(at, return_index=True)[1]] = True
                new &= ~held[at]
                joined[at[new]], held[at] = values[new], True
                self.marks["preliminary"][at[new]] |= preliminary
                self.marks["repeated"][at[~new]] = True
                differs = (np.abs(joined[at[~new]] - values[~new]) > _SAME_SPEED).any(axis=1)
                self.marks["conflicting"][at[~new][differs]] |= not preliminary
        return joined


def read_grid(members: Sequence[Member], request: GridRequest) -> WindGrid:
    """Every level's wind at the nodes around a site, from all files, on one sorted time axis.

    Only the nodes that all files share are kept, and fewer where memory demands it.
    """
    seen: set[str] = set()
    pieces: list[GridPiece] = []
    warnings: list[str] = []
    size, neighbours = 0, request.neighbours
    for piece in _read_pieces(members, request, seen, warnings):
        pieces.append(_trimmed(piece, neighbours))
        size += pieces[-1].values.size
        while size > MOST_VALUES:
            if not neighbours:
                cause = f"the files hold over {MOST_VALUES // 10**6} million values at the site"
                raise InputError(piece.file, cause, "Keep fewer levels or years")
            neighbours = next(count for count in _DOMAINS if count < neighbours)
            for place, one in enumerate(pieces):
                pieces[place] = _trimmed(one, neighbours)
            size = sum(one.values.size for one in pieces)
    if neighbours < request.neighbours:
        warnings.append(
            message(
                "Only the {most} nearest nodes are kept, to fit in memory.", most=max(neighbours, 4)
            )
        )

    by_variable: dict[tuple[Level, str], list[GridPiece]] = {}
    for piece in pieces:
        by_variable.setdefault((piece.level, piece.component), []).append(piece)
    if request.is_field and not pieces:
        raise NoFields(sorted(seen - {"number", "expver"}))
    levels = _whole_levels(by_variable, members[0].path, request.key, seen, warnings)
    pieces = [piece for piece in pieces if piece.level in levels]
    warnings += dict.fromkeys(warning for piece in pieces for warning in piece.warnings)
    places, weights = _common_nodes(pieces, request.key)
    if pieces[0].nodes.at_edge:
        extent = pieces[0].nodes.extent
        warnings.append(
            message(
                "The site is just beyond the last nodes ({extent:t}), which stand in for it.",
                extent=extent,
            )
        )
    times = np.unique(np.concatenate([piece.times for piece in pieces]))
    return WindGrid(
        times=times,
        step_seconds=_step(times, pieces[0].file),
        places=places,
        weights=weights,
        extent=pieces[0].nodes.extent,
        format=" and ".join(sorted({piece.format for piece in pieces})),
        levels=levels,
        pieces=by_variable,
        warnings=warnings,
    )


def _read_pieces(
    members: Sequence[Member], request: GridRequest, seen: set[str], warnings: list[str]
) -> Iterator[GridPiece]:
    with tempfile.TemporaryDirectory(prefix="windyears-") as folder:
        for member in members:
            if member.kind in GRIDDED:
                read = read_grib if member.kind == "grib" else read_netcdf
                yield from read(member.as_file(Path(folder, "member")), member.name, request, seen)
            elif member.packed:
                warnings.append(
                    message(
                        "{name} is neither NetCDF nor GRIB, and was left out.", name=member.name
                    )
                )
            else:
                cause = "it is neither NetCDF nor GRIB, unlike the other files"
                cure = f"Narrow `{request.key}.path`, or fetch this file again"
                raise InputError(member.name, cause, cure)


def _trimmed(piece: GridPiece, neighbours: int) -> GridPiece:
    nodes = piece.nodes
    kept = (nodes.weights > 0) | (np.arange(len(nodes.places)) < neighbours)
    if kept.all():
        return piece
    places = tuple(place for place, keep in zip(nodes.places, kept, strict=True) if keep)
    nodes = replace(
        nodes,
        rows=nodes.rows[kept],
        columns=nodes.columns[kept],
        places=places,
        weights=nodes.weights[kept],
    )
    return replace(piece, nodes=nodes, values=piece.values[:, kept])


def _whole_levels(
    by_variable: dict[tuple[Level, str], list[GridPiece]],
    file: Path,
    key: str,
    seen: set[str],
    warnings: list[str],
) -> dict[Level, list[str]]:
    levels: dict[Level, list[str]] = {}
    halves: list[str] = []
    for level in sorted({level for level, _ in by_variable}):
        names = {
            part: found[0].variable for (at, part), found in by_variable.items() if at == level
        }
        if "u" in names and "v" in names:
            levels[level] = [names["u"], names["v"]]
        elif whole := names.get("speed") or names.get("field"):
            levels[level] = [whole]
        else:
            halves += names.values()
    lone = f"only one component of the wind at a level ({', '.join(halves)})"
    if not levels:
        others = ", ".join(sorted(seen - {"number", "expver"})[:_NAMES_SHOWN]) or "nothing"
        cause = f"it holds {lone}" if halves else f"it holds no wind, only {others}"
        cure = "Fetch both u and v at one height, such as u100 and v100"
        if not halves:
            cure = f"Give a file with a speed, or u and v; or name its speed in `{key}.column`"
        raise InputError(file, cause, cure)
    if halves:
        warnings.append(
            message(
                "The files hold only one component of the wind at a level ({names}), which was "
                "left out.",
                names=", ".join(halves),
            )
        )
    return levels


def _common_nodes(pieces: Sequence[GridPiece], key: str) -> tuple[tuple[Node, ...], np.ndarray]:
    def used(piece: GridPiece) -> list[Node]:
        return sorted(piece.nodes.places[at] for at in np.flatnonzero(piece.nodes.weights))

    first = pieces[0]
    for piece in pieces:
        if used(piece) != used(first):
            cause = (
                f"its nodes at the site ({piece.nodes.extent}) are not those of "
                f"{first.file} ({first.nodes.extent})"
            )
            raise InputError(piece.file, cause, f"Narrow `{key}.path` to the files of one grid")
    counts = Counter(place for piece in pieces for place in set(piece.nodes.places))
    kept = [at for at, place in enumerate(first.nodes.places) if counts[place] == len(pieces)]
    return tuple(first.nodes.places[at] for at in kept), first.nodes.weights[kept]


def _step(times: np.ndarray, file: str) -> int:
    step = time_step(times) or 3600
    if step >= 86400:
        cause = f"the files' values are {step // 3600} hours apart"
        raise InputError(file, cause, "Fetch the hourly product")
    if (times[-1] - times[0]).astype(int) // 3600 > MOST_STAMPS:
        cause = f"the files run from {times[0]} to {times[-1]}, which is over 228 years"
        raise InputError(file, cause, "Mend the stray stamp, or leave its file out")
    return step
