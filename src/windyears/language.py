"""The language of the reports, and how to mark a text for its gettext catalogue in `locale/`.

Mark a whole sentence, as a literal with named fields: never an f-string, nor glued fragments.

    _("{site} has a mean of {mean:.1f} m/s.", site=name, mean=7.25)   in report/
    plural("{count:,} year", "{count:,} years", count)                the same, by `count`
    N_("Hour of day")                     in a constant, for a later `_(CONSTANT)`
    number(7.25, ".1f")                   a number alone: 7.2 or 7,2
    message("{count:d} gaps", count=3)    in a stage: English whatever the language
    all_of(["a", "b"])                    a list: "a and b" or "a e b"
    translated(warning)                   in report/: a stage's `message` or `N_`

A field's format says what it holds. `{site}`, with none, is the user's text and is never changed.
`{mean:.1f}`, `{count:d}` and the like are numbers, and `{day:date}` is a day. `{kind:t}` is
itself a marked text in English, or several: sentences, or a list with commas.

Results hold English only, so they are the same in every language. A stored sentence carries its
own fields: `translated` finds the template that wrote it, and reads them back. So a message
survives a CSV cell or a NetCDF attribute, and one that no template wrote is shown as it is.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal, NamedTuple

Language = Literal["en", "pt"]
CATALOGUES = {"pt": Path(__file__).with_name("locale") / "pt_BR.po"}
# The catalogue's comment on the templates of `message` and `N_`.
STORED = "Stored in results."
_TAGS = {"en": "en", "pt": "pt-BR"}
_MARKED = "t"
_DATE = "date"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_NUMBER = re.compile(r" *[-+]?(\d+(,\d{3})*(\.\d+)?(e[-+]\d+)?|nan|inf)%?")
# Between the items of a list, or two sentences.
_JOINT = re.compile(r"[,;] |(?<=[.?]) ")
# A judgement: a message that another follows has no more joints than this. Lists stay quick.
_MOST_PIECES = 12
_SWAP_MARKS = str.maketrans(".,", ",.")
_current: ContextVar[str] = ContextVar("language", default="en")
_kept: ContextVar[frozenset[str]] = ContextVar("kept names", default=frozenset())


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Write reports in `language` inside this block. Every job runs in one."""
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def keeping(names: Iterable[object]) -> Iterator[None]:
    """Inside this block these are the user's names too, which a report must show as they are."""
    token = _kept.set(_kept.get().union(map(str, names)))
    try:
        yield
    finally:
        _kept.reset(token)


def kept_names() -> frozenset[str]:
    return _kept.get()


def language_tag() -> str:
    """The current language as HTML's `lang` names it."""
    return _TAGS[_current.get()]


def _(template: str, /, **fields: Any) -> str:
    """`template` in the current language, with its fields filled."""
    if _current.get() == "en":
        return message(template, **fields)
    return _Local().format(_catalogue(_current.get()).texts.get(template, template), **fields)


def plural(one: str, many: str, count: int, /, **fields: Any) -> str:
    """`_` of one of two templates, which may use the field `count`."""
    return _(one if count == 1 else many, count=count, **fields)


def N_(text: str) -> str:
    """Mark `text`, and leave it as it is."""
    return text


def message(template: str, /, **fields: Any) -> str:
    """`template` in English with its fields filled, for `translated` to read later."""
    return _English().format(template, **fields)


def about(name: str, text: str) -> str:
    """A marked `text` after the user's `name` for what it concerns."""
    return message("{name}: {text:t}", name=name, text=text)


def translated(text: str) -> str:
    """A stage's English in the current language. Never pass it a user's text."""
    return text if _current.get() == "en" else _read(text, _current.get()).text


def number(value: float, spec: str = "g") -> str:
    """`format(value, spec)` with the current language's marks: 1,234.5 or 1.234,5."""
    return with_local_marks(format(value, spec))


def numbers(values: Iterable[float], spec: str = "g") -> str:
    """A list of numbers. Semicolons part those that have decimal commas."""
    return (", " if _current.get() == "en" else "; ").join(number(one, spec) for one in values)


def all_of(items: Sequence[str]) -> str:
    """Items that are in the current language already, as "a, b and c"."""
    most, last = ", ".join(items[:-1]), "".join(items[-1:])
    return _("{most} and {last}", most=most, last=last) if most else last


def any_of(items: Sequence[str]) -> str:
    """The same, as "a, b or c"."""
    most, last = ", ".join(items[:-1]), "".join(items[-1:])
    return _("{most} or {last}", most=most, last=last) if most else last


def with_local_marks(digits: str) -> str:
    """A number that is already written in the English way, with the current language's marks."""
    return digits if _current.get() == "en" else digits.translate(_SWAP_MARKS)


class _English(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        return format(value, "" if format_spec in (_MARKED, _DATE) else format_spec)


class _Local(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == _MARKED:
            return translated(value)
        return number(value, format_spec) if format_spec not in ("", _DATE) else str(value)


# Of each field of a template: the text before it, its name and its format. The last may have none.
_Parts = tuple[tuple[str, str | None, str | None], ...]


class _Reading(NamedTuple):
    # How many characters of the English are a template's own, and the translation.
    known: int
    text: str


@dataclass(frozen=True)
class _Catalogue:
    texts: Mapping[str, str]
    # Of each stored template: its longest stretch without a field, its English and its translation.
    stored: list[tuple[str, _Parts, _Parts]]


@cache
def _catalogue(language: str) -> _Catalogue:
    """Read from the `.po` file itself, so that nothing has to be compiled."""
    from babel.messages.pofile import read_po

    with CATALOGUES[language].open("rb") as file:
        entries = [one for one in read_po(file) if one.id and not one.fuzzy]
    texts, stored = {}, []
    for entry in entries:
        forms: Any = (
            (entry.id, entry.string) if entry.pluralizable else ([entry.id], [entry.string])
        )
        for english, local in zip(*forms, strict=True):
            texts[english] = local or english
            if STORED in entry.auto_comments and "{" in english:
                longest = max((part[0] for part in _parts(english)), key=len)
                stored.append((longest, _parts(english), _parts(texts[english])))
    return _Catalogue(texts, stored)


def _parts(template: str) -> _Parts:
    return tuple(part[:3] for part in Formatter().parse(template))


@cache
def _read(text: str, language: str) -> _Reading:
    """`text` as one message or as several in a row, whichever explains more of it."""
    whole, words = _read_one(text, language), _catalogue(language).texts
    joints = ["", *_JOINT.findall(text), ""]
    pieces = _JOINT.split(text)
    # The best reading of the first so many pieces.
    upto = {0: _Reading(0, "")}
    for start in range(len(pieces)):
        if start not in upto:
            continue
        item = ""
        for end in range(start + 1, len(pieces) + 1):
            item += (joints[end - 1] if end > start + 1 else "") + pieces[end - 1]
            # Beside a comma in a user's text, a word of ours is chance.
            by_chance = whole.known and item in words and ", " in (joints[start], joints[end])
            if by_chance or (end - start > _MOST_PIECES and end < len(pieces)):
                continue
            before, own = upto[start], _read_one(item, language)
            if own.known and before.known + own.known > upto.get(end, upto[0]).known:
                upto[end] = _Reading(before.known + own.known, before.text + own.text + joints[end])
    return max(whole, upto.get(len(pieces), whole), key=lambda one: one.known)


@cache
def _read_one(text: str, language: str) -> _Reading:
    """`text` by the template that explains most of it."""
    catalogue = _catalogue(language)
    if text in catalogue.texts and "{" not in text:
        return _Reading(len(text), catalogue.texts[text])
    best = _Reading(0, text)
    for longest, english, local in catalogue.stored:
        if longest in text:
            for known, fields in _readings(text, english, language):
                if known > best.known:
                    best = _Reading(
                        known, "".join(one[0] + fields.get(one[1], "") for one in local)
                    )
    return best


def _readings(text: str, parts: _Parts, language: str) -> Iterator[tuple[int, dict[Any, str]]]:
    """Each way in which `parts` could have written `text`, with the fields translated."""
    if not parts:
        if not text:
            yield 0, {}
        return
    (before, name, spec), rest = parts[0], parts[1:]
    if not text.startswith(before):
        return
    text = text[len(before) :]
    after = re.escape(rest[0][0]) if rest else r"\Z"
    for end in (one.start() for one in re.finditer(f"(?={after})", text)) if name else [0]:
        field = text[:end]
        if spec and spec != _MARKED and not (_DAY if spec == _DATE else _NUMBER).fullmatch(field):
            continue
        for known, fields in _readings(text[end:], rest, language):
            if spec == _MARKED:
                inner, shown = _read(field, language)
            else:
                inner, shown = 0, with_local_marks(field) if spec else field
            yield len(before) + inner + known, {name: shown, **fields}
