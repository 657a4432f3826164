"""Every site's wind farm, from its `power` settings; then the series and the demand."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from windyears.config.paths import only_file
from windyears.config.planning import DEFAULT_CAPACITY, CurveTable, DemandTable, Power
from windyears.language import N_, message
from windyears.power.calibrated import CalibratedFarm
from windyears.power.curve import STANDARD_DENSITY, TABLE_SPEEDS, farm_curve
from windyears.power.portfolio import Portfolio
from windyears.readers.turbines import turbine_curve
from windyears.store.power_series import PowerSeries


def build_portfolio(
    farms: Mapping[str, Mapping[str, Any]],
    default_turbine: str,
    calibrated: Mapping[str, CalibratedFarm] | None = None,
) -> tuple[Portfolio, list[str]]:
    """Each site's capacity and its curve from speed to capacity factor, as `farm_curve` gives it.

    Args:
        farms: By site, the fields of `config.planning.Power` and `capacity` in MW. With a `curve`,
            also `curve_files`, which its path matched, and `curve_key`, its place in the study.
        default_turbine: For a site with neither a `turbine` nor a `curve`.
        calibrated: The farms of the sites with a measured `output`, which overrules their curves.

    Returns:
        The portfolio, and warnings of what was assumed about the curves.
    """
    curves, notes, warnings, calibrated = [], [], [], calibrated or {}
    shared: dict[str, tuple[np.ndarray, str, float]] = {}
    for site, farm in farms.items():
        if site in calibrated:
            curves.append(calibrated[site].curve)
            notes.append(
                message(
                    "{capacity:g} MW, calibrated to its measured output", capacity=farm["capacity"]
                )
            )
            if unused := [f"`power.{key}`" for key in Power.model_fields if farm[key] is not None]:
                warnings.append(
                    message(
                        "{site}: its measured output sets the farm's curve and losses, so it "
                        "makes no use of {names}.",
                        site=site,
                        names=", ".join(unused),
                    )
                )
            continue
        # Many sites share one turbine, whose curve is then read and smoothed once.
        settings = repr({**farm, "capacity": None})
        if settings not in shared:
            shared[settings] = _turbine_farm(farm, default_turbine, warnings)
        curve, name, density = shared[settings]
        curves.append(curve)
        notes.append(
            message(
                "{capacity:g} MW of {name}, air at {density:g} kg/m³, smoothing "
                "{smoothing:g}, losses {losses:g} %",
                capacity=farm["capacity"],
                name=name,
                density=density,
                smoothing=farm["smoothing"] or 0,
                losses=100 * (farm["losses"] or 0),
            )
        )
    capacities = np.array([farm["capacity"] for farm in farms.values()], dtype=float)
    told = tuple(dict.fromkeys(warnings))
    table = np.array(curves, np.float32).reshape(len(farms), len(TABLE_SPEEDS))
    portfolio = Portfolio(tuple(farms), capacities, table, tuple(notes), told)
    return replace(portfolio, calibrated=calibrated), list(told)


def _turbine_farm(
    farm: Mapping[str, Any], default_turbine: str, warnings: list[str]
) -> tuple[np.ndarray, str, float]:
    """A farm's curve from its turbine's, with that turbine's name and the air's density."""
    if farm["curve"]:
        # Imported here because pandas would double the time of a job with named turbines.
        from windyears.readers.power_curve import read_power_curve

        key, options = farm["curve_key"], CurveTable.model_validate(farm["curve"])
        file = only_file(farm["curve_files"], key)
        read = read_power_curve(file, options, key, farm["air_density"])
        name, points, own_density = Path(file).name, (read.speeds, read.power), read.density
        warnings += read.warnings
    else:
        name, own_density = farm["turbine"] or default_turbine, STANDARD_DENSITY
        points = turbine_curve(name, warnings)
    density = farm["air_density"] or own_density
    # `farm_curve` corrects from the standard density, so it is given the same ratio to that.
    relative = density * (STANDARD_DENSITY / own_density)
    return farm_curve(*points, relative, farm["smoothing"] or 0, farm["losses"] or 0), name, density


def add_series(
    farms: Portfolio, records: Mapping[str, PowerSeries], planned: Mapping[str, float | None]
) -> Portfolio:
    """The sites' farms with the series beside them.

    Args:
        farms: From `build_portfolio`.
        records: Every series by name, in the study's order.
        planned: Each one's `capacity` setting in MW. Without it a fleet has the capacity of its
            record, or else a site's default, with a warning.
    """
    capacities, notes, warnings = [], [], []
    for name, record in records.items():
        if record.kind == "demand":
            continue
        capacities.append(planned[name] or record.capacity or DEFAULT_CAPACITY)
        if planned[name]:
            origin = N_("as planned")
        elif record.capacity:
            origin = N_("as in its record")
        else:
            origin = N_("by default")
            warnings.append(
                message(
                    "series.{name} has no `capacity`, so it counts as {default_capacity} MW "
                    "in net demand, the weighted years and the exports. Give the MW that you "
                    "plan.",
                    name=name,
                    default_capacity=DEFAULT_CAPACITY,
                )
            )
        notes.append(
            message(
                "{capacities:,g} MW of {kind:t}, {origin:t}",
                capacities=capacities[-1],
                kind=record.kind,
                origin=origin,
            )
        )
    return replace(
        farms,
        capacities=np.append(farms.capacities, capacities),
        notes=(*farms.notes, *notes),
        warnings=(*farms.warnings, *warnings),
        series=tuple(records),
        kinds=tuple(record.kind for record in records.values()),
    )


def add_demand(
    portfolio: Portfolio, files: Sequence[str], options: DemandTable, utc_offset: int
) -> Portfolio:
    """The portfolio with `reduction.demand`, read from the `files` that its path matched."""
    # Imported here for the same reason as the reader of curves.
    from windyears.readers.demand import read_demand

    key = "reduction.demand"
    demand, warnings = read_demand(only_file(files, key), options, key, utc_offset)
    return replace(portfolio, fixed_demand=demand, warnings=(*portfolio.warnings, *warnings))
