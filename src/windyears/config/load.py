"""Turning YAML into a checked study, or into one clear message."""

import difflib
import types
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from windyears.config.spelling import as_meant
from windyears.config.study import Study
from windyears.config.yaml_file import merged, parse_yaml, read_text
from windyears.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


class ReadStudy(NamedTuple):
    study: Study
    # How values with two readings were read.
    warnings: list[str]


def load_study(path: str | Path) -> Study:
    """Read and check a study file."""
    return read_study([path]).study


def read_study(
    files: Sequence[str | Path], overrides: Mapping[str, Any] | None = None
) -> ReadStudy:
    """The study of these files, each laid over those before it, and `overrides` over them all."""
    values: dict[str, Any] = {}
    warnings = []
    for file in files:
        text, encoding = read_text(file)
        values = merged(values, parse_yaml(text, file))
        if encoding == "cp1252":
            warnings.append(f"{file}: it is not UTF-8, and was read as Windows-1252.")
    values = as_meant(Study, merged(values, overrides or {}), warnings)
    return ReadStudy(check_settings(Study, values), warnings)


def changed_settings(study: Study, stored: Mapping[str, Any]) -> list[str]:
    """The keys at which `study` differs from the settings that a manifest has stored."""
    try:
        # Checked again, they get the defaults of any settings that have been added since.
        before = Study.model_validate(stored).model_dump()
    except ValidationError:
        return ["the study"]
    changed = list(_differences(before, study.model_dump()))
    # The order of the sites and of the series is that of the scenarios' axes.
    axes = {"sites": list(study.sites), "series": list(study.series)}
    return changed or [key for key, now in axes.items() if list(before[key]) != now]


def _differences(before: Mapping[str, Any], now: Mapping[str, Any]) -> Iterator[str]:
    for key in {**before, **now}:
        old, new = before.get(key), now.get(key)
        if isinstance(old, Mapping) and isinstance(new, Mapping):
            yield from (f"{key}.{inner}" for inner in _differences(old, new))
        elif old != new:
            yield key


def check_settings(model: type[Model], values: Mapping[str, Any]) -> Model:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        # A misspelt key also shows as a missing one; the misspelling is the news.
        fault = min(error.errors(), key=lambda one: one["type"] != "extra_forbidden")
        raise _explain(model, dict(fault)) from error


def models_in(annotation: Any) -> list[type[BaseModel]]:
    """The groups of settings that a field's type holds."""
    generic = isinstance(annotation, types.GenericAlias)
    if not generic and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in models_in(argument)]


def _explain(model: type[BaseModel], fault: dict[str, Any]) -> InputError:
    place = fault["loc"]
    key = ".".join(str(part) for part in place if part != "[key]") or "the study"
    if fault["type"] == "extra_forbidden":
        known = _known_keys(model, place[:-1])
        nearest = difflib.get_close_matches(str(place[-1]), known, n=1, cutoff=0)
        cure = f"The nearest known one is `{nearest[0]}`" if nearest else "Remove it"
        return InputError(key, "this is not a setting", cure)
    if fault["type"] == "missing":
        return InputError(key, "this setting is required", "Add it to the study")
    if place and place[-1] == "[key]":
        return InputError(key, "YAML read this name as something other than text", "Quote it")
    if fault["type"] == "value_error":
        cause, _, cure = str(fault["ctx"]["error"]).partition(". ")
        return InputError(key, cause, cure or "Correct it")
    given = "an empty value" if fault["input"] is None else f"{fault['input']!r:.60}"
    if fault["type"] in ("model_type", "dict_type"):
        return InputError(key, f"{given} is not allowed", "Indent `key: value` lines under it")
    return InputError(key, f"{given} is not allowed", fault["msg"].replace("Input", "It", 1))


def _known_keys(model: type[BaseModel], place: Sequence[str | int]) -> list[str]:
    parts = iter(place)
    for part in parts:
        field = model.model_fields.get(str(part))
        if field and (inner := models_in(field.annotation)):
            model = inner[0]
            if get_origin(field.annotation) is dict:
                # The user's own name follows, and a plan may well be called `storage`.
                next(parts)
    return list(model.model_fields)
