"""Finding English on a page that should be Portuguese."""

import base64
import re
from functools import cache
from html import unescape

from catalogue import read_catalogue

from windyears.language import CATALOGUES, speaking
from windyears.report.section import prose

_WORD = re.compile(r"(?<![\w/.<-])[^\W\d_]{3,}(?![\w/>]|\.\w)")
# Settings, paths, and the quoted names of a user's columns.
_VERBATIM = re.compile(r"<style>.*?</style>|<style .*?</style>|<code>.*?</code>|`[^`]*`", re.DOTALL)
# Names that are the same in every language.
_PROPER = {"pypsa", "sarima", "alpha", "beta", "gamma"}


def shown_text(page):
    """What a reader meets in an HTML page: its text, alternative texts and figures' labels."""
    figures = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    labels = [
        label
        for one in figures
        for label in re.findall(r"<text[^>]*>([^<]*)<", base64.b64decode(one).decode())
    ]
    alternatives = re.findall(r' (?:alt|aria-label|title)="([^"]*)"', page)
    body = re.sub(r"<[^>]*>", "\n", _VERBATIM.sub(" ", page))
    return unescape("\n".join([body, *alternatives, *labels]))


def words(text):
    return {word.lower() for word in _WORD.findall(_VERBATIM.sub(" ", text))}


@cache
def _portuguese_words():
    entries = (one for one in read_catalogue(CATALOGUES["pt"]) if one.id)
    texts = (" ".join(one.string) if one.pluralizable else one.string for one in entries)
    return words(re.sub(r"\{[^{}]*\}", " ", "\n".join(texts)))


def english_left(page, names=()):
    """The words of a Portuguese page that are neither in any translation nor the user's `names`."""
    return words(shown_text(page)) - _portuguese_words() - _PROPER - words(" ".join(names))


def decimal_points(page):
    """Numbers written in the English way. A point before just three digits may part thousands."""
    number = r"(?<![\w.,/])(?:0\.\d+|\d+\.(?:\d{1,2}|\d{4,}))(?![\w/]|\.\d)"
    return re.findall(number, shown_text(page))


def assert_portuguese(page, names=()):
    assert not english_left(page, names), english_left(page, names)
    assert not decimal_points(page), decimal_points(page)


def assert_translated(draw, names=()):
    """`draw` gives a section or several: in Portuguese they hold no English."""
    with speaking("pt"):
        made = draw()
        sections = made if isinstance(made, list) else [made]
        parts = [
            part for one in sections for part in (one.title, *one.html, *map(prose, one.warnings))
        ]
    assert_portuguese("\n".join(parts), names)
