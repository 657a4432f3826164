"""Start local jobs quickly: through `fork_server`, in place of a new Python for each.

A job is still a process of its own, with its own log, benchmark and exit status. Jobs on a cluster,
in a conda environment or a container, or with several threads start in Snakemake's usual way. So do
all jobs on other systems than Linux, whose libraries may not survive a fork.
"""

import ast
import atexit
import contextlib
import json
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from snakemake.benchmark import benchmarked
from snakemake.script import PythonScript

from windyears.models import GENERATORS
from windyears.store.manifest import MANIFEST

# Set to 0, it gives every job a new Python.
SWITCH = "WINDYEARS_FORK"
# What Snakemake sets for a job of one thread. The libraries read them when they are imported.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMEXPR_NUM_THREADS"), "1"
)
# What the lines that Snakemake puts before each script need.
_PREAMBLE = "import snakemake.io, snakemake.iocontainers, snakemake.logging"
# Every study begins with these.
_FIRST = (_PREAMBLE, "import netCDF4", "import pandas", "import pyarrow.pandas_compat")
# Snakemake's `--max-jobs-per-timespan`: jobs, and seconds.
_DEFAULT_RATE = (100, 1)


class ForkServer:
    """This end of a running `fork_server`. Several threads may use it at once."""

    def __init__(self) -> None:
        self.requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            # With -P, no file in the study's folder is taken for a module.
            command = [sys.executable, "-P", "-m", "windyears.flow.fork_server"]
            self.process = subprocess.Popen(
                [*command, str(theirs.fileno())],
                pass_fds=[theirs.fileno()],
                env=os.environ | _ONE_THREAD,
            )

    def announce(self, imports: Iterable[str]) -> None:
        """Give the import statements of jobs to come, the earliest first."""
        if message := "\n".join(dict.fromkeys(imports)):
            with contextlib.suppress(OSError):
                self.requests.send(message.encode())

    def run(self, script: str, imports: Iterable[str], tmpdir: str, record: Any) -> int | None:
        """Run a script, and note its use of the machine in `record`, Snakemake's benchmark.

        Returns:
            Its exit status, or None if the server has gone and nothing was started.
        """
        ours, theirs = socket.socketpair()
        with ours, ours.makefile("rw") as lines:
            with theirs, contextlib.suppress(OSError):
                message = "\n".join([_PREAMBLE, *imports]).encode()
                socket.send_fds(self.requests, [message], [theirs.fileno()])
            if not (process_id := lines.readline()):
                return None
            job = {"script": script, "folder": str(Path.cwd()), "tmpdir": tmpdir}
            with benchmarked(int(process_id), record):
                print(json.dumps(job), file=lines, flush=True)
                return int(lines.readline() or 1)

    def close(self) -> None:
        self.requests.close()
        self.process.wait()


class LocalJobs:
    """Made while the rules are read, and started when the jobs to run are known."""

    def __init__(self, workflow: Any, is_module: bool) -> None:
        self.workflow = workflow
        self.forks = sys.platform == "linux" and os.environ.get(SWITCH) != "0"
        # Snakemake calls no `onstart` of a module, and only a main process starts many jobs.
        may_start = workflow.is_main_process and not (is_module or workflow.output_settings.dryrun)
        # An unfinished study will have jobs, whose first imports can overlap with the reading.
        if self.forks and may_start and not Path("results", MANIFEST).exists():
            self.server.announce(_FIRST)

    @cached_property
    def server(self) -> ForkServer:
        started = ForkServer()
        atexit.register(started.close)
        return started

    def start(self) -> None:
        """For `onstart`."""
        if not self.workflow.local_exec:
            return
        _drop_default_rate_limit(self.workflow.scheduler)
        if self.forks:
            self.server.announce(_imports_to_come(self.workflow.dag))
            _fork_scripts_from(self.server)


def _fork_scripts_from(server: ForkServer) -> None:
    """Snakemake has no hook for this, and tests/workflow/test_local_jobs.py holds it to ours."""
    start_python, get_preamble = PythonScript.execute_script, PythonScript.get_preamble
    one_at_a_time = threading.Lock()

    def preamble(job: Any) -> str:
        # Snakemake would import these before the first job, only to see that no param is a table.
        with one_at_a_time, _as_if_absent(["pandas", "polars"]):
            return str(get_preamble(job))

    def fork(job: Any, script: str, edit: bool = False) -> None:
        status = None
        if job.threads == 1 and not (job.conda_env or job.container_img or job.env_modules):
            imports = imports_of(job.local_path)
            status = server.run(script, imports, job.resources.tmpdir, job.bench_record)
        if status is None:
            start_python(job, script, edit)
        elif status:
            raise subprocess.CalledProcessError(status, script)

    PythonScript.execute_script, PythonScript.get_preamble = fork, preamble


@contextlib.contextmanager
def _as_if_absent(modules: Iterable[str]) -> Iterator[None]:
    """Inside this block, importing one of these fails unless it has been imported already."""
    hidden: dict[str, Any] = dict.fromkeys(name for name in modules if name not in sys.modules)
    sys.modules.update(hidden)
    try:
        yield
    finally:
        for name in hidden:
            del sys.modules[name]


def _drop_default_rate_limit(scheduler: Any) -> None:
    """The limit is to spare a cluster, and no option switches it off.

    Under it each finished job adds a round of scheduling to every later second, until a study of
    many sites keeps a core busy with nothing else.
    """
    limit = scheduler.job_rate_limiter
    if limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
        scheduler.job_rate_limiter = None


@cache
def imports_of(script: str) -> list[str]:
    """A script's import statements, each on one line."""
    body = ast.parse(Path(script).read_bytes()).body
    return [ast.unparse(node) for node in body if isinstance(node, ast.Import | ast.ImportFrom)]


def _imports_to_come(dag: Any) -> Iterator[str]:
    for level in dag.toposorted():
        for job in filter(dag.needrun, level):
            if job.rule.script:
                yield from imports_of(str(job.rule.basedir.join(job.rule.script)))
            # Scripts load a generator by its name.
            if generator := GENERATORS.get(job.wildcards.get("model")):
                yield f"import {generator}"
