"""The report's section on energy, wind droughts and ramps."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels, plain_log
from windyears.report.section import Section
from windyears.select.attributes import Attributes
from windyears.select.nearest import Rows
from windyears.select.risk import energy_rows, return_periods, return_rows, samples
from windyears.stats.power import Portfolio

_PANELS = {
    "energy": ("Annual energy", "GWh"),
    "worst_week": ("Worst week", "Capacity factor"),
    "longest_lull": ("Longest lull", "Hours"),
    "largest_ramp": ("Largest ramp", "Share of capacity in 1 h"),
}


def power_section(
    models: Mapping[str, Attributes], portfolio: Portfolio, sites: Sequence[str], lull_below: float
) -> Section:
    """From each model's attributes by year."""
    section = Section("Energy, droughts and ramps")
    shown = list(dict.fromkeys([portfolio.name, *sites]))
    notes = dict(zip(portfolio.sites, portfolio.notes, strict=True))
    section.text(" ".join(f"{site}: {notes[site]}." for site in sites))
    energy = _side_by_side({model: energy_rows(one) for model, one in models.items()}, shown)
    told = [
        f"{row['source']} " + _exceedances(row)
        for row in energy
        if row["site"] == portfolio.name and row["source"] in models
    ]
    section.finding(f"Annual energy of {portfolio.name}, in GWh: {'; '.join(told)}.")
    section.table(
        [{_heading(key): value for key, value in row.items()} for row in energy],
        "Annual energy",
        "P90 is the energy that nine years in ten exceed. It covers the weather alone, not the "
        "uncertainty of the tower, the curve or the losses. The mean ramp is the change in an "
        "hour, as a share of capacity. A dash means too few years to tell.",
        "results/<model>/tables/annual_energy.csv",
    )
    section.figure(
        _returns(models),
        f"How often a year is this bad at {portfolio.name}",
        "Read across to the level that comes once in so many years. A lull is a run of hours "
        f"under {lull_below:.0%} of capacity. A line should pass through the dots, though the last "
        "few dots are uncertain; beyond them only the model speaks.",
    )
    levels = _side_by_side({model: return_rows(one) for model, one in models.items()}, shown)
    for row in levels:
        title, unit = _PANELS[row["attribute"]]
        row["attribute"] = f"{title} ({unit.lower()})"
    section.table(
        [{_heading(key): value for key, value in row.items()} for row in levels],
        "Return levels of droughts and ramps",
        "Each year is taken alone, so a drought across New Year counts as two.",
        "results/<model>/tables/return_levels.csv",
    )
    return section


def _exceedances(row: Mapping) -> str:
    known = [key for key in ("p50_gwh", "p90_gwh", "p99_gwh") if np.isfinite(row[key])]
    return ", ".join(f"{key[:3].upper()} {row[key]:,.1f}" for key in known)


def _heading(key: str) -> str:
    words = key.replace("_gwh", " (GWh)").replace("_", " ")
    return words[0].upper() + words[1:] if key.endswith("_gwh") else words


def _side_by_side(tables: Mapping[str, Rows], sites: Sequence[str]) -> Rows:
    """The rows of these sites: history once, then each model under its name."""
    rows = [row for row in next(iter(tables.values())) if row["source"] == "history"]
    for model, table in tables.items():
        rows += [row | {"source": model} for row in table if row["source"] == "generated"]
    rows = [row for row in rows if row["site"] in sites]
    return sorted(rows, key=lambda row: (sites.index(row["site"]), row.get("attribute", "")))


def _returns(models: Mapping[str, Attributes]) -> Figure:
    figure, all_axes = panels(1, len(_PANELS))
    for axes, (name, (title, unit)) in zip(all_axes, _PANELS.items(), strict=True):
        for model, yearly in models.items():
            values = samples(yearly, name, -1)
            count = len(values["generated"])
            ranks = np.unique(np.geomspace(1, count, 150).round().astype(int)) - 1
            line = return_periods(count)[ranks], values["generated"][ranks]
            axes.plot(*line, color=MODEL_COLOURS[model], label=model)
        dots = return_periods(len(values["history"])), values["history"]
        axes.plot(*dots, ".", color=HISTORY_COLOUR, label="history")
        axes.set(xscale="log", title=title, xlabel="Return period (years)", ylabel=unit)
        plain_log(axes.xaxis)
    legend(figure)
    return figure
