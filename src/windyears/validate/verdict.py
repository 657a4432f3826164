"""Which model to use, and where each falls short, in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from windyears.validate.comparison import LEAST_COVERAGE, LEAST_YEARS, MATCHES, UNKNOWN

Rows = Sequence[Mapping[str, Any]]
_KNOWN_LIMITS = {
    "gev_ar": "The paper's model is kept as published. It scales each day on its own, so the wind "
    "jumps at midnight, and it forgets within weeks: do not size storage or reserves on it. "
}


def recommendation(rows: Rows) -> str:
    judged = _judged_by_model(rows)
    if not judged:
        return (
            f"History has under {LEAST_YEARS} years with {LEAST_COVERAGE:.0%} of their hours, too "
            "few to judge a model by. Treat the scenarios as a rough guide."
        )
    matched = {
        model: sum(row["verdict"] == MATCHES for row in own) for model, own in judged.items()
    }
    best, *others = sorted(judged, key=lambda model: (-matched[model], _error(judged[model])))
    score = f"matches history on {matched[best]} of {len(judged[best])} wind statistics"
    topics = ", ".join(_faults_by_topic(judged[best]))
    misses = f" {best} falls short on {topics}." if topics else ""
    if others:
        rivals = " and ".join(f"{matched[model]} for {model}" for model in others)
        return f"Use {best}: it {score}, against {rivals}.{misses}"
    advice = (
        " Add `analog` to `generation.models` to compare." if best == "gev_ar" and topics else ""
    )
    return f"{best} {score}.{misses}{advice}"


def shortcomings(rows: Rows) -> dict[str, list[str]]:
    """For each model, a sentence, and under it the largest miss on each topic."""
    several_sites = len({row["site"] for row in rows}) > 1
    found = {}
    for model, own in _judged_by_model(rows).items():
        misses = [
            f"{topic.capitalize()}. {_describe(max(faults, key=_size), several_sites)}."
            for topic, faults in _faults_by_topic(own).items()
        ]
        outcome = "falls short most on:" if misses else "matches history on every statistic."
        found[f"{_KNOWN_LIMITS.get(model, '')}{model} {outcome}"] = misses
    return found


def _judged_by_model(rows: Rows) -> dict[str, list[Mapping[str, Any]]]:
    judged: dict[str, list[Mapping[str, Any]]] = {}
    for row in rows:
        if row["verdict"] != UNKNOWN:
            judged.setdefault(row["model"], []).append(row)
    return judged


def _faults_by_topic(rows: Rows) -> dict[str, list[Mapping[str, Any]]]:
    faults: dict[str, list[Mapping[str, Any]]] = {}
    for row in rows:
        if row["verdict"] != MATCHES:
            faults.setdefault(row["topic"], []).append(row)
    return faults


def _size(row: Mapping[str, Any]) -> float:
    total = row["scenarios"] + row["history"]
    return abs(row["scenarios"] - row["history"]) / total if total else 0.0


def _error(rows: Rows) -> float:
    return sum(map(_size, rows))


def _describe(row: Mapping[str, Any], name_site: bool) -> str:
    place = f" at {row['site']}" if name_site else ""
    unit = f" {row['unit']}" if row["unit"] in ("h", "m/s") else ""
    values = f"{row['scenarios']:.3g} against history's {row['history']:.3g}{unit}"
    return f"{row['statistic']}{place}: {values}"
