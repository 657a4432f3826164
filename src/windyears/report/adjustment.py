"""The report's section on the adjustment: Damázio and Lisboa's figures 1-3, and held-out scores."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from windyears.report.figures import (
    HISTORY_COLOUR,
    PALETTE,
    hour_axis,
    legend,
    panels,
    season_axis,
)
from windyears.report.section import Section
from windyears.store.bundle import Bundle
from windyears.store.tables import write_rows
from windyears.year import DAYS, day_name

_STYLES = {"Tower": HISTORY_COLOUR, "Reanalysis": PALETTE[4], "Adjusted": PALETTE[0]}
_SUMMARY = {
    "site": "Site",
    "method": "Method",
    "height": "Height (m)",
    "common_from": "Common from",
    "common_to": "to",
    "common_days": "Common days",
    "daily_correlation": "Daily correlation",
    "tower_mean": "Tower",
    "reanalysis_mean": "Reanalysis",
    "adjusted_mean": "Adjusted",
    "long_term_mean": "Long-term mean",
    "fit_error": "Fit error",
    "climate_error": "Climate error",
}
_HELD_OUT = {
    "site": "Site",
    "method": "Method",
    "used": "Used",
    "held_out_from": "Held out from",
    "mean": "Mean",
    "sd": "sd",
    "mean_cube": "Mean cube",
    "q3aia": "Q3AIA",
    "mean_ramp": "Mean ramp",
    "midnight_ramp": "Midnight ramp",
    "correlation": "Hourly correlation",
}
_CURVES = {
    f"{series}_{name}": (f"smoothed_{name}", index)
    for name in ("mean", "cv")
    for index, series in enumerate(("tower", "reanalysis", "adjusted"))
}


def write_tables(sites: Sequence[Bundle], summary: str, held_out: str, curves: str) -> None:
    write_rows(summary, [site.info for site in sites], list(_SUMMARY))
    write_rows(held_out, _held_out_rows(sites), list(_HELD_OUT))
    rows = (
        {"site": site.info["site"], "day": day_name(day)}
        | {column: site[name][index, day] for column, (name, index) in _CURVES.items()}
        | {name: site[name][day] for name in ("alpha", "beta")}
        for site in sites
        if "alpha" in site
        for day in range(DAYS)
    )
    write_rows(curves, rows, ["site", "day", *_CURVES, "alpha", "beta"])


def adjustment_section(sites: Sequence[Bundle], drawn: Sequence[str]) -> Section:
    section = Section("Adjustment to the tower")
    compared = [site for site in sites if "alpha" in site]
    for site in [one for one in compared if one.info["site"] in drawn][:1]:
        section.finding(_finding(site.info))
    for site in sites:
        for warning in site.info["warnings"]:
            section.warning(warning)
    if any(site.info["method"] == "none" for site in sites):
        section.text(
            "Where the method is none, the history is the reanalysis as it is. A reanalysis is "
            "smoother within the day than measured wind, so real ramps will be larger."
        )
    for site in sites:
        if site.info["shear"]:
            section.text(f"{site.info['site']}: {site.info['shear']}")
    columns = [key for key in _SUMMARY if any(one.info.get(key) is not None for one in sites)]
    columns = [key for key in columns if key not in ("common_from", "common_to")]
    section.table(
        [{_SUMMARY[key]: _number(site.info.get(key)) for key in columns} for site in sites],
        "Mean speeds, in m/s",
        "The long-term mean is the whole history's. Its standard errors come from the tower record "
        "being short (fit) and from the years being a sample (climate); neither covers the "
        "anemometer, the shear or a drift in the reanalysis."
        + " Tower, reanalysis and adjusted are means of the common hours."
        * bool(compared),
        "results/adjustment/summary.csv",
    )
    if rows := _held_out_rows(sites):
        section.table(
            [{label: row[key] for key, label in _HELD_OUT.items()} for row in rows],
            "Each method on tower data that it has not seen",
            "Fitted on the earlier common days and divided by the tower's value on the rest: 1 is "
            "perfect. Q3AIA is the upper quartile of a day's range over its mean. Restored "
            "variability is realistic but not timed, so it lowers the hourly correlation.",
            "results/adjustment/held_out.csv",
        )
    for site in compared:
        if site.info["site"] in drawn:
            section.heading("{site}, {common_from} to {common_to}".format_map(site.info))
            _draw_seasons(section, site)
            _draw_effect(section, site)
    return section


def _number(value: Any) -> Any:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return np.nan if value is None else value


def _held_out_rows(sites: Sequence[Bundle]) -> list[dict[str, Any]]:
    return [
        row | {"site": site.info["site"], "used": row["method"] == site.info["method"]}
        for site in sites
        for row in site.info.get("held_out", ())
    ]


def _finding(info: Mapping[str, Any]) -> str:
    fit, climate = info["fit_error"], info["climate_error"]
    mean = f"{info['long_term_mean']:.2f}"
    unit = f"m/s at {info['height']:g} m" if info["height"] else "m/s"
    if climate is None:
        told = f"mean of {mean} {unit}, over too few years to be a long-term one"
    elif fit is None:
        told = f"long-term mean of {mean} {unit}"
    else:
        told = f"long-term mean of {mean} ± {np.hypot(fit, climate):.2f} {unit} (standard error)"
    text = f"{info['site']} has a {told}."
    for row in info["held_out"]:
        if row["method"] == info["method"]:
            what = "the reanalysis" if row["method"] == "none" else "the adjustment"
            text += (
                f" On tower data kept out of the fit, {what} gives {row['mean']:.0%} of "
                f"the measured mean and {row['mean_ramp']:.0%} of the hourly ramps."
            )
    return text


def _draw_seasons(section: Section, site: Bundle) -> None:
    figure, axes = panels(2, 2, height=1.8)
    for panel, name in zip(axes, ("smoothed_mean", "smoothed_cv"), strict=False):
        for (label, colour), curve in zip(_STYLES.items(), site[name], strict=True):
            panel.plot(curve, color=colour, label=label)
    axes[0].set(title="Mean of daily speeds, MV", ylabel="m/s")
    axes[1].set(title="Coefficient of variation of daily speeds, CV", ylabel="sd / mean")
    axes[2].plot(site["alpha"], color=PALETTE[6])
    axes[2].set(title="Slope α of daily_moments", ylabel="Ratio")
    axes[3].plot(site["beta"], color=PALETTE[6])
    axes[3].set(title="Intercept β of daily_moments", ylabel="m/s")
    for panel in axes:
        season_axis(panel)
    legend(figure)
    section.figure(
        figure,
        "Through the year, over the common period",
        "Above, the adjusted curve should follow the tower's. Below is the line, α × reanalysis "
        "+ β, by which the method daily_moments gives daily means the tower's MV and CV: α above 1 "
        "says that the reanalysis varies too little. The values are in "
        "results/adjustment/curves.csv.",
    )


def _draw_effect(section: Section, site: Bundle) -> None:
    figure, (boxes, cycle, ramps) = panels(1, 3)
    boxes.boxplot(
        site["daily_mean"].T,
        tick_labels=list(_STYLES),
        widths=0.5,
        medianprops={"color": PALETTE[1]},
        flierprops={"markersize": 2},
    )
    boxes.set(title="Daily means", ylabel="m/s")
    for panel, name in ((cycle, "daily_cycle"), (ramps, "ramp")):
        for (label, colour), curve in zip(_STYLES.items(), site[name], strict=True):
            panel.plot(curve, color=colour, label=label)
        hour_axis(panel)
    cycle.set(title="Mean daily cycle", ylabel="m/s")
    ramps.set(title="Mean change from the hour before", ylabel="m/s", ylim=(0, None))
    legend(figure)
    section.figure(
        figure,
        "What the adjustment does, over the common period",
        "The adjusted box and curves should match the tower's. Boxes hold the middle half of the "
        "days. A peak in the change at hour 0 is a seam between days.",
    )
