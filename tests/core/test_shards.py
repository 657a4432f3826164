import re
from itertools import product

import pytest

from windyears.config.generation import Generation
from windyears.flow.shards import (
    block_series,
    generated_together,
    shard_names,
    shard_numbers,
    shards_in,
    summarised_together,
)


@pytest.mark.parametrize("sites", [1, 4, 50, 1000])
@pytest.mark.parametrize("shard_size", [7, 250, 100_000])
def test_shards_cover_every_scenario_in_order_and_shrink_with_sites(sites, shard_size):
    names = shard_names(Generation(scenarios=12_345, shard_size=shard_size), sites)
    shards = [shard_numbers(name) for name in sorted(names)]
    assert [number for shard in shards for number in shard] == list(range(12_345))
    assert len(shards[0]) <= min(shard_size, 2500 // sites)


def test_block_sizes_never_change():
    sizes = [block_series(*case) for case in ((1, 1), (5, 1), (6, 1), (50, 1), (1000, 1), (1, 5))]
    assert sizes == [250, 250, 125, 25, 1, 50]


@pytest.mark.parametrize(
    ("scenarios", "shard_size", "sites", "jobs"),
    [
        (2000, 1000, 1, 2),
        (1_000_000, 1000, 1, 100),
        (1_000_000, 250, 1, 100),
        (100_000, 250, 1, 100),
        (2000, 250, 1000, 200),
        # Neither fits a power of ten.
        (1_000_001, 1000, 1, 1001),
        (100_000, 365, 1, 274),
    ],
)
def test_batches_write_every_shard_once_and_no_other(scenarios, shard_size, sites, jobs):
    names = shard_names(Generation(scenarios=scenarios, shard_size=shard_size), sites)
    batch = generated_together(names, sites)
    wildcards = dict.fromkeys(re.match(batch.constraint, name)[0] for name in names)
    assert len(wildcards) == jobs
    assert [one.format(shard=shard) for shard, one in product(wildcards, batch.shards)] == names


@pytest.mark.parametrize(("shard_size", "sites"), [(7, 1), (250, 1), (250, 200)])
def test_summaries_cover_every_shard_once_and_more_scenarios_change_only_the_last(
    shard_size, sites
):
    fewer, more = (
        shard_names(Generation(scenarios=total, shard_size=shard_size), sites)
        for total in (30_001, 60_000)
    )
    before, after = summarised_together(fewer, sites), summarised_together(more, sites)
    assert [name for group in after.values() for name in group] == more
    assert len(after) < len(more)
    assert len(before.keys() - after.keys()) == 1
    name, group = after.popitem()
    paths = [f"scenarios/{one}.nc" for one in more]
    assert shards_in(f"summaries/{name}.nc", paths) == paths[-len(group) :]
