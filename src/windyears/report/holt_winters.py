"""The page of the monthly forecast."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.config.forecast import HoltWinters
from windyears.forecast.monthly.outlook import METHODS, Outlook, joined_table
from windyears.forecast.monthly.reader import UNNAMED
from windyears.language import N_, _
from windyears.report.dates import date_axis
from windyears.report.figures import BAND_COLOUR, HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.section import Section

_MOST_DRAWN = 6
_MONTHS_DRAWN = 72
_FEW_ORIGINS = 12
_NAMES = dict(
    zip(METHODS, ("Holt-Winters", N_("climatology"), N_("seasonal naive"), "SARIMA"), strict=True)
)


def sections(made: list[Outlook], warnings: Sequence[str], settings: HoltWinters) -> list[Section]:
    if settings.path and not settings.column:
        made = [replace(one, name=_(one.name)) if one.name == UNNAMED else one for one in made]
    drawn = [_series_section(one, settings) for one in made[:_MOST_DRAWN]]
    return [_comparison_section(made, warnings, settings), *drawn]


def verdict(made: Sequence[Outlook]) -> str:
    """Whether Holt-Winters forecast best, in plain words."""
    compared = [one for one in made if one.best]
    beaten = [one for one in compared if one.best != "holt_winters"]
    if not compared:
        return _(
            "No past forecast could be tested, so nothing shows that Holt-Winters is the best."
        )
    if not beaten:
        if len(made) == 1:
            return _("Holt-Winters had the lowest error of the four methods for this series.")
        return _(
            "Holt-Winters had the lowest error of the four methods for {count} of {total} series.",
            count=len(compared),
            total=len(made),
        )
    details = []
    for one in beaten[:_MOST_DRAWN]:
        mae, best = one.forecast_errors, str(one.best)
        details.append(
            _(
                "{own:.3g} against {least:.3g} for {method:t} ({name})",
                own=mae["holt_winters"],
                least=mae[best],
                method=_NAMES[best],
                name=one.name,
            )
        )
    found = _("Holt-Winters is not the best forecast for this series.")
    if len(made) > 1:
        found = _(
            "Holt-Winters is not the best forecast for {count} of {total} series.",
            count=len(beaten),
            total=len(made),
        )
    return found + " " + _("Its mean absolute error is {errors}.", errors="; ".join(details))


def _flattery(made: Sequence[Outlook]) -> str:
    """Whether the fit's MAE is below that of Holt-Winters' true forecasts."""
    lower = [
        one.tables["errors"]["mae"].item() < one.forecast_errors["holt_winters"]
        for one in made
        if one.best
    ]
    if not lower:
        return _("They are not errors of forecasts, and no forecast could be tested.")
    if not any(lower):
        return _("Here its true forecasts did no worse; still, judge it by the table above.")
    if all(lower):
        return _(
            "They flatter it, since its true forecasts did worse: judge it by the table above."
        )
    return _(
        "They flatter it for {count} of the {total} series tested, whose true forecasts "
        "did worse: judge it by the table above.",
        count=sum(lower),
        total=len(lower),
    )


def _comparison_section(
    made: list[Outlook], warnings: Sequence[str], settings: HoltWinters
) -> Section:
    section = Section(_("Which method forecasts best"))
    section.finding(verdict(made))
    for sentence in warnings:
        section.warning(sentence)
    scores = joined_table(made, "comparison")
    ours = scores[scores["method"] == "holt_winters"].set_index("series")
    for name, origins in ours["origins"][ours["origins"] < _FEW_ORIGINS].items():
        section.warning(
            _("{name}: {origins} origins are too few to rank on.", name=name, origins=origins)
        )
    by_method = scores.set_index("series").groupby("method", sort=False)["mae"]
    columns = {
        _("MAE, {method:t}", method=_NAMES[str(method)]): mae for method, mae in by_method
    } | {
        _("Best"): [_(_NAMES[one.best]) for one in made if one.best],
        _("Origins"): ours["origins"],
        _("In the interval (%)"): ours["coverage_percent"],
    }
    section.table(
        pd.DataFrame(columns).reset_index(names=_("Series")),
        _("Errors of true forecasts"),
        _(
            "From each of the last months (the origins), each method forecast the next "
            "{horizon_months} from earlier months alone. Climatology is the mean of each "
            "calendar month; seasonal naive repeats the last year. Errors are in the series' "
            "unit, m/s for wind. Holt-Winters' interval should hold {interval:g} % of "
            "outcomes.",
            horizon_months=settings.horizon_months,
            interval=100 * settings.interval,
        ),
        "comparison.csv",
    )
    headings = [_("Series"), _("Months"), _("Missing"), _("MAE"), _("RMSE"), _("MAPE (%)")]
    section.table(
        joined_table(made, "errors").set_axis(headings, axis=1),
        _("Errors of the fit"),
        _(
            "One month ahead, inside the period that Holt-Winters was fitted on, as in Camelo "
            "et al. (2016). {flattery}",
            flattery=_flattery(made),
        ),
        "errors.csv",
    )
    if len(made) > _MOST_DRAWN:
        section.text(
            _(
                "The first {most_drawn} series are drawn below; the CSV files hold all.",
                most_drawn=_MOST_DRAWN,
            )
        )
    return section


def _series_section(one: Outlook, settings: HoltWinters) -> Section:
    section = Section(one.name)
    unit = _("series unit") if one.means.hourly is None else "m/s"
    section.figure(
        _forecast_figure(one, unit, settings.interval),
        _("Monthly means and their forecast"),
        _(
            "The fit is one month ahead, and starts after a year. The interval allows for the "
            "weather's noise, not for doubt about the coefficients."
        ),
    )
    section.figure(
        _errors_figure(one, unit),
        _("Errors"),
        _(
            "Left: observed less fitted, which should scatter about zero. Right: the error of "
            "true forecasts by how far ahead they looked; lower is better."
        )
        if one.best
        else _("Observed less fitted, which should scatter about zero."),
    )
    headings = [_("Month"), _("Months ahead"), "Holt-Winters", _("Lower"), _("Upper")]
    headings += [_("Climatology"), _("Seasonal naive"), "SARIMA"]
    section.table(
        one.tables["forecast"].set_axis(headings, axis=1),
        _("Forecast"),
        _("Holt-Winters with its interval, and each rival."),
        "forecast.csv",
    )
    section.table(
        one.tables["coefficients"].set_index("coefficient").T,
        _("Coefficients"),
        _(
            "The smoothing constants; then level a, trend b a month, and the seasonal terms, "
            "with s1 for the first month forecast."
        ),
        "coefficients.csv",
    )
    if one.means.hourly is not None:
        section.figure(
            _hours_figure(one.means.hourly),
            _("Wind by hour of day"),
            _(
                "Each box holds half of that hour's values, with a line at the median and a "
                "diamond at the mean. Whiskers reach up to 1.5 boxes further; dots lie beyond."
            ),
        )
    return section


def _columns(table: pd.DataFrame) -> dict[str, np.ndarray]:
    """The table's columns, with its months as dates."""
    return {name: np.array(table[name], "M8[M]" if name == "month" else None) for name in table}


def _forecast_figure(one: Outlook, unit: str, interval: float) -> Figure:
    figure, (axes,) = panels(height=2.6)
    past, ahead = _columns(one.tables["fitted"][-_MONTHS_DRAWN:]), _columns(one.tables["forecast"])
    label = _("{interval:g} % interval", interval=100 * interval)
    axes.fill_between(
        ahead["month"], ahead["lower"], ahead["upper"], color=BAND_COLOUR, label=label
    )
    axes.plot(
        past["month"], past["observed"], "o-", color=HISTORY_COLOUR, ms=3, label=_("Observed")
    )
    if np.isfinite(past["filled"]).any():
        axes.plot(past["month"], past["filled"], "x", color=HISTORY_COLOUR, label=_("Filled"))
    axes.plot(past["month"], past["fitted"], color=PALETTE[5], label=_("Fitted"))
    axes.plot(
        ahead["month"], ahead["forecast"], "o-", color=PALETTE[0], ms=3, label=_("Holt-Winters")
    )
    if one.best not in (None, "holt_winters"):
        colour, label = (
            PALETTE[METHODS.index(one.best)],
            _("Best: {method:t}", method=_NAMES[one.best]),
        )
        axes.plot(ahead["month"], ahead[one.best], "--", color=colour, label=label)
    date_axis(axes)
    axes.set_ylabel(_("Monthly mean ({unit})", unit=unit))
    legend(figure)
    return figure


def _errors_figure(one: Outlook, unit: str) -> Figure:
    figure, (left, right) = panels(1, 2, height=1.9)
    past = _columns(one.tables["fitted"])
    left.plot(past["month"], past["residual"], ".", color=HISTORY_COLOUR, ms=3)
    date_axis(left)
    left.set_ylabel(_("Residual ({unit})", unit=unit))
    by_lead = one.tables["comparison_by_lead"]
    for colour, method in zip(PALETTE, METHODS, strict=False):
        if len(scores := by_lead[by_lead["method"] == method]):
            right.plot(
                scores["lead_months"], scores["mae"], ".-", color=colour, label=_(_NAMES[method])
            )
    right.set(xlabel=_("Months ahead"), ylabel=_("MAE ({unit})", unit=unit), ylim=(0, None))
    right.set_visible(bool(one.best))
    if one.best:
        legend(figure)
    return figure


def _hours_figure(hourly: np.ndarray) -> Figure:
    figure, (axes,) = panels()
    hours = np.flatnonzero(np.isfinite(hourly).any(0))
    drawn = axes.boxplot(
        [hourly[np.isfinite(hourly[:, hour]), hour] for hour in hours],
        positions=hours,
        showmeans=True,
        meanprops={"marker": "D", "ms": 3, "mfc": PALETTE[0], "mec": "none"},
        medianprops={"color": PALETTE[1]},
    )
    # Each raster layer is a whole image, so all the dots go in one.
    dots = np.concatenate([line.get_xydata() for line in drawn["fliers"]])
    for line in drawn["fliers"]:
        line.remove()
    axes.plot(*dots.T, ".", color=PALETTE[6], ms=2, rasterized=True)
    axes.set(xlabel=_("Hour of day, on the study's clock"), ylabel=_("Wind speed (m/s)"))
    return figure
