"""Bring the gettext catalogues up to date with the marked texts: `make messages`."""

import ast

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po
from helpers import ROOT

from windyears.language import CATALOGUES, STORED

_SHOWN = {"_": None, "plural": (1, 2)}
_STORED = {"message": None, "N_": None}


def _calls(file, keywords, _comment_tags, options):
    """An extraction method. Before Python 3.12, Babel's own misses calls inside f-strings."""
    source = file.read()
    for node in ast.walk(ast.parse(source)) if b"language" in source else ():
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in keywords:
            assert not isinstance(node.args[0], ast.JoinedStr), f"{file.name}:{node.lineno}"
            texts = [one.value for one in node.args[:2] if isinstance(one, ast.Constant)]
            if texts:
                yield node.lineno, node.func.id, tuple(texts), []


def marked_texts():
    """Every marked text of the library and the scripts, as a catalogue without translations."""
    found = Catalog()
    for folder in (ROOT / "src" / "windyears", ROOT / "workflow" / "scripts"):
        for keywords, comments in ((_SHOWN, []), (_STORED, [STORED])):
            for file, _line, text, *_rest in extract_from_dir(
                folder, [("**.py", _calls)], keywords=keywords
            ):
                # Without lines, so that an edit of the code leaves the catalogue alone.
                found.add(text, locations=[(file, None)], auto_comments=comments)
    return found


def read_catalogue(path):
    with path.open("rb") as file:
        return read_po(file)


def update(path):
    """Add new texts, and drop those that are gone. An edited one is marked `fuzzy`."""
    catalogue = read_catalogue(path)
    catalogue.update(marked_texts(), update_creation_date=False)
    for entry in catalogue:
        # Babel takes "5 % of" for a placeholder; the tests check the real ones.
        entry.flags &= {"fuzzy"}
    with path.open("wb") as file:
        write_po(file, catalogue, 100, sort_by_file=True, ignore_obsolete=True)


if __name__ == "__main__":
    for one in CATALOGUES.values():
        update(one)
