"""Settings that say how to read a table of measurements."""

from windyears.config.base import Paths, Settings


class TableOptions(Settings):
    """How to read a table, where the file itself does not say."""

    column: str | None = None
    """The speed column, when there are several."""
    utc_offset: float | None = None
    """Hours that the file's clock is ahead of UTC."""
    height: float | None = None
    """Metres above ground of the speed."""


class Tower(TableOptions):
    """A measured record at the site."""

    path: Paths
    """A file, a glob or a list of them."""
