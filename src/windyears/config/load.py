"""Turning YAML into a checked study, or into one clear message."""

import difflib
import types
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

import yaml
from pydantic import BaseModel, ValidationError

from windyears.config.study import Study
from windyears.errors import InputError

Model = TypeVar("Model", bound=BaseModel)


def load_study(path: str | Path) -> Study:
    """Read and check a study file."""
    return check_settings(Study, read_yaml(path))


def read_yaml(path: str | Path) -> dict[str, Any]:
    try:
        values = yaml.load(Path(path).read_bytes(), _StrictLoader)
    except OSError as error:
        cause = f"the file cannot be opened ({error.strerror})"
        raise InputError(path, cause, "Check the path, or start with `windyears init`") from error
    except yaml.MarkedYAMLError as error:
        where = f"{path}, line {error.problem_mark.line + 1}" if error.problem_mark else path
        cure = "Mend it: indent with spaces, and quote text that holds : # * or \\"
        raise InputError(where, f"this is not valid YAML ({error.problem})", cure) from error
    except yaml.YAMLError as error:
        raise InputError(path, "this is not UTF-8 text", "Save it as UTF-8") from error
    except ValueError as error:
        raise InputError(path, f"a date is impossible ({error})", "Correct it") from error
    if not isinstance(values, dict):
        raise InputError(path, "it holds no settings", "Write `key: value` lines, such as `sites:`")
    return values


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


class _StrictLoader(yaml.SafeLoader):
    """Plain YAML keeps the last of two equal keys, which would drop a site without a word."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    where = f"{key.value} (line {key.start_mark.line + 1})"
                    raise InputError(where, "this key is given twice", "Keep one, or rename one")
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def _explain(model: type[BaseModel], fault: dict[str, Any]) -> InputError:
    place = fault["loc"]
    # Pydantic also names the branch of a union, such as `list[str]`, which is not a key.
    key = ".".join(str(part) for part in place if "[" not in str(part)) or "the study"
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
    for part in place:
        field = model.model_fields.get(str(part))
        if field and (inner := models_in(field.annotation)):
            model = inner[0]
    return list(model.model_fields)
