"""Plain names for what settings and result files call by a key."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING

from windyears.language import N_, _, kept_names, translated
from windyears.validate.comparison import ALL_SITES

if TYPE_CHECKING:
    import pandas as pd

# Proper names, so that they fit any sentence.
MODEL_NAMES = {"analog": N_("Analog Weather"), "gev_ar": N_("Damázio-Lisboa")}
MONTHLY_NAMES = {"par": N_("PAR(p)"), "par_a": N_("PAR(p)-A")}
_SAMPLE_NAMES = {"gev_ar_experimental": N_("Damázio-Lisboa on real days")}
# Keys that stand alone in a table's cell.
_CELLS = {
    "all_scenarios": N_("All scenarios"),
    "history": N_("History"),
    "paper_days": N_("Damázio and Lisboa's days"),
    "random_days": N_("Random days"),
    "random_years": N_("Random years"),
    "typical_year": N_("Typical year"),
    "weighted_days": N_("Weighted days"),
    "weighted_years": N_("Weighted years"),
}
_UNITS = {"m": "m", "minutes": "minutes", "percent": "%"}
_models: ContextVar[Mapping[str, str]] = ContextVar("models", default=MODEL_NAMES)


@contextmanager
def naming(models: Mapping[str, str]) -> Iterator[None]:
    """Name other `models` inside this block. On most pages, `par` is Portuguese for a pair."""
    token = _models.set(models)
    try:
        yield
    finally:
        _models.reset(token)


def model_names() -> Mapping[str, str]:
    return _models.get()


def plain(text: str) -> str:
    """`text` with each model under its plain name, and the `kept_names` as they are.

    So a model keeps its key if that is also the whole name of a site.
    """
    names = {**model_names(), **_SAMPLE_NAMES}
    finder = _finder(tuple(names), kept_names())
    return finder.sub(lambda found: _(names[found[1]]) if found[1] else found[0], text)


@cache
def _finder(keys: tuple[str, ...], kept: frozenset[str]) -> re.Pattern[str]:
    """It matches a `kept` name that holds a key, and else a key as its group 1."""
    # A whole word that is no part of a path, a setting or a longer name.
    key = re.compile(rf"(?<![\w/.`-])({'|'.join(keys)})(?![\w/`-]|\.\w)")
    # Longest first, because one name may begin another.
    at_risk = sorted(filter(key.search, kept), key=len, reverse=True)
    return re.compile("|".join([*(rf"{re.escape(name)}(?!\w)" for name in at_risk), key.pattern]))


def key_line(keys: Iterable[str], names: Mapping[str, str] = MODEL_NAMES) -> str:
    """The sentence that ties these keys to their plain `names`."""
    pairs = ", ".join(f"{_(names[key])} = `{key}`" for key in keys)
    return _("Names in the settings and in `results/`: {pairs}.", pairs=pairs)


def heading(column: str) -> str:
    """A column's key as a heading, with its unit in brackets: `height_m` is "Height (m)"."""
    name, _bar, last = column.rpartition("_")
    words = f"{name} ({_UNITS[last]})" if name and last in _UNITS else column
    return translated(words.replace("_", " ").capitalize())


def in_words(table: "pd.DataFrame", *columns: str) -> "pd.DataFrame":
    """`table` with these columns translated. They hold a stage's words, and never the user's."""
    return table.assign(**{name: table[name].map(translated, "ignore") for name in columns})


def headed(table: "pd.DataFrame", headings: Mapping[str, str]) -> "pd.DataFrame":
    """`table` with its columns under their marked `headings`, translated."""
    return table.rename(columns={key: _(text) for key, text in headings.items()})


def site_name(site: str) -> str:
    """A site as the user named it, or all of them together."""
    return _(site) if site == ALL_SITES else site


def plain_cell(text: str) -> str:
    return _(_CELLS[text]) if text in _CELLS and text not in kept_names() else plain(text)
