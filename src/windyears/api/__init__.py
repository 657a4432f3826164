"""The public Python API. These names keep working in later releases; all else may change."""

import importlib
from typing import TYPE_CHECKING, Any

from windyears.errors import InputError
from windyears.store.verification import verify
from windyears.store.years import iter_scenarios, pick_scenarios, read_history

if TYPE_CHECKING:
    from windyears.api.fitting import fit
    from windyears.api.results import open_results
    from windyears.export.pypsa_network import to_pypsa

__all__ = [
    "InputError",
    "fit",
    "iter_scenarios",
    "open_results",
    "pick_scenarios",
    "read_history",
    "to_pypsa",
    "verify",
]
# Imported when first used, because pandas, xarray and SciPy take seconds.
_LATE = {"fit": "api.fitting", "open_results": "api.results", "to_pypsa": "export.pypsa_network"}


def __getattr__(name: str) -> Any:
    if name not in _LATE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"windyears.{_LATE[name]}"), name)


def __dir__() -> list[str]:
    return __all__
