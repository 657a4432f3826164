"""The account of a site's records: what was read, what was removed, and what looks wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windyears.ingest.doubts import doubt_offset
from windyears.ingest.findings import (
    Finding,
    judge_clock,
    judge_drift,
    judge_gaps,
    judge_jumps,
    judge_step,
    judge_unit,
)
from windyears.ingest.levels import check_ratio, check_step, check_step_between
from windyears.ingest.periods import periods_of
from windyears.ingest.quality_checks import Clock, Drift, check_clock, check_drift, hourly_changes
from windyears.language import N_, message
from windyears.stats.month_means import month_means
from windyears.store.series import WindSeries

_OF_RECORD = {
    "reanalysis": N_("{site}, reanalysis: {text:t}"),
    "tower": N_("{site}, tower: {text:t}"),
}
_FLAGGED = ["variable", "check", "start", "end", "values", "highest_speed", "note"]


@dataclass(frozen=True)
class SiteAccount:
    """It holds none of the hours, so those of many sites fit in memory.

    Attributes:
        tables: `records`, `counts`, `flagged`, `coverage` and `checks`, as docs/reanalysis.md
            describes them.
        warnings: What the checks of whole records found.
        read_warnings: Those of the readers and of quality control, which were told already.
        values, removed, stretches: How many values were read and removed, and in how many runs.
        clock, drift, changes: From `check_clock`, `check_drift` and `hourly_changes`.
        longitude: The site's, in degrees east, if the study or a file gives it.
    """

    site: str
    tables: dict[str, pd.DataFrame]
    warnings: list[str]
    read_warnings: list[str]
    values: int
    removed: int
    stretches: int
    clock: Clock | None
    drift: Drift | None
    changes: np.ndarray
    longitude: float | None


def account_for(site: str, records: Mapping[str, WindSeries], utc_offset: int) -> SiteAccount:
    """Tabulate and check one site's records.

    Args:
        records: `reanalysis` and perhaps `tower`, as `quality.clean_hourly` returns them.
        utc_offset: The hours that their clock is ahead of UTC.
    """
    reanalysis, tower = records["reanalysis"], records.get("tower")
    clock = check_clock(tower, reanalysis) if tower else None
    drift, changes = check_drift(reanalysis), hourly_changes(reanalysis, utc_offset)
    findings = [one for name, series in records.items() if (one := judge_gaps(name, series))]
    level, trend = judge_step(site, "reanalysis", check_step(reanalysis)), judge_drift(site, drift)
    if tower:
        # The long record's own step is not the tower's fault.
        between = None if level.suspect else check_step_between(tower, reanalysis)
        step = judge_step(site, "tower", check_step(tower), between)
        unit = judge_unit(site, check_ratio(tower, reanalysis))
        findings.append(judge_clock(site, clock, tower.info.get("shift_hours", 0)))
        findings += [_unless(step, unit), step]
    findings += [_unless(level, trend), level, judge_jumps(changes)]

    tables = _joined([_tables(site, name, series) for name, series in records.items()])
    checks = [(site, one.check, one.result, one.suspect) for one in findings]
    tables["checks"] = pd.DataFrame(checks, columns=["site", "check", "result", "suspect"])
    infos = {name: series.info for name, series in records.items()}
    longitudes = (info.get("site_longitude") for info in infos.values())
    return SiteAccount(
        site=site,
        tables=tables,
        warnings=[f"{site}: {one.warning}" for one in findings if one.warning],
        read_warnings=[
            message(_OF_RECORD[name], site=site, text=one)
            for name in infos
            for one in infos[name].get("warnings", [])
        ],
        values=sum(info["values"] for info in infos.values()),
        removed=sum(sum(info["removed"].values()) for info in infos.values()),
        stretches=sum(info["stretches"] for info in infos.values()),
        clock=clock,
        drift=drift,
        changes=changes,
        longitude=next((one for one in longitudes if one is not None), None),
    )


def _unless(cause: Finding, effect: Finding) -> Finding:
    """`effect`, without its warning if `cause` gives one that explains it."""
    return effect._replace(warning="") if cause.suspect else effect


def study_warnings(accounts: Sequence[SiteAccount], utc_offset: int) -> list[str]:
    """What the checks found: of the study's clock, which must suit one site, and of each site."""
    longitudes = [one.longitude for one in accounts if one.longitude is not None]
    clock = doubt_offset("utc_offset", utc_offset, longitudes)
    return [*clock, *(warning for one in accounts for warning in one.warnings)]


def study_tables(accounts: Sequence[SiteAccount]) -> dict[str, pd.DataFrame]:
    """Each table with the rows of all sites."""
    return _joined([one.tables for one in accounts])


def _joined(parts: Sequence[dict[str, pd.DataFrame]]) -> dict[str, pd.DataFrame]:
    return {name: pd.concat([one[name] for one in parts], ignore_index=True) for name in parts[0]}


def _tables(site: str, record: str, series: WindSeries) -> dict[str, pd.DataFrame]:
    info, held = series.info, np.isfinite(series.speed)
    times, speed = series.times[held], series.speed[held]
    # A value of a six-hourly record stands for six hours.
    worth = max(1.0, info["step_hours"])
    day = times.astype("datetime64[D]").astype(int)
    hours_by_day = np.bincount(day - day[0]) * worth
    span = (times[-1] - times[0]).astype(int) + worth
    summary = {
        "format": info.get("format", ""),
        "column": info.get("column", ""),
        "height_m": series.height and f"{series.height:g}",
        "step_minutes": f"{info['step_hours'] * 60:g}",
        "first": str(times[0])[:10],
        "last": str(times[-1])[:10],
        "mean_speed": float(speed.mean()),
        "coverage_percent": min(100.0, float(100 * len(times) * worth / span)),
        "whole_days": (hours_by_day >= 24).sum(),
        "partial_days": ((hours_by_day > 0) & (hours_by_day < 24)).sum(),
        "empty_days": (hours_by_day == 0).sum(),
        "clock": info.get("clock", ""),
        "unit": info.get("unit", ""),
    }
    counts = {
        N_("values read"): info["values"],
        **{what.replace("_", " "): count for what, count in info.get("counts", {}).items()},
        **{
            message("values removed: {check:t}", check=check): count
            for check, count in info["removed"].items()
        },
        N_("hours removed: too little of the hour measured"): info["hours_below_coverage"],
        N_("hours removed: too little of the day measured"): info["hours_in_thin_days"],
    }
    whose = {"site": site, "record": record}
    counted = [(site, record, what, count) for what, count in counts.items() if count]
    flagged = [whose | stretch for stretch in info["flagged"]]
    return {
        "records": pd.DataFrame([whose | summary]),
        "counts": pd.DataFrame(counted, columns=[*whose, "what", "count"]),
        "flagged": pd.DataFrame(flagged, columns=[*whose, *_FLAGGED]),
        "coverage": pd.DataFrame(whose | _by_month(times, speed, worth)),
    }


def _by_month(times: np.ndarray, speed: np.ndarray, worth: float) -> dict[str, Any]:
    months, month = periods_of(times, "M")
    edges = np.arange(months[0], months[-1] + 2)
    place = (months - months[0]).astype(int)[month]
    counts = np.bincount(place)
    # The first and last months count only from and to the record's own ends.
    hours = edges.astype("datetime64[h]").astype(int)
    lengths = np.diff(hours.clip(times[0].astype(int), times[-1].astype(int) + worth))
    return {
        "month": edges[:-1].astype(str),
        "hours": counts,
        "coverage_percent": np.minimum(100.0, 100 * counts * worth / lengths),
        "mean_speed": month_means(speed, month=place),
    }
