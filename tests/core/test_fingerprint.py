import ast

from helpers import ROOT

from windyears.flow.fingerprint import without_prose


def is_docstring(node):
    return isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str)


def meaning(node, has_docstrings):
    """A tree as nested lists, without positions; and without its docstrings, if it may have any."""
    if isinstance(node, ast.AST):
        return [type(node), *(meaning(getattr(node, one), has_docstrings) for one in node._fields)]
    if isinstance(node, list):
        kept = [one for one in node if not (has_docstrings and is_docstring(one))]
        return [meaning(one, has_docstrings) for one in kept]
    # Blank lines and trailing spaces go from inside long strings too.
    return node.split() if isinstance(node, str) and "\n" in node else node


def test_only_comments_and_docstrings_are_left_out_of_a_fingerprint():
    compared = 0
    for file in (ROOT / "src").rglob("*.py"):
        source = file.read_text(encoding="utf-8")
        tree = ast.parse(source)
        # A class or function that holds only its docstring is no longer Python without it.
        bodies = [one.body for one in tree.body if isinstance(one, ast.ClassDef | ast.FunctionDef)]
        bodies += [one.body for body in bodies for one in body if isinstance(one, ast.FunctionDef)]
        if not any(all(map(is_docstring, body)) for body in bodies):
            assert meaning(ast.parse(without_prose(source)), False) == meaning(tree, True), file
            compared += 1
    assert compared > 100


def test_a_hash_in_a_string_and_a_long_string_as_a_value_are_kept():
    source = 'x = f(\n    """kept""",  # gone\n    "#kept",\n)\n"""Gone."""\ny = """kept"""\n'
    assert without_prose(source) == 'x = f(\n    """kept""",\n    "#kept",\n)\ny = """kept"""'
