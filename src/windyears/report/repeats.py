"""Saying once a warning that many sites share."""

import re
from collections.abc import Collection, Iterable

from windyears.language import N_, message

# A judgement: more names than this are counted, so that a warning stays a few lines.
_MOST_NAMED = 20
_MERGED = {
    "sites": N_("At {count:d} sites ({names}): {text:t}"),
    "series": N_("For {count:d} series ({names}): {text:t}"),
    "both": N_("For {count:d} sites and series ({names}): {text:t}"),
    "reanalysis": N_("The reanalysis of {count:d} sites ({names}): {text:t}"),
    "tower": N_("The tower of {count:d} sites ({names}): {text:t}"),
}


def first_few(names: Collection[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(list(names)[:most]) + ", …" * (len(names) > most)


def once_each(
    warnings: Iterable[str], sites: Iterable[str], series: Collection[str] = ()
) -> list[str]:
    """Merge warnings that differ only in their site, and list the sites in front.

    Args:
        warnings: Sentences. That of a site starts `site: ` or `site, record: `.
        sites: The sites' names.
        series: The series' names. Their warnings are merged in the same way.
    """
    # Longest first, because one name may begin another.
    names = "|".join(map(re.escape, sorted([*sites, *series], key=len, reverse=True)))
    start = re.compile(rf"({names})(?:, (reanalysis|tower))?: (.*)", re.DOTALL)
    alike: dict[tuple[str | None, str], dict[str, str]] = {}
    for warning in warnings:
        match = start.fullmatch(warning)
        site, record, text = match.groups() if match else ("", None, warning)
        general = text.replace(f"sites.{site}.", "sites.<site>.")
        alike.setdefault((record, general), {})[site] = warning
    merged: list[str] = []
    for (record, text), by_site in alike.items():
        if len(by_site) == 1:
            merged += by_site.values()
            continue
        listed = first_few(by_site)
        kinds = {name in series for name in by_site}
        whose = record or ("both" if len(kinds) > 1 else "series" if any(kinds) else "sites")
        merged.append(message(_MERGED[whose], count=len(by_site), names=listed, text=text))
    return merged
