"""Wind from GRIB, a message at a time, so that no index is written beside the user's file."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from windyears.errors import InputError
from windyears.ingest.grids.names import Level, wind_variable
from windyears.ingest.grids.nodes import Nodes, Request, choose_nodes
from windyears.ingest.grids.piece import Piece, check_times, damaged

_LEVEL_UNITS = {"heightAboveGround": "m", "isobaricInhPa": "hPa", "hybrid": "model level"}
_MISSING = 1e20


def read_grib(path: Path, name: str, request: Request, seen: set[str]) -> Iterator[Piece]:
    """The winds in a file that messages call `name`. Its variables' names are added to `seen`."""
    try:
        import eccodes
    except (ImportError, RuntimeError) as error:
        cure = "Install the extra `windyears[grib]`, or fetch the data as NetCDF"
        raise InputError(name, "it is GRIB, which needs ecCodes", cure) from error

    messages = _Messages(eccodes, name, request, seen)
    try:
        with path.open("rb") as stream:
            while (message := eccodes.codes_grib_new_from_file(stream)) is not None:
                try:
                    messages.add(message)
                finally:
                    eccodes.codes_release(message)
    except eccodes.CodesInternalError as error:
        raise damaged(name, error) from error
    yield from messages.pieces()


class _Messages:
    """Gathers the values at the site's nodes, by variable, level and grid."""

    def __init__(self, eccodes: Any, name: str, request: Request, seen: set[str]) -> None:
        self.eccodes, self.name, self.request, self.seen = eccodes, name, request, seen
        self.grids: dict[str, tuple[Nodes, np.ndarray]] = {}
        self.rows: dict[tuple[str, str, Level, str], list[Any]] = defaultdict(list)

    def add(self, message: Any) -> None:
        text, number = self.eccodes.codes_get_string, self.eccodes.codes_get_long
        variable = text(message, "shortName")
        self.seen.add(variable)
        if not (wind := wind_variable(variable)):
            return
        component, level = wind
        if not level.unit:
            kind = text(message, "typeOfLevel")
            level = Level(_LEVEL_UNITS.get(kind, kind), number(message, "level"))
        from_ecmwf = self.eccodes.codes_is_defined(message, "expver")
        if self.eccodes.codes_is_defined(message, "number") and number(message, "number"):
            cause = "it holds the members of an ensemble"
            raise InputError(self.name, cause, "Fetch the product type `reanalysis`")
        grid = text(message, "md5GridSection")
        if grid not in self.grids:
            self.grids[grid] = self._locate(message)
        self.eccodes.codes_set_double(message, "missingValue", _MISSING)
        day, clock = number(message, "validityDate"), number(message, "validityTime")
        stamp = f"{day // 10000:04}-{day // 100 % 100:02}-{day % 100:02}"
        self.rows[variable, component, level, grid].append(
            (
                f"{stamp}T{clock // 100:02}:{clock % 100:02}",
                self.eccodes.codes_get_values(message)[self.grids[grid][1]].astype(np.float32),
                bool(from_ecmwf) and text(message, "expver") == "0005",
            )
        )

    def pieces(self) -> Iterator[Piece]:
        while self.rows:
            (variable, component, level, grid), rows = self.rows.popitem()
            stamps, values, preliminary = map(np.array, zip(*rows, strict=True))
            times = stamps.astype("datetime64[s]")
            check_times(times, self.name)
            values[values > _MISSING / 2] = np.nan
            nodes = self.grids[grid][0]
            yield Piece(
                self.name, "GRIB", variable, component, level, times, nodes, values, preliminary
            )

    def _locate(self, message: Any) -> tuple[Nodes, np.ndarray]:
        """The nodes, and their places among a message's values in any order of scanning."""
        if (kind := self.eccodes.codes_get_string(message, "gridType")) not in (
            "regular_ll",
            "regular_gg",
        ):
            cause = f"its grid ({kind}) is not a latitude-longitude grid"
            raise InputError(self.name, cause, "Fetch it with `grid: [0.25, 0.25]`, or regrid it")
        (latitudes, row), (longitudes, column) = (
            np.unique(self.eccodes.codes_get_array(message, axis).round(6), return_inverse=True)
            for axis in ("latitudes", "longitudes")
        )
        place = np.zeros((len(latitudes), len(longitudes)), dtype=int)
        place[row, column] = np.arange(len(row))
        nodes = choose_nodes(latitudes, longitudes, self.request, self.name)
        return nodes, place[nodes.rows, nodes.columns]
