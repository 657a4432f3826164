"""The manual as a site: `make docs`.

The pages are plain Markdown that reads as well in the repository, so what only Sphinx needs is
added here as each page is read.
"""

import re

project = "windyears"
copyright = "The windyears contributors"
extensions = ["myst_parser"]
myst_heading_anchors = 4
# Keeps the two hyphens of a flag from becoming a dash.
smartquotes = False
html_theme = "furo"
html_title = "windyears"
html_copy_source = False

_SECTION = re.compile(r"^#{2,3} (.+)\n((?:(?!#).*\n)*)", re.MULTILINE)
_FIRST_CELL = re.compile(r"^\| \[(.+?)\]\((.+?)\.md\)", re.MULTILINE)


def navigation(index: str) -> str:
    """A part of the sidebar for each section of the index, with the pages of its table."""
    parts = []
    for caption, table in _SECTION.findall(index):
        pages = "".join(f"{title} <{page}>\n" for title, page in _FIRST_CELL.findall(table))
        parts.append(f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{pages}```\n")
    return "".join(parts)


def prepare(app, page: str, source: list[str]) -> None:
    # A file outside docs/ is copied into the site, and a missing one fails the build.
    outside = "../" * (page.count("/") + 1)
    source[0] = source[0].replace(f"]({outside}", f"](path:{outside}")
    if page == "index":
        source[0] += navigation(source[0])


def setup(app) -> None:
    app.connect("source-read", prepare)
