"""The generators of hourly wind years.

Each is a module or package with three functions:

- `calibrate_site(history, settings)` fits one site or series, which is all that its history holds,
  and returns a Bundle. It runs in a job of its own, so most of the work belongs here.
- `couple(fits, settings)` joins those Bundles, the sites' first, into the study's parameters. It
  may empty them as it goes, to save memory.
- `generate(parameters, block)` returns float32 `(block.size, profile, 8760)`.

Its settings are the field of the same name in `config.generation.Generation`. It may name, in
`DIAGNOSTICS`, arrays that only describe the fit or that have history's gaps; all others must be
finite.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windyears.models.checked import CheckedGenerator

GENERATORS = {"gev_ar": "windyears.models.gev_ar", "analog": "windyears.models.analog"}


def generator(name: str) -> "CheckedGenerator":
    # Imported here so that reading GENERATORS needs no NumPy.
    from windyears.models.checked import CheckedGenerator

    return CheckedGenerator(name, importlib.import_module(GENERATORS[name]))
