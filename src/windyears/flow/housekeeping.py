"""Around each run: claim its files, keep other people's safe, and delete results gone stale."""

import os
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from windyears.errors import WARNING_PREFIX, InputError
from windyears.flow.context import Context, stop, tell
from windyears.flow.ending import where_results_are
from windyears.flow.events import LOGGER, send
from windyears.flow.planned_jobs import PlannedJob, describe, jobs_behind
from windyears.flow.staleness import find_stale, is_outdated, was_remade
from windyears.store.checksums import value_checksum
from windyears.store.manifest import MANIFEST
from windyears.store.ownership import (
    UNNAMED,
    OwnedFile,
    Ownership,
    StudySource,
    bears_our_mark,
    is_inside,
    is_shard,
    read_ownership,
)

# File times come from a coarser clock than `time.time`, and so can seem to precede their run.
_CLOCK_SECONDS = 0.05


def keep_house(context: Context, manifest: str, other_targets: Iterable[str]) -> None:
    """Have every real run of this workflow do so.

    Snakemake's handlers will not do: none is called in a dry run, in a module, or when there is
    nothing to be done, which is just what removing a model leads to. So two of the workflow's own
    methods are wrapped, and tests/workflow/test_housekeeping.py holds Snakemake to them.

    Args:
        manifest: The manifest's path, which lies behind all of the default target.
        other_targets: What else the study can build. Files that lead to none are left over.
    """
    workflow = context.workflow
    if not workflow.is_main_process:
        return
    house = _Housekeeper(context, Path(manifest).parent, [manifest, *other_targets])
    execute, build_dag = workflow.execute, workflow._build_dag

    def build_dag_and_claim() -> None:
        build_dag()
        try:
            house.before_jobs()
        except InputError as error:
            stop(error)

    def execute_and_tidy(*arguments: Any, **options: Any) -> Any:
        # Only here, so that `--dag`, `--summary` and the like change nothing.
        workflow._build_dag = build_dag_and_claim
        try:
            result = execute(*arguments, **options)
        except Exception:
            house.after_failure()
            raise
        if not workflow.dryrun and not workflow.remote_execution_settings.immediate_submit:
            house.after_success()
            if LOGGER in workflow.output_settings.log_handler_settings:
                send("end", made=house.made())
            elif not context.is_module:
                print(*where_results_are(Path.cwd()), sep="\n", file=sys.stderr)
        return result

    workflow.execute = execute_and_tidy


class _Housekeeper:
    def __init__(self, context: Context, results: Path, targets: Sequence[str]) -> None:
        self.context, self.workflow = context, context.workflow
        self.results, self.targets = results, targets
        self.study = UNNAMED
        # The run's jobs by the names of their outputs, and the names that it sets out to write.
        self.jobs: dict[str, PlannedJob] = {}
        self.to_write: set[str] = set()
        self.has_claimed = False

    def before_jobs(self) -> None:
        """Stop a run that would overwrite what is not its own; else record what it will write."""
        ownership = read_ownership(self.results)
        if files := self.context.study_files:
            self.study = ownership.study_name(files[0])
        self._list_jobs(ownership)
        self._take_over_renamed(ownership)
        self._refuse_to_overwrite(ownership)
        if not self.jobs or self.workflow.dryrun or self.workflow.persistence.locked:
            return
        self.context.contents.save()
        start = time.time() - _CLOCK_SECONDS
        for name, job in self.jobs.items():
            before = ownership.files.get(name, OwnedFile(self.study))
            now = replace(before, settings=job.settings, inputs=job.inputs_hash, logs=job.logs)
            if name in self.to_write:
                checksum = before.checksum or self._checksum(name)
                ownership.files[name] = replace(
                    now, study=self.study, checksum=checksum, planned=start
                )
            elif before.study == self.study:
                # Snakemake finds it up to date, whatever a failed run meant to do with it.
                remade = was_remade(before, self.results / name)
                ownership.files[name] = replace(now, planned=before.planned if remade else None)
        names = list(map(ownership.study_name, self.context.study_files))
        ownership.studies[self.study] = StudySource(names, dict(self.context.overrides))
        ownership.save()
        self.has_claimed = True

    def after_success(self) -> None:
        """Delete the study's stale files, and note what the run has made."""
        if not self.has_claimed:
            return
        ownership = read_ownership(self.results)
        own = {name: one for name, one in ownership.files.items() if one.study == self.study}
        checksum = cache(self._checksum)

        def has_changed(name: str) -> bool:
            return checksum(name) is None or checksum(name) != own[name].checksum

        if own.keys() - self.jobs.keys():
            jobs = jobs_behind(self.targets, self.workflow, self.results)
            # Working files from before there was a record, known by the logs of their jobs.
            for name, job in jobs.items():
                if (
                    name not in ownership.files
                    and (self.results / name).exists()
                    and self._has_run(job)
                ):
                    own[name] = ownership.files[name] = OwnedFile(self.study, logs=job.logs)
            self._remove(ownership, find_stale(own, jobs, self.jobs, has_changed, self.results))
        for name, owned in own.items():
            if owned.planned is not None:
                owned.checksum, owned.planned = checksum(name), None
        ownership.save()

    def after_failure(self) -> None:
        """Delete only old shards that now lie among new ones, where a glob would read both."""
        if not self.has_claimed:
            return
        ownership = read_ownership(self.results)
        shards = {
            Path(name): one
            for name, one in ownership.files.items()
            if is_shard(name) and one.study == self.study
        }
        renewed = {
            name.parent for name, one in shards.items() if was_remade(one, self.results / name)
        }
        wanted = set(self.context.shards)
        self._remove(
            ownership,
            [
                name.as_posix()
                for name in shards
                if name.parent in renewed and name.stem not in wanted
            ],
        )
        ownership.save()

    def made(self) -> dict[str, Any]:
        """The arguments of `ending.read_ending`, for the jobs behind this run's targets."""
        pages = [job for name, job in self.jobs.items() if Path(name).name == "report.html"]
        # In the order of their pages, and then those that are on none.
        files = [name for job in pages for name in job.inputs if name in self.jobs]
        files += [name for name in self.jobs if name.startswith("report/")]
        logs = {log for job in self.jobs.values() for log in job.logs if log.endswith(".log")}
        return {
            "sections": [name for name in dict.fromkeys(files) if name.endswith(".json")],
            "logs": sorted(logs),
            "sites": list(self.context.study.sites),
            "series": list(self.context.study.series),
            "language": self.context.study.report.language,
        }

    def _list_jobs(self, ownership: Ownership) -> None:
        dag = self.workflow.dag
        described = {job: describe(job, self.results) for job in dag.jobs}
        # Without its `.snakemake` folder, as in a copy of the results, Snakemake sees no change.
        overlooked = [
            file
            for job, planned in described.items()
            if dag.reason(job).no_metadata and not dag.needrun(job)
            for file, name in zip(job.output, planned.outputs, strict=True)
            if name in ownership.files and is_outdated(ownership.files[name], planned, Path(file))
        ]
        if overlooked:
            dag.forcefiles.update(overlooked)
            self.workflow.async_run(dag.update_needrun())
        for job, planned in described.items():
            # As a module, the workflow shares the run with jobs that write elsewhere.
            names = list(filter(is_inside, planned.outputs))
            self.jobs |= dict.fromkeys(names, planned)
            self.to_write.update(names if dag.needrun(job) else ())

    def _take_over_renamed(self, ownership: Ownership) -> None:
        """A study whose file is gone, and which made some of the same results, is this one."""

        def place(name: str) -> str:
            return str(Path(name).parent) if is_shard(name) else name

        # Every study has a manifest, so that shows nothing.
        places = set(map(place, self.jobs)) - {MANIFEST}
        alike = {owned.study for name, owned in ownership.files.items() if place(name) in places}
        former = set(filter(ownership.is_gone, alike))
        for owned in ownership.files.values():
            if owned.study in former:
                owned.study = self.study

    def _refuse_to_overwrite(self, ownership: Ownership) -> None:
        for name in sorted(self.to_write - {MANIFEST}):
            file, owned = self.results / name, ownership.files.get(name)
            if not file.exists():
                continue
            if owned and owned.study != self.study:
                cause = f"it holds the results of {owned.study}, which this study would overwrite"
                cure = (
                    "Give this one a folder of its own with `--directory`, or move `results` away"
                )
                raise InputError(self.results.absolute(), cause, cure)
            ran_before = self._has_run(self.jobs[name])
            if not (owned or ran_before or ownership.from_manifest or bears_our_mark(file)):
                cause = "windyears did not write this file, and would overwrite it"
                raise InputError(file.absolute(), cause, "Move it away")
        manifest = ownership.files.get(MANIFEST)
        if (
            MANIFEST in self.to_write
            and manifest
            and manifest.study != self.study
            and not ownership.is_gone(manifest.study)
        ):
            tell(
                f"{WARNING_PREFIX}{self.results / MANIFEST} will describe this study in place of "
                f"{manifest.study}, whose other results stay."
            )

    def _checksum(self, name: str) -> str | None:
        """None for a shard, since reading them all again would take as long as making them."""
        file = self.results / name
        return value_checksum(file) if file.is_file() and not is_shard(name) else None

    def _has_run(self, job: PlannedJob) -> bool:
        """Not every release kept a record, but each left a log of every job."""
        return any((self.results / log).exists() for log in job.logs)

    def _remove(self, ownership: Ownership, stale: list[str]) -> None:
        inputs = set(map(os.path.realpath, self.context.files.every))
        logs_in_use = {log for job in self.jobs.values() for log in job.logs}
        removed = []
        for name in stale:
            if os.path.realpath(self.results / name) not in inputs:
                removed += [name] * (self.results / name).exists()
                ownership.remove(name, with_logs=logs_in_use.isdisjoint(ownership.files[name].logs))
        if removed:
            more = f" and {len(removed) - 3} more" if len(removed) > 3 else ""
            cure = "Run the study without a target to bring all of it up to date."
            tell(f"Removed results that are out of date: {', '.join(removed[:3])}{more}. {cure}")
