"""Power curves by name, from the table that ships with windpowerlib."""

import csv
import difflib
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from windyears.errors import InputError
from windyears.language import message

# In m/s. All but one of windpowerlib's 67 curves go on to the first, and most to the second.
LOWEST_CUT_OUT, USUAL_CUT_OUT = 20, 25


def turbine_curve(name: str, warnings: list[str] | None = None) -> tuple[np.ndarray, np.ndarray]:
    """A turbine's curve, read without importing windpowerlib, which would take a second.

    A curve that ends below `LOWEST_CUT_OUT` was only measured so far. Its last power is held to
    `USUAL_CUT_OUT`, and a sentence that says so is added to `warnings`.

    Returns:
        (point,) rising speeds in m/s, and (point,) power in W.
    """
    package = find_spec("windpowerlib")
    if package is None or package.origin is None:
        raise InputError("power.turbine", "windpowerlib is missing", "Install windyears again")
    table = Path(package.origin).parent / "oedb" / "power_curves.csv"
    header, *rows = csv.reader(table.read_text(encoding="utf-8").splitlines())
    known = {row[0]: row[1:] for row in rows}
    if name not in known:
        nearest = ", ".join(difflib.get_close_matches(name.upper(), known, n=4, cutoff=0))
        cure = f"The nearest are {nearest}; or give your own `curve`"
        raise InputError("power.turbine", f"windpowerlib has no curve for {name!r}", cure)
    points = [pair for pair in zip(header[1:], known[name], strict=True) if pair[1]]
    speeds, power = np.array(points, dtype=float).T
    if speeds[-1] >= LOWEST_CUT_OUT:
        return speeds, power
    if warnings is not None:
        warnings.append(
            message(
                "windpowerlib's curve of {name} ends at {speeds:g} m/s, so its last power was "
                "held to a cut-out at {usual_cut_out} m/s. For another, give your own "
                "`power.curve`.",
                name=name,
                speeds=speeds[-1],
                usual_cut_out=USUAL_CUT_OUT,
            )
        )
    return np.append(speeds, USUAL_CUT_OUT), np.append(power, power[-1])
