"""The report's section on the adjustment: Damázio and Lisboa's figures 1-3, and held-out scores."""

from collections.abc import Sequence

import pandas as pd

from windyears.adjust.tables import held_out_table, mean_error, summary_table
from windyears.language import N_, _, about, translated
from windyears.report.figures import (
    HISTORY_COLOUR,
    PALETTE,
    hour_axis,
    legend,
    panels,
    season_axis,
)
from windyears.report.names import headed, key_line
from windyears.report.repeats import once_each
from windyears.report.section import Section
from windyears.store.bundle import Bundle

_STYLES = {N_("Tower"): HISTORY_COLOUR, N_("Reanalysis"): PALETTE[4], N_("Adjusted"): PALETTE[0]}
_METHODS = {
    "hourly": N_("Hour by hour"),
    "daily_moments": N_("Daily moments"),
    "downscaling": N_("Downscaling"),
    "none": N_("No adjustment"),
}
_SUMMARY = {
    "site": N_("Site"),
    "method": N_("Method"),
    "height": N_("Height (m)"),
    "common_days": N_("Common days"),
    "daily_correlation": N_("Daily correlation"),
    "tower_mean": N_("Tower"),
    "reanalysis_mean": N_("Reanalysis"),
    "adjusted_mean": N_("Adjusted"),
    "long_term_mean": N_("Long-term mean"),
    "fit_error": N_("Fit error"),
    "climate_error": N_("Climate error"),
}
_HELD_OUT = {
    "site": N_("Site"),
    "method": N_("Method"),
    "used": N_("Used"),
    "held_out_from": N_("Held out from"),
    "mean": N_("Mean"),
    "sd": N_("sd"),
    "mean_cube": N_("Mean cube"),
    "q3aia": "Q3AIA",
    "mean_ramp": N_("Mean ramp"),
    "midnight_ramp": N_("Midnight ramp"),
    "correlation": N_("Hourly correlation"),
}


def adjustment_section(sites: Sequence[Bundle], drawn: Sequence[str]) -> Section:
    """`sites` holds each site's evidence, and `drawn` names those that get figures."""
    section = Section(_("Adjustment to the tower"))
    names = [site.info["site"] for site in sites]
    compared = [site for site in sites if "alpha" in site]
    for site in [one for one in compared if one.info["site"] in drawn][:1]:
        section.finding(_finding(site))
    warnings = [warning for site in sites for warning in site.info["warnings"]]
    for warning in once_each(warnings, names):
        section.warning(warning)
    if any(site.info["method"] == "none" for site in sites):
        section.text(
            _(
                "With no adjustment, the history is the reanalysis as it is. A "
                "reanalysis is smoother within the day than measured wind, so real ramps will "
                "be larger."
            )
        )
    sheared = [about(one.info["site"], one.info["shear"]) for one in sites if one.info["shear"]]
    for sentence in once_each(sheared, names):
        section.text(translated(sentence))
    summary = summary_table(sites).dropna(axis=1, how="all").filter(_SUMMARY)
    held_out = held_out_table(sites)
    methods = {*summary["method"], *held_out["method"]}
    section.text(key_line([key for key in _METHODS if key in methods], _METHODS))
    section.table(
        headed(_with_method_names(summary), _SUMMARY),
        _("Mean speeds, in m/s"),
        _(
            "The long-term mean is of every hour of history, so it can differ from the mean of "
            "its whole years, by which the models are judged. Its standard errors come from the "
            "tower record being short (fit) and from the years being a sample (climate); "
            "neither covers the anemometer, the shear or a drift in the reanalysis."
        )
        + (
            " " + _("Tower, reanalysis and adjusted are means of the common hours.")
            if compared
            else ""
        ),
        "results/adjustment/summary.csv",
    )
    if len(held_out):
        section.table(
            headed(_with_method_names(held_out), _HELD_OUT),
            _("Each method on tower data that it has not seen"),
            _(
                "Fitted on the earlier common days and divided by the tower's value on the "
                "rest: 1 is perfect. Q3AIA is the upper quartile of a day's range over its "
                "mean. Restored variability is realistic but not timed, so it lowers the "
                "hourly correlation."
            ),
            "results/adjustment/held_out.csv",
        )
    for site in compared:
        if site.info["site"] in drawn:
            section.heading(_("{site}, {common_from} to {common_to}", **site.info))
            _draw_seasons(section, site)
            _draw_effect(section, site)
    return section


def _with_method_names(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(method=[_(_METHODS[key]) for key in table["method"]])


def _finding(site: Bundle) -> str:
    info = site.info
    fit, climate = info["fit_error"], info["climate_error"]
    name, mean = info["site"], info["long_term_mean"]
    unit = _("m/s at {height:g} m", height=info["height"]) if info["height"] else "m/s"
    if climate is None:
        text = _(
            "{name} has a mean of {mean:.2f} {unit}, over too few years to be a long-term one.",
            name=name,
            mean=mean,
            unit=unit,
        )
    elif fit is None:
        text = _(
            "{name} has a long-term mean of {mean:.2f} {unit}.", name=name, mean=mean, unit=unit
        )
    else:
        text = _(
            "{name} has a long-term mean of {mean:.2f} ± {error:.2f} {unit} (standard error).",
            name=name,
            mean=mean,
            error=mean_error(site),
            unit=unit,
        )
    for score in held_out_table([site]).itertuples():
        if score.used and score.method == "none":
            text += " " + _(
                "On tower data kept out of the fit, the reanalysis gives {mean:.0%} of the "
                "measured mean and {mean_ramp:.0%} of the hourly ramps.",
                mean=score.mean,
                mean_ramp=score.mean_ramp,
            )
        elif score.used:
            text += " " + _(
                "On tower data kept out of the fit, the adjustment gives {mean:.0%} of the "
                "measured mean and {mean_ramp:.0%} of the hourly ramps.",
                mean=score.mean,
                mean_ramp=score.mean_ramp,
            )
    return text


def _draw_seasons(section: Section, site: Bundle) -> None:
    figure, axes = panels(2, 2, height=1.8)
    for panel, name in zip(axes, ("smoothed_mean", "smoothed_cv"), strict=False):
        for (label, colour), curve in zip(_STYLES.items(), site[name], strict=True):
            panel.plot(curve, color=colour, label=_(label))
    axes[0].set(title=_("Mean of daily speeds, MV"), ylabel="m/s")
    axes[1].set(title=_("Coefficient of variation of daily speeds, CV"), ylabel=_("sd / mean"))
    axes[2].plot(site["alpha"], color=PALETTE[6])
    axes[2].set(title=_("Slope α of the daily moments"), ylabel=_("Ratio"))
    axes[3].plot(site["beta"], color=PALETTE[6])
    axes[3].set(title=_("Intercept β of the daily moments"), ylabel="m/s")
    for panel in axes:
        season_axis(panel)
    legend(figure)
    section.figure(
        figure,
        _("Through the year, over the common period"),
        _(
            "Above, the adjusted curve should follow the tower's. Below is the line, α × "
            "reanalysis + β, by which the method of daily moments gives daily means the "
            "tower's MV and CV: α above 1 says that the reanalysis varies too little. The "
            "values are in results/adjustment/curves.csv."
        ),
    )


def _draw_effect(section: Section, site: Bundle) -> None:
    figure, (boxes, cycle, ramps) = panels(1, 3)
    boxes.boxplot(
        site["daily_mean"].T,
        tick_labels=list(map(_, _STYLES)),
        widths=0.5,
        medianprops={"color": PALETTE[1]},
        flierprops={"markersize": 2},
    )
    boxes.set(title=_("Daily means"), ylabel="m/s")
    for panel, name in ((cycle, "daily_cycle"), (ramps, "ramp")):
        for (label, colour), curve in zip(_STYLES.items(), site[name], strict=True):
            panel.plot(curve, color=colour, label=_(label))
        hour_axis(panel)
    cycle.set(title=_("Mean daily cycle"), ylabel="m/s")
    ramps.set(title=_("Mean change from the hour before"), ylabel="m/s", ylim=(0, None))
    legend(figure)
    section.figure(
        figure,
        _("What the adjustment does, over the common period"),
        _(
            "The adjusted box and curves should match the tower's. Boxes hold the middle half "
            "of the days. A peak in the change at hour 0 is a seam between days."
        ),
    )
