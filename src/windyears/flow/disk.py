"""Refusing a study that will not fit on the disk."""

import shutil
from pathlib import Path

from windyears.config.generation import Generation
from windyears.errors import InputError
from windyears.flow.shards import shard_names, shard_numbers
from windyears.year import HOURS

# Summaries and attributes take a little more room for each scenario.
_BYTES_PER_SITE_YEAR = 4 * HOURS * 1.1


def check_room(generation: Generation, sites: int, results: Path) -> None:
    """Shards that are already there need no more room."""
    years = generation.total * len(generation.models) if sites else 0
    free = shutil.disk_usage(results if results.exists() else ".").free
    if years * sites * _BYTES_PER_SITE_YEAR <= free:
        return
    shards = [one for model in generation.models for one in results.glob(f"{model}/scenarios/*.nc")]
    wanted = set(shard_names(generation, sites)) if shards else set()
    years -= sum(len(shard_numbers(shard)) for shard in shards if shard.stem in wanted)
    if (needed := years * sites * _BYTES_PER_SITE_YEAR) > free:
        cause = f"they need {needed / 1e9:,.2f} GB, and the disk has {free / 1e9:,.2f} GB free"
        raise InputError("generation.scenarios", cause, "Ask for fewer, or free some space")
