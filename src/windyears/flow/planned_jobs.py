"""Snakemake's jobs, as far as the housekeeping needs to know them."""

import hashlib
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from snakemake.exceptions import MissingRuleException


@dataclass(frozen=True)
class PlannedJob:
    """Paths are named from the results folder."""

    outputs: list[str]
    inputs: list[str]
    logs: list[str]
    # As `store.ownership.OwnedFile` keeps them.
    settings: str
    inputs_hash: str


def describe(job: Any, results: Path) -> PlannedJob:
    inside = f"{results}/"

    def names(paths: Iterable[Any]) -> list[str]:
        # Nearly all are written out from `results` on, and `relpath` is slow.
        return [
            path.removeprefix(inside) if path.startswith(inside) else os.path.relpath(path, results)
            for path in map(str, paths)
        ]

    # As in Snakemake, a change to an `ancient` input outdates nothing.
    inputs, params = names(file for file in job.input if not file.is_ancient), job.params
    # The user's files count by their contents alone, so that a study's folder can be moved.
    made = [name for name in inputs if not name.startswith("../")]
    hashed = repr((sorted(made), params.get("contents"))).encode()
    return PlannedJob(
        names(job.output),
        inputs,
        names([*job.log, *filter(None, [job.benchmark])]),
        params.get("settings") or "{}",
        hashlib.sha256(hashed).hexdigest()[:16],
    )


def jobs_behind(targets: Iterable[str], workflow: Any, results: Path) -> dict[str, PlannedJob]:
    """By the name of each output, every job on the way to `targets`, whether or not it has run."""
    found: dict[str, PlannedJob] = {}

    async def walk() -> None:
        waiting, seen = list(targets), set()
        while waiting:
            if (file := str(waiting.pop())) in seen:
                continue
            seen.add(file)
            try:
                job, *_ = await workflow.dag.file2jobs(file)
            except MissingRuleException:
                continue
            planned = describe(job, results)
            found.update(dict.fromkeys(planned.outputs, planned))
            seen.update(map(str, job.output))
            waiting += job.input

    workflow.async_run(walk())
    return found
