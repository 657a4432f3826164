"""`windyears adherence`: CEPEL's tests on scenarios from any generator."""

import argparse
from pathlib import Path
from typing import Any, get_args

import yaml

from windyears.cli import print_warnings
from windyears.config.adherence import Adherence, FailOn
from windyears.config.load import Model, check_settings
from windyears.config.monthly import MonthlyTable
from windyears.config.paths import folder_name
from windyears.errors import InputError, one_line
from windyears.language import Language, _, keeping, message, speaking
from windyears.readers.monthly.history import read_monthly_history, select
from windyears.readers.monthly.outside_scenarios import find_generators, read_scenarios
from windyears.readers.monthly.request import MonthlyRequest
from windyears.readers.tables.reading import listed
from windyears.report.adherence import adherence_section
from windyears.report.adherence_verdict import drought_sentence, verdict_sentence
from windyears.report.monthly import MOST_DRAWN
from windyears.report.page import write_page
from windyears.store.monthly import MonthlySeries
from windyears.store.tables import write_table
from windyears.validate.adherence.comparison import write_overview
from windyears.validate.adherence.counts import count_rejections
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.suite import run_tests
from windyears.validate.adherence.verdict import AdherenceVerdict, failure

_SIDES = ("history", "scenarios")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("history", type=Path, metavar="HISTORY", help="a monthly or hourly table, or NetCDF")
    add(
        "scenarios",
        nargs="+",
        metavar="SCENARIOS",
        help="for each generator, [NAME=] and a file, a folder or a quoted glob",
    )
    add(
        "--output",
        "--out",
        "-o",
        type=Path,
        default=Path("adherence"),
        metavar="DIR",
        help="the folder to write to (default: adherence)",
    )
    add("--significance", metavar="LEVEL", help="reject below this p-value (default: 0.05)")
    add("--periods", metavar="N", help="first months also tested one by one (default: 60)")
    add("--min-coverage", metavar="SHARE", help="of a month's hours, for its mean (default: 0.8)")
    add("--fail-on", choices=get_args(FailOn), help="when to exit with status 1 (default: never)")
    add("--language", choices=get_args(Language), default="en", help="of the page (default: en)")
    add(
        "--consecutive-years",
        type=int,
        metavar="K",
        help="one-year scenarios follow one another in time, K at a time",
    )
    for side in _SIDES:
        for name in MonthlyTable.model_fields:
            add(f"--{side}.{name}", help=argparse.SUPPRESS)
    parser.epilog = (
        "To say how a file is read, give --history.KEY VALUE or --scenarios.KEY VALUE, such as "
        f"--history.columns '[A, B]'. The keys are {', '.join(MonthlyTable.model_fields)}."
    )


def run(arguments: argparse.Namespace) -> None:
    settings = _settings(Adherence, arguments, "")
    history, generators, warnings = _read(arguments, settings)
    print_warnings(warnings)
    tests = {name: run_tests(history, one, settings) for name, one in generators.items()}
    level = settings.significance
    verdicts = {
        name: AdherenceVerdict(rank_history(history, one, level), level)
        for name, one in generators.items()
    }
    read_as = [_describe(*one) for one in [("history", history), *generators.items()]]
    with speaking(arguments.language), keeping(history.names):
        title = _("Adherence to history")
        cure = _("If they do follow one another, say so with `--consecutive-years`.")
        section = adherence_section(tests, verdicts, level, history.names[:MOST_DRAWN], cure)
        shown = [_describe(*one) for one in [(_("history"), history), *generators.items()]]
        section.text(" ".join([_("The files were read as follows."), *shown]))
        for sentence in warnings:
            section.warning(sentence)
    folder, page = arguments.output, arguments.output / "report.html"
    try:
        for name, table in tests.items():
            write_table(folder / folder_name(name) / "adherence.csv", table)
            write_table(folder / folder_name(name) / "verdict.csv", verdicts[name].table)
        write_overview(folder / "rejections.csv", folder / "comparison.csv", tests, level)
        with speaking(arguments.language), keeping(history.names):
            write_page(page, title, [section])
    except OSError as error:
        cause = f"the results cannot be written ({error.strerror})"
        raise InputError(folder, cause, "Give another folder with --output") from error
    counts = count_rejections(tests, level)
    told = [verdict_sentence(name, verdict, counts) for name, verdict in verdicts.items()]
    told += filter(None, (drought_sentence(*one) for one in verdicts.items()))
    print(*map(one_line, [*read_as, *told, f"Wrote {page} and its tables."]), sep="\n", flush=True)
    if cause_of_failure := failure(tests, verdicts, settings):
        raise InputError("--fail-on", cause_of_failure, f"See {page}")


def _read(
    arguments: argparse.Namespace, settings: Adherence
) -> tuple[MonthlySeries, dict[str, MonthlySeries], list[str]]:
    """History and each generator's scenarios, over the series that all hold, and the warnings."""
    if arguments.consecutive_years is not None and arguments.consecutive_years < 1:
        raise InputError("--consecutive-years", "it is below 1", "Give the years in a series")
    warnings: list[str] = []

    def request(side: str, known: tuple[str, ...] = ()) -> MonthlyRequest:
        options = _settings(MonthlyTable, arguments, f"{side}.")
        return MonthlyRequest(options, f"--{side}", known, settings.min_coverage, warnings)

    found = find_generators(arguments.scenarios)
    history = read_monthly_history([arguments.history], request("history"))
    generators = {
        name: read_scenarios(
            files, request("scenarios", history.names), arguments.consecutive_years
        )
        for name, files in found.items()
    }
    names = [
        name for name in history.names if all(name in one.names for one in generators.values())
    ]
    if not names:
        raise InputError("SCENARIOS", "the generators share no series", "Test them one at a time")
    if absent := [name for name in history.names if name not in names]:
        warnings.append(
            message("Not tested, because scenarios lack them: {names:t}.", names=listed(absent))
        )
    generators = {name: select(one, names) for name, one in generators.items()}
    return select(history, names), generators, list(dict.fromkeys(warnings))


def _settings(model: type[Model], arguments: argparse.Namespace, prefix: str) -> Model:
    values: dict[str, Any] = {}
    for name in model.model_fields:
        if (text := getattr(arguments, prefix + name)) is not None:
            try:
                values[name] = (
                    yaml.load(text, yaml.BaseLoader) if text.startswith(("[", "{")) else text
                )
            except yaml.YAMLError as error:
                cure = "Write it like [A, B] or {column: value}"
                raise InputError(f"--{prefix}{name}", "this cannot be read", cure) from error
    try:
        return check_settings(model, values)
    except InputError as error:
        flag = prefix + error.where if prefix else error.where.replace("_", "-")
        raise InputError(f"--{flag}", error.cause, error.cure) from error


def _describe(name: str, monthly: MonthlySeries) -> str:
    span = {"series": len(monthly.names), "months": monthly.length, "start": monthly.start}
    if (count := len(monthly.values)) > 1:
        return _(
            "{name}: {count} scenarios of {series} series, {months} months from {start}.",
            name=name,
            count=count,
            **span,
        )
    return _("{name}: {series} series, {months} months from {start}.", name=name, **span)
