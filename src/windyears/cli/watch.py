"""Following Snakemake's process line by line, and saying how it ended."""

import sys
from pathlib import Path
from typing import Any

from windyears.cli.progress import Display
from windyears.errors import ERROR_PREFIX, WARNING_PREFIX, InputError
from windyears.flow.ending import Ending, read_ending, where_results_are
from windyears.flow.events import receive


class Watcher:
    """Passes Snakemake's own output on, unless our logger announces that it has taken over.

    Args:
        folder: The one that holds `results/`.
        all_errors: Whether the run goes on after an error, so that the first is not the last word.
    """

    def __init__(self, folder: Path, all_errors: bool) -> None:
        self.folder, self.all_errors = folder, all_errors
        self.display, self.ending = Display(), Ending()
        self.is_quiet = self.has_jobs = self.is_interrupted = False
        self.warnings: list[str] = []
        self.errors: list[str] = []
        # Snakemake's account of a failure, for when no job gives its own.
        self.failed_rules: list[str] = []
        self.exceptions: list[str] = []

    def read(self, line: str) -> None:
        # After Ctrl-C, every Python process of the run would print where it was.
        if self.is_interrupted and not receive(line):
            return
        if line.startswith("LockException"):
            line = f"{self._locked()}\n"
        is_shown = self.all_errors or not self.errors
        if event := receive(line):
            self._on_event(event)
        elif line.startswith(ERROR_PREFIX):
            self.errors.append(line.rstrip())
            if is_shown and not self.is_quiet:
                sys.stderr.write(line)
        elif is_shown and not self.is_quiet:
            sys.stderr.write(line)
        elif line.startswith(WARNING_PREFIX):
            self.warnings.append(line.removeprefix(WARNING_PREFIX).rstrip())
        elif is_shown and line.strip():
            self.display.line(line.rstrip())

    def finish(self, status: int) -> None:
        """After a failure, its message is the last line."""
        show, ending = self.display, self.ending
        if status and self.is_interrupted:
            show.line("Interrupted. Finished jobs are kept: run the same command to go on.")
            return
        if not self.is_quiet:
            return
        if not status and not self.has_jobs:
            show.line("Nothing to be done: the results are up to date.")
        if warnings := ending.warnings(self.warnings):
            show.bullets("Warnings:", warnings, "bold yellow")
        if status:
            errors = list(dict.fromkeys(self.errors)) or [self._failure(status)]
            for error in errors if self.all_errors else errors[:1]:
                show.line(error, "red")
            return
        if ending.findings:
            show.bullets("Findings:", ending.findings, "bold")
        for line in where_results_are(self.folder):
            show.line(line)

    def _on_event(self, event: dict[str, Any]) -> None:
        match event["kind"]:
            case "start":
                self.is_quiet = True
                self.all_errors |= event["keep_going"]
                self.display.start()
            case "progress":
                self.has_jobs = True
                self.display.advance(event["done"], event["total"])
            case "jobs":
                self.display.begin(event["rules"])
            case "warning":
                self.warnings.append(f"Snakemake: {' '.join(event['text'].split())}")
            case "job_failed":
                self.failed_rules.append(event["rule"])
                if not (self.all_errors or self.is_interrupted):
                    self.display.describe("Stopping after an error")
            case "exception" if event["name"] == "LockException":
                self.errors.append(self._locked())
            case "exception":
                self.exceptions.append(" ".join(event["text"].split()))
            case "end":
                results = self.folder / "results"
                self.ending = read_ending(results, **event["made"])

    def _locked(self) -> str:
        cure = "Wait for it; if it was killed, run `windyears repair` on the study"
        return f"{ERROR_PREFIX}{InputError(self.folder, 'another run holds this folder', cure)}"

    def _failure(self, status: int) -> str:
        cure = "Run again with --verbose to see more"
        if self.failed_rules:
            cause = "this job failed without a message, as when it is killed for lack of memory"
            error = InputError(self.failed_rules[-1], cause, cure)
        elif self.exceptions:
            error = InputError("Snakemake", self.exceptions[0], cure)
        elif status < 0:
            cure = "Run `windyears repair` on the study"
            error = InputError("Snakemake", f"it was killed by signal {-status}", cure)
        else:
            error = InputError("Snakemake", "it stopped before the end", cure)
        return f"{ERROR_PREFIX}{error}"
