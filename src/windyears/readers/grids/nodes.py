"""Choosing the nodes of a latitude-longitude grid around a site."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windyears.errors import InputError
from windyears.language import message

Node = tuple[float, float]
# How far a site may be from an axis of one node: half a cell of MERRA-2, the coarsest hourly grid.
LONE_REACH_DEGREES = 0.32
_SAME_DEGREES = 1e-3


class NoCoordinates(InputError):
    """A grid was given for a site that does not say where it is."""

    # The grid's middle node.
    middle: Node


@dataclass(frozen=True)
class GridRequest:
    """Where the wind is wanted. `key` is the setting that messages name."""

    key: str
    latitude: float | None
    longitude: float | None
    interpolation: str = "bilinear"
    # How many of the nearest nodes to read besides those that the interpolation needs.
    neighbours: int = 0
    # A variable to take as the speed, whatever its name.
    variable: str | None = None
    # If given, the variables whose names pass this test are read as they are, in place of the wind.
    is_field: Callable[[str], bool] | None = None


@dataclass(frozen=True)
class Nodes:
    """Some nodes of one grid, nearest first."""

    rows: np.ndarray
    columns: np.ndarray
    places: tuple[Node, ...]
    # Each node's share in the value at the site.
    weights: np.ndarray
    extent: str
    # Whether the site is past the grid's last nodes, though still in their cells.
    at_edge: bool


def choose_nodes(
    latitudes: np.ndarray, longitudes: np.ndarray, request: GridRequest, file: str
) -> Nodes:
    """Take the axes in any order, and longitudes from -180 or from 0."""
    extent = describe_extent(latitudes, longitudes)
    latitude, longitude = request.latitude, request.longitude
    if latitude is None or longitude is None:
        if latitudes.size * longitudes.size > 1:
            cause = f"it is a grid ({extent}), and the site has no coordinates"
            error = NoCoordinates(file, cause, "Give the site's `latitude` and `longitude`")
            error.middle = _middle(latitudes), float(wrapped(np.array(_middle(longitudes))))
            raise error
        latitude, longitude = float(latitudes[0]), float(longitudes[0])
    north, east = latitudes - latitude, wrapped(longitudes - longitude)
    row_weights = _axis_weights(north, request.interpolation)
    column_weights = _axis_weights(east, request.interpolation)
    if row_weights is None or column_weights is None:
        cause = f"the site ({latitude:g}, {longitude:g}) is outside its grid ({extent})"
        cure = "Check the site's `latitude` and `longitude`: south and west are negative"
        raise InputError(file, cause, cure)

    reach = max(request.neighbours, 2)
    near = [
        np.union1d(np.argsort(np.abs(offsets))[:reach], np.flatnonzero(shares))
        for offsets, shares in ((north, row_weights), (east, column_weights))
    ]
    rows, columns = (index.ravel() for index in np.meshgrid(*near, indexing="ij"))
    distance = np.hypot(north[rows], east[columns] * np.cos(np.radians(latitude)))
    # Ties go by position, so that the order of the file's axes does not matter.
    order = np.lexsort((east[columns], north[rows], distance.round(4)))
    weights = (row_weights[rows] * column_weights[columns])[order]
    kept = (weights > 0) | (np.arange(len(order)) < request.neighbours)
    rows, columns = rows[order][kept], columns[order][kept]
    places = np.round([latitudes[rows], wrapped(longitudes[columns])], 3).tolist()
    at_edge = any(
        len(one) > 1 and max(one.min(), -one.max()) > _SAME_DEGREES for one in (north, east)
    )
    return Nodes(rows, columns, tuple(zip(*places, strict=True)), weights[kept], extent, at_edge)


def _middle(axis: np.ndarray) -> float:
    return float(np.sort(axis)[len(axis) // 2])


def wrapped(longitude: np.ndarray) -> np.ndarray:
    return (longitude + 180) % 360 - 180


def describe_extent(latitudes: np.ndarray, longitudes: np.ndarray) -> str:
    def span(axis: np.ndarray) -> str:
        low, high = axis.min(), axis.max()
        return (
            f"{low:.6g}"
            if f"{low:.6g}" == f"{high:.6g}"
            else message("{low:.6g} to {high:.6g}", low=low, high=high)
        )

    return message(
        "latitude {latitudes:t}, longitude {longitudes:t}",
        latitudes=span(latitudes),
        longitudes=span(longitudes),
    )


def _axis_weights(offsets: np.ndarray, interpolation: str) -> np.ndarray | None:
    """Weights along one axis, from its nodes' offsets to the site; None if the site is off it."""
    weights = np.zeros(len(offsets))
    nearest = int(np.lexsort((offsets, np.abs(offsets).round(4)))[0])
    steps = np.diff(np.unique(offsets.round(4)))
    step = float(np.median(steps)) if len(steps) > 1 else float(steps.sum())
    if len(steps) == 1 and step > 180:
        step = 360 - step
    below = np.where(offsets < 0, offsets, -np.inf)
    above = np.where(offsets > 0, offsets, np.inf)
    width = above.min() - below.max()
    between = width <= 1.5 * step
    # A node stands for the cell around it, so the grid ends half a step beyond its last node.
    reach = step / 2 if step else LONE_REACH_DEGREES
    if not between and abs(offsets[nearest]) > reach + _SAME_DEGREES:
        return None
    if between and interpolation == "bilinear" and abs(offsets[nearest]) > _SAME_DEGREES:
        weights[below.argmax()] = above.min() / width
        weights[above.argmin()] = -below.max() / width
    else:
        weights[nearest] = 1.0
    return weights
