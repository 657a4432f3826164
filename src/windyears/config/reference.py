"""The reference page and the JSON schema, made from the settings models."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from windyears.config.load import models_in
from windyears.config.study import Study

_INTRODUCTION = """# Settings

Every key of a study file. `make reference` writes this page and `config/schema.json` from the
code. [Running a study](running.md) shows how they fit together.
"""
_BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
_TYPES = {"boolean": "true or false", "string": "text", "integer": "whole number", "object": "keys"}


def reference_files() -> dict[Path, str]:
    """Each generated file's text, by its path in the checkout."""
    schema = json.dumps(Study.model_json_schema(), indent=1, ensure_ascii=False)
    return {
        Path("docs/settings.md"): "\n".join([_INTRODUCTION, *_groups(Study, "", {})]),
        Path("config/schema.json"): schema + "\n",
    }


def write_reference() -> None:
    for path, text in reference_files().items():
        path.write_text(text, encoding="utf-8")


def _groups(model: type[BaseModel], place: str, shown: dict[str, str]) -> Iterator[str]:
    """`shown` holds where each row first stood, so that shared keys are listed once."""
    properties = model.model_json_schema()["properties"]
    rows: list[str] = []
    repeated: dict[str, list[str]] = {}
    for name, field in model.model_fields.items():
        if not models_in(field.annotation):
            row = _row(field.alias or name, field, properties[field.alias or name])
            if shown.setdefault(row, place) == place:
                rows.append(row)
            else:
                repeated.setdefault(shown[row], []).append(f"`{name}`")
    yield f"## `{place}`\n" if place else "## Top level\n"
    yield " ".join((model.__doc__ or "").split()) + "\n"
    if rows:
        yield "\n".join(["| Key | Takes | Default | Meaning |", "|---|---|---|---|", *rows, ""])
    for first, names in repeated.items():
        yield f"Also {', '.join(names)}, as in `{first}`.\n"
    for name, field in model.model_fields.items():
        for inner in models_in(field.annotation)[:1]:
            key = f"{place}.{name}".lstrip(".")
            yield from _groups(inner, key + ".NAME" * (get_origin(field.annotation) is dict), shown)


def _row(name: str, field: FieldInfo, schema: dict[str, Any]) -> str:
    default = "required"
    if not field.is_required():
        value = to_jsonable_python(field.get_default(call_default_factory=True))
        default = "" if value is None else f"`{json.dumps(value, ensure_ascii=False)}`"
    meaning = " ".join((field.description or "").split())
    cells = (f"`{name}`", _takes(schema), default, meaning)
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def _takes(schema: dict[str, Any]) -> str:
    if "anyOf" in schema:
        return " or ".join(_takes(one) for one in schema["anyOf"] if one.get("type") != "null")
    if "enum" in schema or "const" in schema:
        return ", ".join(f"`{value}`" for value in schema.get("enum") or [schema["const"]])
    if schema.get("type") == "array":
        items = schema.get("items")
        return "a list" if not items or "anyOf" in items else f"list of {_takes(items)}"
    kind = schema.get("format") or _TYPES.get(schema.get("type", ""), schema.get("type", "any"))
    bounds = [f"{sign} {schema[key]:.7g}" for key, sign in _BOUNDS.items() if key in schema]
    return " ".join([kind, ", ".join(bounds)]).strip()
