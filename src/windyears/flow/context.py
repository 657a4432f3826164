"""The study as the rules see it."""

import atexit
import gc
import json
import sys
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from pydantic_core import to_jsonable_python
from snakemake.io import ancient
from snakemake.pathvars import PATHVAR_REGEX
from snakemake_interface_storage_plugins.io import WILDCARD_REGEX

from windyears.config.load import read_study
from windyears.config.paths import find_files, folder_name, workflow_root
from windyears.config.series import Series
from windyears.config.study import Site
from windyears.errors import ERROR_PREFIX, WARNING_PREFIX, InputError, one_line
from windyears.flow.contents import Contents
from windyears.flow.disk import check_room
from windyears.flow.ending import errors_in_logs
from windyears.flow.inputs import find_downloads, find_study_files
from windyears.flow.interpreter import check_platform, interpreter_for_shell
from windyears.flow.shards import shard_names, summarised_together
from windyears.flow.study_file import real_study_file
from windyears.ingest.preflight import sources_fault

# In a cluster's job, Snakemake's own processes hold about 310 MB beside the script. The SLURM test
# measures it.
SNAKEMAKE_MB = 350


def tell(line: str) -> None:
    print(one_line(line), file=sys.stderr, flush=True)


def stop(error: InputError) -> NoReturn:
    """End Snakemake before any job with one line; it would wrap an exception in a traceback."""
    tell(f"{ERROR_PREFIX}{error}")
    sys.exit(1)


def absent(key: str, cure: str) -> Callable[[Any], NoReturn]:
    """The input of a target that needs `key`: it stops only a run that asks for that target."""
    return lambda wildcards: stop(InputError(key, "the study has no such key", cure))


def refuse_placeholders(path: str, key: str) -> None:
    if mark := WILDCARD_REGEX.search(path) or PATHVAR_REGEX.search(path):
        cause = f"Snakemake would take {mark[0]} in {path} for a placeholder"
        raise InputError(key, cause, "Rename it without those brackets")


def own(**settings: Any) -> Callable[[Any], str]:
    """A rule's `settings` param: these values as JSON. A function is called with the wildcards.

    Snakemake reruns a job when this text changes, and expands no braces in a function's result.
    """

    def as_json(wildcards: Any) -> str:
        values = {name: one(wildcards) if callable(one) else one for name, one in settings.items()}
        return json.dumps(to_jsonable_python(values))

    return as_json


def memory(megabytes: float) -> Callable[[Any, int], int]:
    """A `mem_mb` resource for a script that needs `megabytes`. It grows with each retry."""
    return lambda wildcards, attempt: round(SNAKEMAKE_MB + megabytes * attempt)


def _collect_garbage_seldom() -> None:
    """Rules and jobs live to the end, so Python's searches among them find little, and are slow."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


class Context:
    """A checked study and the files that it reads. The rules only read it."""

    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        _collect_garbage_seldom()
        given = [real_study_file(file) for file in workflow.overwrite_configfiles or ()]
        self.workflow, self.started = workflow, time.time()
        self.is_module = Path(workflow.basedir).resolve() != workflow_root().resolve()
        self.folders = [*(file.parent for file in given), Path.cwd()]
        self.contents = Contents()
        # Snakemake has read the files into `config` too, but as YAML guesses: read them again.
        self.study_files, self.overrides = given, workflow.config_settings.config
        if self.is_module:
            self.study_files, self.overrides = [], config
        elif not given and not config.keys() & {"sites", "series"}:
            self.study_files = [workflow_root() / "config" / "config.yaml"]
        try:
            check_platform()
            sys.executable = interpreter_for_shell()
            self.study, warnings = read_study(self.study_files, self.overrides)
            for warning in warnings if workflow.is_main_process else ():
                tell(f"{WARNING_PREFIX}{warning}")
            self.site_names = _folders(self.study.sites, "sites")
            self.series_names = _folders(self.study.series, "series")
            if fault := sources_fault(self.study):
                raise fault
            self.files = find_study_files(self.study, self._find)
            if workflow.is_main_process and not workflow.output_settings.dryrun:
                check_room(self.study.generation, self.study.profile_count, Path("results"))
        except InputError as error:
            stop(error)
        self.models = self.study.generation.models if self.study.profile_count else []
        # A series takes the time and the room of a site.
        self.site_years = self.study.generation.total * self.study.profile_count
        self.downloads = find_downloads(self.study)
        self.shards = shard_names(self.study.generation, max(1, self.study.profile_count))
        self.summaries = summarised_together(self.shards, max(1, self.study.profile_count))

    def site_name(self, wildcards: Any) -> str:
        """The site's own name; the `site` wildcard is its folder."""
        return self.site_names[wildcards.site]

    def site(self, wildcards: Any) -> Site:
        return self.study.sites[self.site_name(wildcards)]

    def series_name(self, wildcards: Any) -> str:
        """The series' own name; the `series` wildcard is its folder."""
        return self.series_names[wildcards.series]

    def series(self, wildcards: Any) -> Series:
        return self.study.series[self.series_name(wildcards)]

    def checksum(
        self, files: Callable[[Any], Sequence[str]] | Sequence[str]
    ) -> Callable[[Any], str]:
        """A rule's `contents` param, which reruns it when one of the user's `files` has changed."""
        return lambda wildcards: self.contents.of(files(wildcards) if callable(files) else files)

    def _find(self, patterns: str | Sequence[str], key: str) -> list[str]:
        here, paths = Path.cwd(), []
        for file in find_files(patterns, key, self.folders):
            # Relative paths let a study be moved; a module's `prefix` would be put before them.
            path = str(
                file.relative_to(here) if file.is_relative_to(here) and not self.is_module else file
            )
            refuse_placeholders(path, key)
            # Its date is to start no job, unless it may be this workflow's own output.
            paths.append(path if path.startswith("results/") else ancient(path))
        return paths

    def each_site(self, pattern: str) -> list[str]:
        return [pattern.replace("{site}", folder) for folder in self.site_names]

    def each_metered(self, pattern: str) -> list[str]:
        """`each_site` of the sites that have a measured `output`."""
        folders = [folder for folder, name in self.site_names.items() if name in self.files.output]
        return [pattern.replace("{site}", folder) for folder in folders]

    def each_series(self, pattern: str) -> list[str]:
        return [pattern.replace("{series}", folder) for folder in self.series_names]

    def each_shard(self, pattern: str) -> list[str]:
        """`pattern` for every shard, with its other wildcards left in place."""
        return [pattern.replace("{shard}", shard) for shard in self.shards]

    def each_summary(self, pattern: str) -> list[str]:
        """`each_shard` of the summaries, which in a large study cover several shards each."""
        return [pattern.replace("{shard}", name) for name in self.summaries]

    def each_model(self, *patterns: str) -> list[str]:
        return [one.replace("{model}", model) for model in self.models for one in patterns]

    def repeat_remote_errors(self) -> None:
        if self.workflow.non_local_exec:
            print(*errors_in_logs(Path.cwd(), self.started), sep="\n", file=sys.stderr)


def _folders(names: Collection[str], key: str) -> dict[str, str]:
    folders = {folder_name(name): name for name in names}
    if len({folder.casefold() for folder in folders}) < len(names):
        raise InputError(key, "two names differ only in letter case", "Rename one of them")
    return folders
