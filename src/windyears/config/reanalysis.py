"""Settings that say where a site's long record comes from."""

from windyears.config.base import Paths
from windyears.config.table import TableOptions


class Reanalysis(TableOptions):
    """The long record at the site."""

    path: Paths | None = None
    """A file, a glob or a list of them."""
