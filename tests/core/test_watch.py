"""What a run shows, from the lines that Snakemake's process would send."""

import io
import json
import re
import sys

import pytest
from helpers import ROOT
from snakemake.cli import parse_args

from windyears.cli.progress import STAGES
from windyears.cli.watch import Watcher
from windyears.errors import ERROR_PREFIX, WARNING_PREFIX
from windyears.flow.ending import each_once
from windyears.flow.launch import wants_own_output

NASTY = "[red]x[/nope] :smile: \x1b]0;title\x07"


class Terminal(io.StringIO):
    def isatty(self):
        return True


def event(kind, **facts):
    return f"\x1e{json.dumps({'kind': kind, **facts})}\n"


@pytest.fixture
def watch(tmp_path, monkeypatch):
    def shown(lines, status=0, stream=io.StringIO, keep_going=False):
        monkeypatch.setenv("TERM", "xterm")
        monkeypatch.setenv("COLUMNS", "80")
        monkeypatch.setattr(sys, "stderr", written := stream())
        watcher = Watcher(tmp_path, all_errors=False)
        for line in [event("start", keep_going=keep_going), *lines]:
            watcher.read(line)
        watcher.display.stop()
        watcher.finish(status)
        return written.getvalue()

    return shown


def test_a_pipe_gets_each_stage_once_and_no_escapes(watch, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    jobs = [
        event("jobs", rules=one) for one in (["portfolio"], ["calibrate", "ingest"], ["ingest"])
    ]
    text = watch([event("progress", done=0, total=4), *jobs])
    assert text.splitlines()[:-1] == ["Reading the records...", "Fitting the models..."]


@pytest.mark.parametrize("stream", [io.StringIO, Terminal])
def test_users_text_is_neither_markup_nor_an_escape(watch, stream):
    text = watch([f"{one}{NASTY}\n" for one in ("", WARNING_PREFIX, ERROR_PREFIX)], 1, stream)
    assert text.count("[red]x[/nope] :smile:") == 3
    assert "\x1b]" not in text and "\x07" not in text


def test_a_terminal_gets_the_bar_and_keeps_its_cursor(watch):
    lines = [event("progress", done=3, total=7), event("jobs", rules=["generate"])]
    text = watch(lines, stream=Terminal)
    assert re.search("Generating scenarios.*3/7", text)
    assert text.rindex("\x1b[?25h") > text.rindex("\x1b[?25l")


def test_a_failure_is_one_message_unless_the_run_keeps_going(watch):
    lines = [f"{ERROR_PREFIX}{name}\n" for name in "aab"]
    lines.append(event("exception", name="WorkflowError", text="At least one job failed"))
    assert watch(lines, 1) == f"{ERROR_PREFIX}a\n"
    assert watch(lines, 1, keep_going=True) == f"{ERROR_PREFIX}a\n{ERROR_PREFIX}b\n"
    assert "At least one job failed" in watch(lines[-1:], 1)
    # On a cluster, a job that failed may succeed when it is tried again.
    assert ERROR_PREFIX not in watch(lines, 0, keep_going=True)


def test_a_warning_is_said_once_but_for_every_site():
    told = [f"sites.{site}.tower: Set `sites.{site}.tower.unit`." for site in "abc"]
    merged = "The tower of 3 sites (a, b, c): Set `sites.<site>.tower.unit`."
    assert each_once([merged], told, "abc", []) == each_once([], told * 2, "abc", []) == [merged]
    told = ["sites.a.tower: Gaps.", "sites.b.tower: Gaps.", "No site's."]
    said = ["a, tower: Gaps.", "b, tower: Gaps.", "No site's."]
    assert each_once(said[:1], told, "ab", []) == said


def test_every_stage_is_begun_by_rules_that_exist():
    text = "".join(file.read_text() for file in (ROOT / "workflow/rules").glob("*.smk"))
    assert set().union(*STAGES.values()) <= set(re.findall(r"rule (\w+):", text))


def test_arguments_that_ask_for_snakemakes_output_get_it():
    def is_own(arguments):
        words = ["--snakefile", str(ROOT / "Snakefile"), *arguments.split()]
        return wants_own_output(parse_args(words)[1], words)

    own = ["-np", "--dryrun", "--dag", "-S", "--list-rules", "--lint", "--report", "--unlock", "-q"]
    assert [one for one in own if not is_own(one)] == []
    assert not any(map(is_own, ["", "export -k --forceall", "--rerun-incomplete"]))
