"""Joining sections into one HTML file that needs no network and runs no script."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

from windyears import __version__
from windyears.language import _, language_tag, plural
from windyears.report.names import key_line, model_names, plain
from windyears.report.section import FINDING, FOLD, Section, prose
from windyears.report.style import STYLE
from windyears.store.atomic import write_text

# Judgements of what a reader takes in: warnings, and the sections of a page with no overview.
_WARNINGS_IN_VIEW, _SECTIONS_IN_VIEW = 5, 3


@dataclass(frozen=True)
class Overview:
    """The top of a study's report: the HTML of its first screen, then sections of pictures."""

    answers: str
    pictures: Sequence[Section]


def write_page(
    path: str | Path,
    title: str,
    sections: Sequence[Section],
    overview: Overview | None = None,
    appendix: Sequence[Section] = (),
) -> None:
    """Write the answers, every warning once, the sections, and the folded appendix.

    Without an `overview`, the findings of the first sections are the answers.
    """
    pictures = list(overview.pictures) if overview else []
    every = [one for one in (*pictures, *sections, *appendix) if one.html or one.warnings]
    anchored = {f"section-{index}": one for index, one in enumerate(every, 1)}
    in_view = pictures if overview else every[:_SECTIONS_IN_VIEW]
    answers, body, folded, links = [overview.answers] if overview else [], [], [], []
    for anchor, one in anchored.items():
        name, parts = escape(plain(one.title)), one.html
        if one in appendix:
            summary = f"<summary><h2>{name}</h2></summary>"
            folded.append(f'<details id="{anchor}">{summary}{_with_folds(parts)}</details>')
            continue
        link = f'<a href="#{anchor}">{name}</a>'
        findings = [part for part in parts if part.startswith(FINDING)]
        rest = [part for part in parts if not part.startswith(FINDING)]
        if one in in_view:
            answers += [part.replace(FINDING, f"{FINDING}<b>{link}</b>: ") for part in findings]
            parts = rest
        elif rest and not any(part.startswith(FOLD) for part in rest):
            parts = [*findings, f"{FOLD}{escape(_('Figures and tables'))}</summary>", *rest]
        links.append(link)
        body.append(f'<section id="{anchor}"><h2>{name}</h2>\n{_with_folds(parts)}</section>')
    if folded:
        name = escape(_("Appendix: Damázio and Lisboa's paper, reproduced"))
        links.append(f'<a href="#appendix">{escape(_("Appendix"))}</a>')
        body.append(f'<section id="appendix"><h2>{name}</h2>\n{"".join(folded)}</section>')
    count, warnings = _warnings(anchored)
    navigation = f"<nav>{' '.join(links)}</nav>" if len(links) > 1 else ""
    content = "\n".join([*answers, warnings, navigation, *body])
    named = [key for key, name in model_names().items() if escape(_(name)) in content]
    if named and not overview:
        content = f'<p class="lead">{prose(key_line(named, model_names()))}</p>{content}'
    footer = _("Made by windyears {version}.", version=__version__)
    if language_tag() != "en":
        footer += " " + _("This translation is model-made. Where in doubt, the English holds.")
    write_text(
        path,
        f'<!doctype html>\n<html lang="{language_tag()}"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f"<title>{escape(title)}</title><style>{STYLE}</style></head>\n"
        f"<body><header><h1>{escape(title)}</h1>{count}</header>\n<main>{content}</main>\n"
        f"<footer>{escape(footer)}</footer></body></html>\n",
    )


def _with_folds(parts: Sequence[str]) -> str:
    """The parts, with each fold closed where the next begins."""
    html, end = [], ""
    for part in parts:
        if part.startswith(FOLD):
            html.append(f"{end}<details>")
            end = "</details>"
        html.append(part)
    return "\n".join(html) + end


def _warnings(anchored: dict[str, Section]) -> tuple[str, str]:
    """A link that counts the warnings, and their list. Many sites' sections can share one."""
    shared: dict[str, dict[str, str]] = {}
    for anchor, one in anchored.items():
        link = f'<a href="#{anchor}"><b>{escape(plain(one.title))}</b></a>'
        for text in one.warnings:
            shared.setdefault(text, {})[anchor] = link
    if not shared:
        return "", ""
    lines = [
        f'<p class="warning">{", ".join(links.values())}: {prose(text)}</p>'
        for text, links in shared.items()
    ]
    if (more := len(lines) - _WARNINGS_IN_VIEW) > 1:
        summary = _("{count:d} more warnings", count=more)
        lines.insert(_WARNINGS_IN_VIEW, f"{FOLD}{escape(summary)}</summary>")
    count = plural("{count:d} warning", "{count:d} warnings", len(shared))
    return (
        f'<a class="count" href="#warnings">{escape(count)}</a>',
        f'<aside id="warnings"><h2>{escape(_("Warnings"))}</h2>{_with_folds(lines)}</aside>',
    )
