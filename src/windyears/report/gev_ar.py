"""The report's section on gev_ar's fit: Damázio and Lisboa's figures 4, 5, 9 and Quadros 1, 3."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from windyears.language import _
from windyears.models.gev_ar.tables import autoregression_table, share_distances, windiest_days
from windyears.report.figures import HISTORY_COLOUR, PALETTE, legend, panels, season_axis
from windyears.report.names import heading, in_words
from windyears.report.section import Section
from windyears.store.bundle import Bundle
from windyears.store.years import History
from windyears.year import month_names


def gev_ar_section(parameters: Bundle, history: History, drawn: Sequence[str]) -> Section:
    """Draw the fit to `history` of each site in `drawn`."""
    section = Section(_("The fit of gev_ar"))
    name = {"gev": "GEV", "weibull": "Weibull"}[parameters.info["distribution"]]
    section.text(
        _(
            "A day's mean speed is the seasonal mean times a {name} variable, and each hour "
            "takes a normally distributed share of the day. Both have an autoregression. The "
            "fitted values are in results/gev_ar/fit/. Figures and Quadros in brackets are "
            "Damázio and Lisboa's.",
            name=name,
        )
    )
    terms = autoregression_table(parameters)
    for site in drawn:
        index = history.sites.index(site)
        section.heading(site)
        means, shapes = parameters["fitted_mean"][index], parameters["shape"][index]
        bound = (
            _("No scenario's day passes the upper bound, which is drawn where it is within reach.")
            if np.isfinite(parameters["upper_bound"][index]).any()
            else _("This fit has no upper bound.")
        )
        section.figure(
            _daily_fit(parameters, history, index, name),
            _("The {name} of daily means (figures 4 and 5)", name=name),
            _(
                "The fitted coefficient of variation should follow the observed one; the K-S "
                "distance is the largest gap between the two distributions. {bound} The "
                "fitted means run from {least_mean:.3f} to {most_mean:.3f} (ideally 1), and "
                "the shapes from {least_shape:.2f} to {most_shape:.2f}.",
                bound=bound,
                least_mean=means.min(),
                most_mean=means.max(),
                least_shape=shapes.min(),
                most_shape=shapes.max(),
            ),
        )
        normal, gev = (
            share_distances(parameters, index, one)["mean"].mean() for one in ("normal", "gev")
        )
        section.figure(
            _hourly_fit(parameters, index),
            _("Normal against GEV for the hourly shares (figure 9)"),
            _(
                "Lower is a better fit. The mean K-S distance is {normal:.1%} for the Normal "
                "and {gev:.1%} for the GEV; the model uses the Normal either way, as Damázio "
                "and Lisboa do.",
                normal=normal,
                gev=gev,
            ),
        )
        titles = {
            "daily": _("The daily autoregression (Quadro 1)"),
            "hourly": _("The hourly autoregression (Quadro 3)"),
        }
        for scale, title in titles.items():
            own = terms[(terms.site == site) & (terms.series == scale)]
            section.table(
                in_words(own[["term", "value"]], "term").rename(columns=heading),
                title,
                _(
                    "The weight of each earlier score in the next. Of the orders that were "
                    "tried, this one has the lowest BIC."
                ),
                "results/gev_ar/fit/autoregression.csv",
            )
    return section


def _daily_fit(parameters: Bundle, history: History, site: int, name: str) -> Figure:
    figure, (spread, distance, bounds) = panels(1, 3)
    spread.plot(parameters["observed_cv"][site], color=HISTORY_COLOUR, label=_("Observed"))
    spread.plot(
        parameters["fitted_cv"][site], color=PALETTE[1], label=_("Fitted {name}", name=name)
    )
    spread.set_ylabel(_("Coefficient of variation"))
    distance.plot(100 * parameters["ks"][site], color=PALETTE[1])
    distance.set(ylabel=_("K-S distance (%)"), ylim=(0, None))
    highest = windiest_days(history.speed[:, site])
    bound, top = parameters["upper_bound"][site], 2.5 * np.nanmax(highest)
    bounds.plot(highest, color="#999999", linewidth=0.7, label=_("Windiest day on record"))
    bounds.plot(parameters["seasonal_mean"][site], color=PALETTE[0], label=_("Seasonal mean"))
    bounds.plot(np.where(bound < top, bound, np.nan), color=PALETTE[2], label=_("Upper bound"))
    bounds.set(ylabel=_("Daily mean (m/s)"), ylim=(0, None))
    for axes in figure.axes:
        season_axis(axes, 3)
    legend(figure)
    return figure


def _hourly_fit(parameters: Bundle, site: int) -> Figure:
    figure, (mean, worst) = panels(1, 2, height=1.8)
    for label in ("Normal", "GEV"):
        distances = 100 * share_distances(parameters, site, label.lower())
        mean.plot(month_names(), distances["mean"], "o-", markersize=3, label=label)
        worst.plot(month_names(), distances["worst"], "o-", markersize=3)
    for axes, title in ((mean, _("Mean over hours and kinds of day")), (worst, _("Worst"))):
        axes.set(title=title, ylabel=_("K-S distance (%)"), ylim=(0, None))
    legend(figure)
    return figure
