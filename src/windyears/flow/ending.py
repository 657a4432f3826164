"""What a run says last."""

import contextlib
import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from windyears.errors import ERROR_PREFIX, WARNING_PREFIX, one_line
from windyears.language import speaking, translated
from windyears.report.repeats import once_each

# The sections that say whether to trust the years, what they yield, and what a plan on them risks.
_MAIN_SECTIONS = ("system", "comparison", "power", "reduction", "adequacy")
# A judgement: with the warnings, about a screen.
_MOST_FINDINGS = 5


@dataclass(frozen=True)
class Ending:
    findings: list[str] = field(default_factory=list)
    report_warnings: list[str] = field(default_factory=list)
    job_warnings: list[str] = field(default_factory=list)
    sites: Sequence[str] = ()
    series: Sequence[str] = ()
    language: str = "en"

    def warnings(self, told: Iterable[str]) -> list[str]:
        """All of them once, with those that were `told` while the run went on."""
        with speaking(self.language):
            told = [*told, *self.job_warnings]
            return each_once(self.report_warnings, told, self.sites, self.series)


def read_ending(
    results: Path,
    sections: Sequence[str],
    logs: Sequence[str],
    sites: Sequence[str],
    series: Sequence[str],
    language: str,
) -> Ending:
    """What the jobs behind a target found, whether they ran now, earlier or on another machine.

    Args:
        sections, logs: The reports' sections and the jobs' logs, named from `results`.
        sites, series: The study's names.
        language: That of the sections.
    """
    firsts, warnings = {}, []
    for name in sections:
        # A damaged section is for `windyears verify` to find: the run itself has ended well.
        with contextlib.suppress(OSError, ValueError):
            section = json.loads((results / name).read_bytes())
            warnings += section.get("warnings", [])
            firsts[name] = section.get("findings", [])[:1]
    main = [name for name in firsts if Path(name).stem in _MAIN_SECTIONS]
    findings = dict.fromkeys(text for name in main or firsts for text in firsts[name])
    logged = _logged([results / log for log in logs], WARNING_PREFIX)
    told = [line.removeprefix(WARNING_PREFIX) for line in logged]
    return Ending(list(findings)[:_MOST_FINDINGS], warnings, told, sites, series, language)


def each_once(
    reported: Iterable[str], told: Iterable[str], sites: Sequence[str], series: Sequence[str]
) -> list[str]:
    """The reports' warnings, and then those that only a job has `told`.

    A job and a report put different labels before the same sentence, such as `sites.hill.tower: `
    and `hill, tower: `, and a report may have merged the sentences of several sites. Jobs speak
    English, and a report the current language.
    """
    reported = list(dict.fromkeys(map(one_line, reported)))
    sites, series = list(map(one_line, sites)), list(map(one_line, series))
    # Longest first, because one name may begin another.
    names = "|".join(map(re.escape, sorted([*sites, *series], key=len, reverse=True))) or "(?!)"
    label = re.compile(rf"(?:sites\.|series\.)?({names})(?:(?:\.|, )(\w+))?: (.*)")
    labelled = [(label.fullmatch(one), one) for one in reported]
    others = []
    for warning in dict.fromkeys(told):
        match = label.fullmatch(warning)
        name, record, text = match.groups() if match else (None, None, warning)
        said = (text, translated(text), translated(warning))
        endings = (*said, *(one.replace(f"sites.{name}.", "sites.<site>.") for one in said))
        about_it = (one for own, one in labelled if not own or name in (None, own[1]))
        if not any(one.endswith(endings) for one in about_it):
            others.append(f"{name}, {record}: {text}" if record else warning)
    return list(dict.fromkeys([*reported, *once_each(others, sites, series)]))


def where_results_are(folder: Path) -> list[str]:
    results = folder / "results"
    selections = sorted(results.glob("*/selection"))
    reports = [*sorted(results.glob("*/report.html")), *results.glob("report.html")]
    lines = [f"Selected scenarios: {path}" for path in selections]
    return lines + [f"Report: {path}" for path in reports] or [f"Results: {results}"]


def errors_in_logs(folder: Path, since: float) -> list[str]:
    """Our error lines from jobs that ran on other machines, away from the terminal."""
    logs = (folder / "results" / "logs").rglob("*.log")
    return _logged(sorted(log for log in logs if log.stat().st_mtime >= since), ERROR_PREFIX)


def _logged(logs: Iterable[Path], prefix: str) -> list[str]:
    texts = (log.read_text("utf-8", errors="replace") for log in logs if log.is_file())
    lines = (line.rstrip() for text in texts for line in text.splitlines())
    return list(dict.fromkeys(line for line in lines if line.startswith(prefix)))
