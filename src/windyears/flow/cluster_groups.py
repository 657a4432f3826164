"""Keeping the groups of a user's own cluster profile valid."""

from typing import Any


def accept_earlier_groups(workflow: Any) -> None:
    """Submit `portfolio` alone if the profile groups it with `attributes`, as the first one did.

    The shards' summaries lie between those two, so Snakemake would refuse that group.
    """
    execute = workflow.execute

    # The groups are not known until then.
    def regroup_and_execute(*arguments: Any, **options: Any) -> Any:
        groups = workflow.group_settings.overwrite_groups or {}
        group = groups.get("portfolio")
        if group and group == groups.get("attributes") != groups.get("summarise_shard"):
            del groups["portfolio"]
        return execute(*arguments, **options)

    workflow.execute = regroup_and_execute
