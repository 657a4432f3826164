"""The list of each site's or series' downloaded files."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from windyears.errors import InputError
from windyears.readers.cds.orders import Order
from windyears.store.atomic import write_text
from windyears.store.bundle import FORMAT_VERSION, check_format_version


def write_listing(
    path: str | Path, orders: Mapping[str, Sequence[Order]], folder: Path, renewal: str = ""
) -> None:
    """Each site's or series' files. They are no rule's outputs, so Snakemake never deletes them."""
    files = {site: [str(folder / one.name) for one in own] for site, own in orders.items()}
    listing = {"format_version": FORMAT_VERSION, "sites": files}
    write_text(path, json.dumps(listing | ({"renewal": renewal} if renewal else {}), indent=1))


def listed_files(path: str | Path, site: str) -> list[str]:
    listing = json.loads(Path(path).read_text(encoding="utf-8"))
    check_format_version(path, listing["format_version"])
    for file in listing["sites"][site]:
        if not Path(file).is_file():
            raise InputError(file, "this download is gone", f"Delete {path} and run again")
    return list(listing["sites"][site])
