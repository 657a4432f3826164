"""How scenarios are divided among files and jobs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from windyears.config.generation import Generation

_MOST_SITE_YEARS = 2500
# Snakemake takes some milliseconds to plan a job, and on a cluster seconds to start it. So a large
# study gives a job several shards. Both are judgements: about ten seconds' work at the most, and
# enough jobs left to fill a cluster.
_MOST_SITE_YEARS_OF_A_JOB = 25_000
_FEWEST_JOBS = 100
_DIGITS = 7


def block_series(sites: int, consecutive_years: int) -> int:
    """Series in one block of random numbers. Stored results depend on this: never change it."""
    fitting = (
        size
        for size in (250, 125, 50, 25, 10, 5, 2)
        if size * consecutive_years <= 250 and size * consecutive_years * sites <= 1250
    )
    return next(fitting, 1)


def shard_names(generation: "Generation", sites: int) -> list[str]:
    """`first-last` scenario numbers of each shard, padded so that they sort."""
    block = block_series(sites, generation.consecutive_years) * generation.consecutive_years
    size = min(generation.shard_size, max(1, _MOST_SITE_YEARS // (sites * block)) * block)
    return _ranges(generation.total, size, _DIGITS)


def _ranges(total: int, size: int, digits: int) -> list[str]:
    firsts = range(0, total, size)
    return [f"{first:0{digits}d}-{min(first + size, total) - 1:0{digits}d}" for first in firsts]


def shard_numbers(name: str | Path) -> range:
    """The scenarios in a shard or a summary, by its name or its path."""
    first, last = map(int, Path(name).stem.split("-"))
    return range(first, last + 1)


class Batch(NamedTuple):
    """What one job of `generate` writes, as patterns with the wildcard `shard`."""

    name: str
    shards: list[str]
    constraint: str


def generated_together(shards: Sequence[str], sites: int) -> Batch:
    """One shard, or in a large study all those whose numbers begin with the same digits.

    A rule's outputs are a fixed list of patterns. So a batch is a power of ten of years, such as
    `{shard}0000-{shard}4999` and `{shard}5000-{shard}9999`, and a study has batches only if its
    shards and its total fit them evenly.
    """
    size, total = len(shard_numbers(shards[0])), shard_numbers(shards[-1]).stop
    for digits in range(_DIGITS - 1, 0, -1):
        years = 10**digits
        is_even = years > size and years % size == total % years == 0
        if is_even and years * sites <= _MOST_SITE_YEARS_OF_A_JOB and total >= years * _FEWEST_JOBS:
            names = _ranges(years, years, digits) + _ranges(years, size, digits)
            name, *patterns = ("{shard}" + one.replace("-", "-{shard}") for one in names)
            return Batch(name, patterns, rf"\d{{{_DIGITS - digits}}}")
    return Batch("{shard}", ["{shard}"], rf"\d{{{_DIGITS}}}-\d{{{_DIGITS}}}")


def summarised_together(shards: Sequence[str], sites: int) -> dict[str, Sequence[str]]:
    """The shards of each summary, by its name: the first ones alone, and later ones in groups.

    The groups do not depend on the total, so more scenarios leave all but the last as they are.
    """
    count = max(1, _MOST_SITE_YEARS_OF_A_JOB // (len(shard_numbers(shards[0])) * sites))
    groups = [shards[index : index + 1] for index in range(min(_FEWEST_JOBS, len(shards)))]
    groups += [shards[index : index + count] for index in range(_FEWEST_JOBS, len(shards), count)]
    return {f"{group[0][:_DIGITS]}-{group[-1][-_DIGITS:]}": group for group in groups}


def shards_in(summary: str, shards: Sequence[str]) -> list[str]:
    """Those of these paths that a summary covers."""
    first, last = Path(summary).stem.split("-")
    return [path for path in shards if first <= path.rpartition("/")[2][:_DIGITS] <= last]
