"""Settings that say where a site's long record comes from."""

from typing import Literal

from windyears.config.base import Paths
from windyears.config.table import TableOptions


class Reanalysis(TableOptions):
    """The long record at the site. In a grid, `height` or `column` picks the level."""

    path: Paths
    """A file, a glob or a list of them."""
    interpolation: Literal["bilinear", "nearest"] = "bilinear"
    """How a grid gives the wind at the site: from the four nodes around it, or the nearest."""
