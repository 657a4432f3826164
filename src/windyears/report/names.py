"""Plain names for what settings and result files call by a key."""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from windyears.language import N_, _, translated
from windyears.validate.comparison import ALL_SITES

if TYPE_CHECKING:
    import pandas as pd

# Proper names, so that they fit any sentence.
MODEL_NAMES = {"analog": N_("Analog Weather"), "gev_ar": N_("Damázio-Lisboa")}
_NAMES = MODEL_NAMES | {"gev_ar_experimental": N_("Damázio-Lisboa on real days")}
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
# A whole word that is no part of a path, a setting or a longer name.
_KEY = re.compile(rf"(?<![\w/.`-])({'|'.join(_NAMES)})(?![\w/`-]|\.\w)")


def plain(text: str) -> str:
    """`text` with each model under its plain name."""
    return _KEY.sub(lambda key: _(_NAMES[key[0]]), text)


def key_line(models: Iterable[str]) -> str:
    """The sentence that ties these models' plain names to their keys."""
    pairs = ", ".join(f"{_(MODEL_NAMES[key])} = `{key}`" for key in models)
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
    return _(_CELLS[text]) if text in _CELLS else plain(text)
