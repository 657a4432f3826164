"""The report's section on farms that are calibrated to their measured output."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from windyears.language import N_, _
from windyears.report.figures import HISTORY_COLOUR, PALETTE, hour_axis, legend, panels, plain_log
from windyears.report.names import headed
from windyears.report.repeats import once_each
from windyears.report.section import Section
from windyears.store.bundle import Bundle

_STYLES = {
    "measured": (N_("Measured"), HISTORY_COLOUR),
    "calibrated": (N_("Calibrated"), PALETTE[0]),
    "quantile_map": (N_("Quantile map"), PALETTE[2]),
    "default_turbine": (N_("Default turbine"), PALETTE[4]),
}
_SUMMARY = {
    "site": N_("Site"),
    "fitted_from": N_("Fitted from"),
    "fitted_to": N_("To"),
    "fitted_days": N_("Days"),
    "daily_correlation": N_("Daily correlation with the wind"),
    "measured_mean": N_("Measured"),
    "long_term_mean": N_("Long-term"),
}
_HELD_OUT = {
    "site": N_("Site"),
    "method": N_("Method"),
    "held_out_from": N_("Held out from"),
    "mean": N_("Mean"),
    "sd": N_("sd"),
    "mean_ramp": N_("Mean ramp"),
    "ramp_p99": N_("Largest 1 % of ramps"),
    "ramp_6h": N_("6 h ramp"),
    "daily_sd": N_("sd of days"),
    "daily_cycle_error": N_("Daily cycle's error"),
    "correlation": N_("Hourly correlation"),
}


def output_section(sites: Sequence[Bundle], scores: pd.DataFrame, drawn: Sequence[str]) -> Section:
    """`sites` holds each farm's evidence, and `drawn` names the sites that get figures."""
    section = Section(_("Calibration to measured output"))
    shown = [site for site in sites if site.info["site"] in drawn]
    section.finding(_finding((shown or sites)[0]))
    warnings = [f"{site.info['site']}: {one}" for site in sites for one in site.info["warnings"]]
    for warning in once_each(warnings, [site.info["site"] for site in sites]):
        section.warning(warning)
    section.text(
        _(
            "At these sites, speed becomes power as the farm's own record shows, in history "
            "and in every scenario. Measured output includes curtailment, outages and all "
            "other losses, so the scenarios do too. Each farm's hourly history is in "
            "`results/output/<site>/hourly.csv`."
        )
    )
    section.table(
        headed(pd.DataFrame([site.info for site in sites])[list(_SUMMARY)], _SUMMARY),
        _("Mean capacity factors"),
        _(
            "Measured is the mean of the fitted days. Long-term is the calibrated farm's over "
            "the whole history of wind."
        ),
    )
    if len(scores):
        methods = {key: _(label) for key, (label, _colour) in _STYLES.items()}
        section.table(
            headed(scores[list(_HELD_OUT)].replace({"method": methods}), _HELD_OUT),
            _("Each method on output that it has not seen"),
            _(
                "Fitted on the earlier days and divided by the measured value on the rest: 1 "
                "is perfect. The daily cycle's error is a share of the mean, and 0 is "
                "perfect. The quantile map gives each speed the output of the same rank. "
                "Restored variability is realistic but not timed, so it lowers the hourly "
                "correlation."
            ),
            "results/output/held_out.csv",
        )
    for site in shown:
        _draw(section, site)
    return section


def _finding(site: Bundle) -> str:
    info = site.info
    text = _(
        "Calibrated to its measured output, {site} has a capacity factor of "
        "{long_term_mean:.1%} over {years_of_wind:.1f} years of wind.",
        site=info["site"],
        long_term_mean=info["long_term_mean"],
        years_of_wind=info["years_of_wind"],
    )
    if scores := {row["method"]: row for row in info["held_out"]}:
        ours, turbine = scores["calibrated"], scores["default_turbine"]
        text += " " + (
            _(
                "On output kept out of the fit, the calibration gives {mean:.0%} of the "
                "energy and {mean_ramp:.0%} of the hourly ramps; the default turbine gives "
                "{turbine_mean:.0%} and {turbine_ramp:.0%}.",
                mean=ours["mean"],
                mean_ramp=ours["mean_ramp"],
                turbine_mean=turbine["mean"],
                turbine_ramp=turbine["mean_ramp"],
            )
        )
    return text


def _draw(section: Section, site: Bundle) -> None:
    info, share = site.info, 100 * site["share"]
    if scores := info["held_out"]:
        title = _("{site}, held out from {held_out_from} to {held_out_to}", **info | scores[0])
    else:
        title = _("{site}, fitted from {fitted_from} to {fitted_to}", **info)
    figure, (cloud, duration, ramps, cycle) = panels(2, 2, height=1.9)
    cloud.plot(
        site["cloud_speed"], site["cloud_output"], ".", ms=1.5, color=PALETTE[6], rasterized=True
    )
    cloud.plot(site["speed"], site["curve"], color=PALETTE[0])
    weeks, (sample,) = panels(height=1.7)
    for row, source in enumerate(site["source"]):
        label, colour = _STYLES[source]
        style: dict[str, Any] = {"label": _(label), "color": colour}
        duration.plot(share, site["output"][row], **style)
        ramps.plot(share, site["ramp"][row], **style)
        cycle.plot(site["daily_cycle"][row], **style)
        if source in ("measured", "calibrated"):
            hours = site["sample"][row]
            sample.plot(np.arange(len(hours)) / 24, hours, linewidth=1, **style)
    factor, exceeded = _("Capacity factor"), _("% of hours above")
    cloud.set(title=_("Measured hours, and the mean curve"), xlabel="m/s", ylabel=factor)
    duration.set(title=_("Duration curve"), xlabel=exceeded, ylabel=factor)
    ramps.set(
        title=_("Change in an hour"), xlabel=exceeded, ylabel=_("Share of capacity"), xscale="log"
    )
    plain_log(ramps.xaxis)
    cycle.set(title=_("Mean daily cycle"), ylabel=factor)
    hour_axis(cycle)
    sample.set(xlabel=_("Days"), ylabel=factor, ylim=(0, 1))
    legend(figure)
    legend(weeks)
    section.heading(title)
    section.figure(
        figure,
        _("Output against the meter"),
        _(
            "The calibrated curves should follow the measured ones. The mean curve only "
            "describes the farm: calibrated hours scatter about it, as measured ones do."
        ),
    )
    section.figure(
        weeks,
        _("The first two weeks"),
        _(
            "The two should rise and fall with the same weather and be about as rough. Single "
            "hours are not meant to agree."
        ),
    )
