"""The generators of hourly wind years.

Each is a module or package with `calibrate(history, settings)`, which returns its parameters as
a Bundle, and `generate(parameters, block)`, which returns float32 `(block.size, site, 8760)`.
Its settings are the field of the same name in `config.generation.Generation`.
"""

import importlib
from types import ModuleType

GENERATORS = {"gev_ar": "windyears.models.gev_ar", "analog": "windyears.models.analog"}


def generator(name: str) -> ModuleType:
    return importlib.import_module(GENERATORS[name])
