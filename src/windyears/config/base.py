"""What all groups of settings share."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Settings(BaseModel):
    """A group of settings. A field's docstring is its entry in the reference page.

    A validator raises ValueError("cause. Cure"); the loader adds the key.
    """

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
    )

    def changed_keys(self) -> list[str]:
        """Those whose value is not the default."""
        fields = type(self).model_fields.items()
        return [
            name
            for name, field in fields
            if getattr(self, name) != field.get_default(call_default_factory=True)
        ]


def as_list(value: Any) -> Any:
    """One item may be given in place of a list of them."""
    return value if value is None or isinstance(value, list | tuple) else [value]


Paths = Annotated[
    list[str],
    Field(min_length=1),
    BeforeValidator(as_list, json_schema_input_type=str | list[str]),
]
Seed = Annotated[int, Field(ge=0, lt=10**18)]
