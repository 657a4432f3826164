"""A section of a report. Everything passed in is text: nothing is taken for markup."""

import base64
import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Self

from windyears.language import _, translated
from windyears.report.names import plain
from windyears.report.tables import table_html
from windyears.store.atomic import write_text
from windyears.store.bundle import FORMAT_VERSION, check_format_version
from windyears.store.tables import plain_columns

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

# How the items of `Section.html` that the page treats apart begin.
FOLD, FINDING = "<summary>", '<p class="finding">'
_MOST_ROWS = 120
_FOLD_ABOVE_ROWS = 30


@dataclass
class Section:
    title: str
    html: list[str] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def heading(self, text: str) -> None:
        self.html.append(f"<h3>{escape(plain(text))}</h3>")

    def text(self, text: str) -> None:
        self.html.append(f"<p>{prose(text)}</p>")

    def bullets(self, items: Sequence[str]) -> None:
        self.html.append("<ul>" + "".join(f"<li>{prose(item)}</li>" for item in items) + "</ul>")

    def finding(self, text: str) -> None:
        """A conclusion in plain words, which the terminal may repeat. Keep to one or two."""
        self.findings.append(text)
        self.html.append(f"{FINDING}{prose(text)}</p>")

    def warning(self, text: str) -> None:
        """Something to check. A stage's is translated. The page lists it once, near the top."""
        self.warnings.append(translated(text))

    def fold(self, summary: str) -> None:
        """Hide what follows, up to the next fold, until the reader clicks on `summary`."""
        self.html.append(f"{FOLD}{escape(plain(summary))}</summary>")

    def figure(self, figure: "Figure", title: str, how_to_read: str) -> None:
        """A page-wide figure. Its alternative text is made from its title, axes and legend."""
        from windyears.report.figures import describe

        picture = image(figure, f"{title.rstrip('.')}. {describe(figure)}")
        swipe = f' <span class="swipe">{escape(_("Swipe the figure to see all of it."))}</span>'
        self.html.append(
            f'<figure class="picture"><figcaption>{_caption(title, how_to_read)}{swipe}'
            f'</figcaption><div class="frame">{picture}</div></figure>'
        )

    def pair(self, pictures: Sequence[tuple["Figure", str]], title: str, how_to_read: str) -> None:
        """Half-page figures, each with its alternative text: side by side where there is room."""
        self.html.append(
            f'<figure class="picture"><figcaption>{_caption(title, how_to_read)}</figcaption>'
            f'<div class="pair">{"".join(image(*one) for one in pictures)}</div></figure>'
        )

    def table(self, table: "pd.DataFrame", title: str, how_to_read: str, csv: str = "") -> None:
        """A table without its index. `csv` is where the whole of it is; a long one is folded."""
        if table.empty:
            self.html.append(f"<p>{_caption(title, _('None.'))}</p>")
            return
        if len(table) > _MOST_ROWS:
            how_to_read += " " + _(
                "These are the first {shown} of {count} rows.", shown=_MOST_ROWS, count=len(table)
            )
        html = table_html(plain_columns(table[:_MOST_ROWS]))
        if len(table) > _FOLD_ABOVE_ROWS:
            html = f"<details><summary>{escape(_('Show the table'))}</summary>{html}</details>"
        where = " " + _("Also in {file}.", file=f"<code>{escape(csv)}</code>") if csv else ""
        caption = f"<figcaption>{_caption(title, how_to_read)}{where}</figcaption>"
        self.html.append(f"<figure>{caption}{html}</figure>")

    def save(self, path: str | Path) -> None:
        write_text(path, json.dumps({"format_version": FORMAT_VERSION, **asdict(self)}))

    @classmethod
    def load(cls, path: str | Path) -> Self:
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        check_format_version(path, stored.pop("format_version"))
        return cls(**stored)


def in_brief(sections: Sequence[Section]) -> Section:
    """For the terminal, from a page that one job makes: each section's first finding, joined."""
    findings = " ".join(one.findings[0] for one in sections if one.findings)
    warnings = [warning for one in sections for warning in one.warnings]
    return Section("", findings=[findings] if findings else [], warnings=warnings)


def prose(text: str) -> str:
    """Escaped text, with plain names, and a `setting.name` in backticks set as code."""
    text = plain(text)
    return re.sub(r"`((?:[\w .,:/*{}\[\]-]|&lt;site&gt;)+)`", r"<code>\1</code>", escape(text))


def image(figure: "Figure", alternative: str) -> str:
    """An `img` that holds the figure itself, and the text for a reader who cannot see it."""
    from windyears.report.figures import to_svg

    source = "data:image/svg+xml;base64," + base64.b64encode(to_svg(figure)).decode()
    return f'<img alt="{escape(plain(alternative))}" src="{source}">'


def _caption(title: str, how_to_read: str) -> str:
    return f"<b>{escape(plain(title.rstrip('.')))}.</b> {prose(how_to_read)}"
