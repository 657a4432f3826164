"""What was asked of the reader, and what it has to tell."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from windyears.config.table import FrameOptions
from windyears.errors import InputError, one_line
from windyears.language import message

_MOST_WARNINGS = 20


class NothingToRead(InputError):
    """A file without records or without wind, which an archive may hold beside the right one."""


class WrongKind(NothingToRead):
    """A file known for what it is, which says more than its companions in an archive."""


@dataclass
class Reading:
    """One call of a reader, over all its files."""

    options: FrameOptions
    # The place of `options` in the study, such as `sites.paracuru.tower`.
    key: str
    assume_utc: bool
    # Whether numbers can reach the thousands, so that 1,234 has two readings. Wind cannot.
    thousands: bool
    # Whether the table may lack dates, and may not lose a row: see `plain`.
    plain: bool = False
    # Hours ahead of UTC for a file that states no clock, if it is then on the study's.
    study_offset: int | None = None
    # Whether 01/02 and 01/03 are sooner two months than two days.
    months_expected: bool = False
    lines_read: int = 0
    values_kept: int = 0
    counts: Counter[str] = field(default_factory=Counter)
    _warnings: dict[str, None] = field(default_factory=dict)

    def setting(self, name: str) -> str:
        return f"`{self.key}.{name}`"

    def count(self, what: str, number: int) -> None:
        if number:
            self.counts[what] += int(number)

    def warn(self, sentence: str) -> None:
        self._warnings[one_line(sentence)] = None

    @property
    def warnings(self) -> list[str]:
        found = list(self._warnings)
        if len(found) <= _MOST_WARNINGS:
            return found
        # The last ones concern the whole record, the earlier ones single files.
        half = _MOST_WARNINGS // 2
        return [
            *found[:half],
            message("{count} warnings are left out.", count=len(found) - 2 * half),
            *found[-half:],
        ]


def first_of(wheres: Sequence[str]) -> str:
    """What messages call a record that is joined from these files."""
    first, *others = wheres
    return message("{names} and {more:d} more", names=first, more=len(others)) if others else first


def distinct(texts: Iterable[str]) -> str:
    """What the files of one record say, such as their clocks, with each thing said once."""
    return "; ".join(dict.fromkeys(texts))


def listed(names: Iterable[str], most: int = 12) -> str:
    """Names from the user's file, quoted and cut to fit a message."""
    quoted = [repr(name[:60]) for name in names]
    shown, more = ", ".join(quoted[:most]), len(quoted) - most
    return message("{names} and {more:d} more", names=shown, more=more) if more > 0 else shown
