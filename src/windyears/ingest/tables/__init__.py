"""Reading text tables and workbooks."""

from windyears.ingest.tables.frame import read_frame
from windyears.ingest.tables.wind import read_wind

__all__ = ["read_frame", "read_wind"]
