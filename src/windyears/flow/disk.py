"""Refusing a study that will not fit on the disk."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from windyears.errors import InputError
from windyears.flow.shards import shard_numbers
from windyears.year import HOURS

# Summaries and attributes take a little more room for each scenario.
_BYTES_PER_SITE_YEAR = 4 * HOURS * 1.1


def check_room(shards: Iterable[str], sites: int, folder: Path) -> None:
    """`shards` are the files about to be generated; one that exists is replaced in its place."""
    new = [Path(shard) for shard in shards if not Path(shard).exists()]
    needed = sum(len(shard_numbers(shard.stem)) for shard in new) * sites * _BYTES_PER_SITE_YEAR
    free = shutil.disk_usage(folder / "results" if (folder / "results").exists() else folder).free
    if needed > free:
        cause = (
            f"the scenarios need {needed / 1e9:.3g} GB, and the disk has {free / 1e9:.3g} GB free"
        )
        raise InputError("generation.scenarios", cause, "Ask for fewer, or free some space")
