"""What every rule's script runs inside: its log, its messages and its provenance."""

import contextlib
import ctypes
import gc
import json
import os
import resource
import sys
import time
import traceback
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from windyears.errors import ERROR_PREFIX, WARNING_PREFIX, InputError, one_line
from windyears.language import keeping, speaking
from windyears.store.atomic import remove_partials
from windyears.store.bundle import Provenance

# In MB, by their numbers in glibc's malloc.h: M_MMAP_THRESHOLD, at the most that it allows, and
# M_TRIM_THRESHOLD.
_MALLOC_THRESHOLDS = {-3: 32, -1: 256}


@dataclass(frozen=True)
class Job:
    # The rule's `settings` param, as plain values.
    settings: dict[str, Any]
    terminal: int

    @property
    def provenance(self) -> Provenance:
        return Provenance(self.settings, _find_seed(self.settings))

    def warn(self, sentences: Iterable[str]) -> None:
        """Show warnings on the terminal and in the log."""
        for sentence in sentences:
            self._tell(WARNING_PREFIX + one_line(sentence))

    def _tell(self, line: str) -> None:
        encoded = f"{line}\n".encode()
        os.write(self.terminal, encoded)
        # The log may be on the disk that has just filled up.
        try:
            os.write(2, encoded)
        except OSError:
            return


@contextlib.contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    """Send a script's output to its log, and turn a failure into one line on the terminal."""
    log = snakemake.log[0]
    job = Job(json.loads(snakemake.params.get("settings", "{}")), os.dup(2))
    with Path(log).open("w") as file:
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    keep_freed_memory()
    for output in snakemake.output:
        remove_partials(output)
    names = [name for group in ("sites", "series") for name in snakemake.config.get(group) or ()]
    try:
        with speaking(snakemake.params.get("language", "en")), keeping(names):
            yield job
    except InputError as error:
        job._tell(f"{ERROR_PREFIX}{error}")
        sys.exit(1)
    except Exception as error:
        cause = f"{snakemake.rule} failed ({type(error).__name__}: {error})"
        job._tell(f"{ERROR_PREFIX}{InputError(log, cause, 'Please report this, with that log')}")
        traceback.print_exc()
        sys.exit(1)
    # Snakemake's benchmark only takes samples, and misses the end and the peak of a short job.
    print(f"CPU time: {time.process_time():.2f} s")
    print(f"Peak memory: {_peak_megabytes():.0f} MB of {snakemake.resources.mem_mb} requested")
    # The process ends here: spare it a last search of every imported object for garbage.
    gc.freeze()


def keep_freed_memory() -> None:
    """Have glibc use a freed array's memory again, in place of handing it back to the system.

    Otherwise each of NumPy's larger temporaries arrives as new pages, which the system must clear.
    """
    # Other C libraries have no `mallopt`.
    with contextlib.suppress(AttributeError, OSError):
        for parameter, megabytes in _MALLOC_THRESHOLDS.items():
            ctypes.CDLL(None).mallopt(parameter, megabytes * 2**20)


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():
        # Linux's `ru_maxrss` would count the parent that this process was forked from.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def _find_seed(settings: dict[str, Any]) -> int | None:
    groups = [settings, *(group for group in settings.values() if isinstance(group, dict))]
    return next((group["seed"] for group in groups if "seed" in group), None)
