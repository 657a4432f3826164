"""The study of a user's own site, tried on its files before `windyears init` writes it."""

import argparse
import glob
import os
import re
from datetime import date
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from windyears.adjust.pair import FEWEST_DAYS, FEWEST_HOURS_A_DAY
from windyears.adjust.site import adjust_site
from windyears.cli import print_warnings
from windyears.cli.inspect import describe_wind
from windyears.cli.reading_flags import PLACE, SETTINGS, flag, given_settings, named_files
from windyears.cli.shown import print_facts
from windyears.config.load import check_settings
from windyears.config.paths import with_home
from windyears.config.study import Study
from windyears.errors import InputError
from windyears.flow.context import refuse_placeholders
from windyears.ingest.quality import clean_hourly
from windyears.ingest.site import SiteRecord
from windyears.models.analog.record import check_record, to_record
from windyears.readers.record import WindRecord
from windyears.store.series import WindSeries
from windyears.store.years import join_records

_RECORDS = ("reanalysis", "tower")
# Stands for the site's name until the study is written, so that messages can name flags instead.
_SITE = "SITE"
_KEY = re.compile(rf"`?sites\.{_SITE}(?:\.(reanalysis|tower))?(?:\.(\w+))?`?|`(l\w+itude)`")
# The length of a climate normal (WMO).
_DOWNLOADED_YEARS = 30
_FACTS = ("Format", "Speed", "Height", "Unit", "Clock", "Step", "Span", "Mean")
# What a reader may assume with a warning, and the settings that leave it nothing to assume.
_NEVER_GUESSED = {"column": {"column"}, "utc_offset": {"utc_offset", "time_zone"}}
_TEMPLATE = """\
# Paths start from this file's folder. Every key is in docs/settings.md.

utc_offset: {utc_offset} # the study's clock, in hours ahead of UTC: where days and quarters begin

{sites}
generation:
  models: [gev_ar, analog] # Damázio and Lisboa's model, and the one to plan with
  scenarios: 2000
  seed: 1
"""


def own_study(arguments: argparse.Namespace) -> str:
    """The text of the study. On the way, print how each file is read and what is in doubt."""
    name = arguments.folder.resolve().name if arguments.name is None else arguments.name
    if not name.strip() or not name.isprintable():
        raise InputError("--name", "the site needs a name that can be printed", "Give one")
    site, utc_offset = _site(arguments), _clock(arguments)
    try:
        records, hourly = _read(site, utc_offset, arguments)
        warnings = [
            f"{flag(record)}: {one}" for record in hourly for one in hourly[record].info["warnings"]
        ]
        for record, read in records.items():
            site |= {key: read.info[key] for key in PLACE if key in read.info and key not in site}
            if len(read.info.get("speed_columns", [])) == 1 and not read.other_heights:
                site[record].setdefault("column", read.info["column"])
        if arguments.reanalysis:
            warnings += _try_out(_checked(site, utc_offset), hourly)
        else:
            _plan_download(site, arguments.years, hourly.get("tower"))
            _checked(site, utc_offset)
    except InputError as error:
        raise InputError(*map(_as_flags, (error.where, error.cause, error.cure))) from error
    for record, read in records.items():
        facts = describe_wind(read, hourly[record])
        print(f"The {record}")
        print_facts({f"  {label}": facts[label] for label in _FACTS if label in facts})
    if not arguments.reanalysis:
        _announce_download(*site["reanalysis"]["years"])
    print(f"Days begin at midnight in UTC{utc_offset:+d}: the study's `utc_offset`.", flush=True)
    print_warnings(map(_as_flags, warnings))
    ordered = {key: site[key] for key in (*PLACE, "hub_height", *_RECORDS) if key in site}
    sites = yaml.safe_dump(
        {"sites": {name: ordered}}, sort_keys=False, allow_unicode=True, width=9999
    )
    return _TEMPLATE.format(utc_offset=utc_offset, sites=sites)


def _site(arguments: argparse.Namespace) -> dict[str, Any]:
    """The site's settings, as far as the flags give them."""
    values = {key: getattr(arguments, key) for key in (*PLACE, "hub_height")}
    site = {key: value for key, value in values.items() if value is not None}
    for record in _RECORDS:
        given = given_settings(arguments, f"{record}_")
        if patterns := getattr(arguments, record):
            paths = [_from_study(pattern, arguments.folder) for pattern in patterns]
            site[record] = {"path": paths[0] if len(paths) == 1 else paths, **given}
        elif given:
            cause = "there is no file for it"
            raise InputError(flag(f"{record}_{next(iter(given))}"), cause, f"Add --{record} FILE")
    if arguments.years or not arguments.reanalysis:
        last = date.today().year - 1
        years = arguments.years or [last - _DOWNLOADED_YEARS + 1, last]
        site.setdefault("reanalysis", {})["years"] = years
    return site


def _clock(arguments: argparse.Namespace) -> int:
    if arguments.utc_offset is not None:
        return arguments.utc_offset
    hours = arguments.tower_utc_offset or 0.0
    return int(hours) if hours.is_integer() and -12 <= hours <= 14 else 0


def _from_study(pattern: str, folder: Path) -> str:
    """A path or glob as the study has it: relative if it is in or beside the study's folder."""
    folder, given = folder.resolve(), with_home(pattern)
    for file in named_files([pattern]):
        refuse_placeholders(str(file.absolute()), pattern)
    place = given.parent.resolve() / given.name
    near = place.is_relative_to(folder.parent) and folder.parent != Path(folder.anchor)
    text = os.path.relpath(place, folder) if near else str(place)
    if not given.is_file():
        # Only what the user typed is a glob, not the folders that lead to it.
        wild = next(at for at, part in enumerate(given.parts) if glob.has_magic(part))
        base = Path(*given.parts[:wild]).resolve()
        lead = glob.escape(os.path.relpath(base, folder) if near else str(base))
        text = str(Path(lead, *given.parts[wild:]))
    if not text.isprintable():
        raise InputError(pattern, "a study cannot hold the characters of this path", "Rename it")
    return f"./{text}" if text.startswith("~") else text


def _checked(site: dict[str, Any], utc_offset: int) -> Study:
    try:
        return check_settings(Study, {"utc_offset": utc_offset, "sites": {_SITE: site}})
    except InputError as error:
        where = "--utc-offset" if error.where == "utc_offset" else error.where.rstrip(".01")
        raise InputError(where, error.cause, error.cure) from error


def _read(
    site: dict[str, Any], utc_offset: int, arguments: argparse.Namespace
) -> tuple[dict[str, WindRecord], dict[str, WindSeries]]:
    """Each record as its files hold it, and as the study will have it."""
    study, records, hourly = _checked(site, utc_offset), {}, {}
    own = study.sites[_SITE]
    for record in _RECORDS:
        if patterns := getattr(arguments, record):
            files, key = list(map(str, named_files(patterns))), f"sites.{_SITE}.{record}"
            place = own.latitude, own.longitude
            source = SiteRecord(files, getattr(own, record), key, *place, utc_offset, study.quality)
            records[record] = source.read()
            _refuse_guesses(records[record], key, site[record])
            hourly[record] = clean_hourly(records[record], study.quality, utc_offset, key)
    return records, hourly


def _refuse_guesses(record: WindRecord, key: str, given: dict[str, Any]) -> None:
    for setting, answers in _NEVER_GUESSED.items():
        asking = [one for one in record.info["warnings"] if f"`{key}.{setting}`" in one]
        if asking and not answers & given.keys():
            cause = "the file does not say for certain which clock it uses"
            cure = f"Give `{key}.utc_offset` its hours ahead of UTC, such as 0 or -3"
            if setting == "column":
                cause = "the file does not say for certain which column is the wind speed"
                cure = f"Name it with `{key}.column`; the likeliest is {record.info['column']!r}"
            raise InputError(key, cause, cure)


def _try_out(study: Study, hourly: dict[str, WindSeries]) -> list[str]:
    """Refuse records that do not overlap, or are too coarse or too short. Return the warnings."""
    height = study.sites[_SITE].hub_height
    adjusted, _ = adjust_site(
        _SITE, hourly["reanalysis"], hourly.get("tower"), height, study.adjustment
    )
    history = join_records({_SITE: adjusted}, study.utc_offset)
    try:
        doubts = check_record(to_record(history.speed[:, 0], history.years), _SITE)
    except InputError as error:
        cure = "Give more years, or leave it out to download ERA5"
        raise InputError("--reanalysis", error.cause, cure) from error
    return [one.removeprefix(f"{_SITE}: ") for one in (*adjusted.info["warnings"], *doubts)]


def _plan_download(site: dict[str, Any], years: list[int] | None, tower: WindSeries | None) -> None:
    if lacking := [flag(key) for key in PLACE if key not in site]:
        cause = "a site needs a long record, or a place to download ERA5 for"
        raise InputError("--reanalysis", cause, f"Give its files, or {' and '.join(lacking)}")
    start, end = site["reanalysis"]["years"]
    if start == end or end > date.today().year:
        cause = "the models need two years or more, and none can be in the future"
        raise InputError("--years", cause, "Give ten or more that have passed")
    if tower is None:
        return
    _, hours = np.unique(tower.times[np.isfinite(tower.speed)].astype("M8[D]"), return_counts=True)
    if (days := (hours >= FEWEST_HOURS_A_DAY).sum()) < FEWEST_DAYS:
        cause = f"it has {days} days of {FEWEST_HOURS_A_DAY} hours or more"
        raise InputError("--tower", cause, f"Give at least {FEWEST_DAYS}, or leave it out")
    first, last = (tower.times[[0, -1]].astype("datetime64[Y]").astype(int) + 1970).tolist()
    if not years:
        site["reanalysis"]["years"] = [min(start, first), max(end, min(last, date.today().year))]
    elif last < start or first > end:
        cause = f"they miss the tower's, {first} to {last}"
        raise InputError("--years", cause, "Give years that overlap them")


def _announce_download(first: int, last: int) -> None:
    print(f"The run will download ERA5 for {first}-{last}. That needs your key for the Climate")
    print("Data Store in ~/.cdsapirc: see docs/reanalysis.md.")
    if not find_spec("cdsapi"):
        print("It also needs the extra `windyears[cds]`, which is not installed.")


def _as_flags(text: str) -> str:
    def named(match: re.Match[str]) -> str:
        record, name = match[1], match[2] or match[3]
        if name in (*PLACE, "hub_height", "years"):
            return flag(name)
        if record and name in SETTINGS:
            return flag(f"{record}_{name}")
        if name in (None, "path"):
            return flag(record) if record else "the site"
        return f"the {record or 'site'}'s `{name}` in the study"

    return _KEY.sub(named, text)
