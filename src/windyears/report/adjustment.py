"""The report's section on the adjustment: Damázio and Lisboa's figures 1-3, and held-out scores."""

from collections.abc import Sequence

from windyears.adjust.tables import held_out_table, mean_error, summary_table
from windyears.report.figures import (
    HISTORY_COLOUR,
    PALETTE,
    hour_axis,
    legend,
    panels,
    season_axis,
)
from windyears.report.repeats import once_each
from windyears.report.section import Section
from windyears.store.bundle import Bundle

_STYLES = {"Tower": HISTORY_COLOUR, "Reanalysis": PALETTE[4], "Adjusted": PALETTE[0]}
_SUMMARY = {
    "site": "Site",
    "method": "Method",
    "height": "Height (m)",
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


def adjustment_section(sites: Sequence[Bundle], drawn: Sequence[str]) -> Section:
    """`sites` holds each site's evidence, and `drawn` names those that get figures."""
    section = Section("Adjustment to the tower")
    compared = [site for site in sites if "alpha" in site]
    for site in [one for one in compared if one.info["site"] in drawn][:1]:
        section.finding(_finding(site))
    warnings = [warning for site in sites for warning in site.info["warnings"]]
    for warning in once_each(warnings, [site.info["site"] for site in sites]):
        section.warning(warning)
    if any(site.info["method"] == "none" for site in sites):
        section.text(
            "Where the method is none, the history is the reanalysis as it is. A reanalysis is "
            "smoother within the day than measured wind, so real ramps will be larger."
        )
    for site in sites:
        if site.info["shear"]:
            section.text(f"{site.info['site']}: {site.info['shear']}")
    summary = summary_table(sites).dropna(axis=1, how="all").filter(_SUMMARY)
    section.table(
        summary.rename(columns=_SUMMARY),
        "Mean speeds, in m/s",
        "The long-term mean is the whole history's. Its standard errors come from the tower record "
        "being short (fit) and from the years being a sample (climate); neither covers the "
        "anemometer, the shear or a drift in the reanalysis."
        + " Tower, reanalysis and adjusted are means of the common hours."
        * bool(compared),
        "results/adjustment/summary.csv",
    )
    if len(held_out := held_out_table(sites)):
        section.table(
            held_out.rename(columns=_HELD_OUT),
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


def _finding(site: Bundle) -> str:
    info = site.info
    fit, climate = info["fit_error"], info["climate_error"]
    mean = f"{info['long_term_mean']:.2f}"
    unit = f"m/s at {info['height']:g} m" if info["height"] else "m/s"
    if climate is None:
        told = f"mean of {mean} {unit}, over too few years to be a long-term one"
    elif fit is None:
        told = f"long-term mean of {mean} {unit}"
    else:
        told = f"long-term mean of {mean} ± {mean_error(site):.2f} {unit} (standard error)"
    text = f"{info['site']} has a {told}."
    for score in held_out_table([site]).itertuples():
        if score.used:
            what = "the reanalysis" if score.method == "none" else "the adjustment"
            text += (
                f" On tower data kept out of the fit, {what} gives {score.mean:.0%} of "
                f"the measured mean and {score.mean_ramp:.0%} of the hourly ramps."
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
