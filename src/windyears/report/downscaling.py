"""One site's section of the downscaling report: Perruci (2018), figures 5.2-5.8."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windyears.downscale.bands import BAND_NAMES
from windyears.downscale.scores import HeldOutScores
from windyears.downscale.train import BASELINE
from windyears.language import N_, _, message, number, translated, with_local_marks
from windyears.report.dates import date_axis
from windyears.report.figures import (
    BAND_COLOUR,
    HISTORY_COLOUR,
    PALETTE,
    colour_bar,
    legend,
    panels,
)
from windyears.report.section import Section

_COLUMNS = {
    "model": N_("Model"),
    "chosen": N_("Chosen"),
    "training_ss4": N_("SS4 in training"),
    "ss4": "SS4",
    "correlation": "R",
    "sd_ratio": N_("sd ratio"),
    "rmsd": N_("RMSD (m/s)"),
    "bias": N_("Bias (m/s)"),
    "mean_cube_ratio": N_("Mean cube ratio"),
    "gain_percent": N_("Gain (%)"),
    "setup": N_("Setup"),
}
_TRANSFORMS = {
    "fourier": "Fourier",
    "short_time_fourier": N_("Short-time Fourier"),
    "wavelet": N_("Morlet wavelet"),
}
_PERIODS = {"3 h": 3, "12 h": 12, "2 d": 48, "7 d": 168, "30 d": 720, "180 d": 4320}
_RESOLUTIONS = {"hourly": N_("hourly"), "six_hourly": N_("six-hourly"), "daily": N_("daily")}
# SciPy's names for the distances and linkages in a clustering's setup.
_TERMS = (
    N_("cityblock"),
    N_("euclidean"),
    N_("cosine"),
    N_("correlation"),
    N_("single"),
    N_("complete"),
    N_("average"),
)
_CLOSE_UP_STEPS = 168
_MARKERS = {"IB": "s", "ML": "o", "AN": "^", "CL": "v", "NN": "D", "GB": "P", "CB": "*"}
_KEY = N_(
    "IBL is the reanalysis interpolated to the site, and IBLs, the baseline, is that "
    "rescaled to the tower's mean and sd in training. MLR is multiple regression, AN "
    "analogs, CL a regression for each weather type, NN a neural network and GB boosted "
    "trees. They read up to 4, 16 or 36 nearest nodes (1, 2, 3), the principal components "
    "of all levels (p), or those with lags and the time (t); of a table, 1 is one column "
    "and 2 all. CB combines models: by their components (Lp), their best subset (Lb), a "
    "network on that subset (nL), or frequency band (f)."
)


def downscaling_section(
    site: str,
    folder: str,
    verdicts: Sequence[HeldOutScores],
    drawn: bool,
    warnings: Mapping[str, Sequence[str]] | None = None,
) -> Section:
    """Scores at each resolution, with figures if `drawn`.

    `folder` is the site's under results/, and `warnings` are its readers', by record.
    """
    section = Section(site)
    first, last = verdicts[0].times[[0, -1]].astype("datetime64[D]")
    period = _(
        "This is measured from {first} to {last}, a period kept out of every fit and choice.",
        first=first,
        last=last,
    )
    section.finding(f"{_against_baseline(verdicts[0])} {period}")
    for verdict in verdicts:
        if verdict.scores["ss4"].iloc[verdict.chosen] <= _row(verdict, BASELINE)["ss4"]:
            section.warning(
                _(
                    "At the {resolution} resolution, the chosen model's SS4 is no better than "
                    "that of the rescaled reanalysis.",
                    resolution=_words(verdict),
                )
            )
    for record, sentences in (warnings or {}).items():
        for sentence in sentences:
            section.warning(
                message("The {record:t}: {sentence:t}", record=record, sentence=sentence)
            )
    section.text(
        _(
            "Taylor's SS4 is 1 when a model has the tower's timing (correlation R) and spread "
            "(sd ratio). RMSD is the error that remains once the bias is removed. Stretching "
            "a series to the tower's spread raises its SS4, and can raise its RMSD too."
        )
    )
    section.text(_(_KEY))
    for verdict in verdicts:
        section.heading(_words(verdict).capitalize())
        if verdict is not verdicts[0]:
            section.text(_against_baseline(verdict))
        section.table(
            verdict.scores[list(_COLUMNS)]
            .assign(setup=verdict.scores["setup"].map(_setup))
            .rename(columns=lambda name: _(_COLUMNS[name])),
            _("Scores in the test period"),
            _(
                "The model with the best out-of-fold SS4 in training is chosen, leaving the "
                "baseline aside; picking another by its test score could flatter it. Ratios "
                "are to the tower; the gain is in SS4 over IBL."
            ),
            f"results/downscaling/{folder}/scores.csv",
        )
        if drawn and np.nanstd(verdict.observed) > 0:
            _draw_agreement(section, verdict)
            _draw_series(section, verdict)
            _draw_spectra(section, verdict, folder)
    return section


def _row(verdict: HeldOutScores, model: str) -> pd.Series:
    return verdict.scores.iloc[verdict.models.index(model)]


def _against_baseline(verdict: HeldOutScores) -> str:
    plain, baseline = _row(verdict, "IBL"), _row(verdict, BASELINE)
    chosen = verdict.scores.iloc[verdict.chosen]
    closest = verdict.scores.iloc[int(verdict.scores["rmsd"].argmin())]
    scores = _(
        "At the {resolution} resolution the chosen model, {model}, has an SS4 of {ss4:.3f} (1 "
        "is perfect) and an RMSD of {rmsd:.3f} m/s. The plain reanalysis has {plain_ss4:.3f} "
        "and {plain_rmsd:.3f} m/s; merely rescaled to the tower's mean and sd, it has "
        "{rescaled_ss4:.3f} and {rescaled_rmsd:.3f} m/s.",
        resolution=_words(verdict),
        model=chosen["model"],
        ss4=chosen["ss4"],
        rmsd=chosen["rmsd"],
        plain_ss4=plain["ss4"],
        plain_rmsd=plain["rmsd"],
        rescaled_ss4=baseline["ss4"],
        rescaled_rmsd=baseline["rmsd"],
    )
    if round(closest["rmsd"], 3) == round(chosen["rmsd"], 3):
        return scores + " " + _("SS4 rewards variance, but here no model has a lower RMSD.")
    return (
        scores
        + " "
        + _(
            "SS4 rewards variance, and {model} has a lower RMSD than the chosen model: {rmsd:.3f} "
            "m/s.",
            model=closest["model"],
            rmsd=closest["rmsd"],
        )
    )


def _words(verdict: HeldOutScores) -> str:
    if verdict.resolution in _RESOLUTIONS:
        return _(_RESOLUTIONS[verdict.resolution])
    return _("{hours}-hourly", hours=verdict.resolution.removesuffix("_hourly"))


def _setup(words: str) -> str:
    """What a model read and chose. CBf's is a sum of models for each band of periods."""
    bands = [part.partition(": ") for part in words.split("; ")]
    if all(name in BAND_NAMES for name, _colon, _sum in bands):
        return "; ".join(
            f"{_(name)}: {with_local_marks(translated(terms))}" for name, _colon, terms in bands
        )
    return translated(words)


def _shown(verdict: HeldOutScores) -> list[tuple[str, np.ndarray, str]]:
    places = {verdict.models.index("IBL"): PALETTE[4], verdict.chosen: PALETTE[0]}
    return [(verdict.models[at], verdict.speeds[at], colour) for at, colour in places.items()]


def _draw_agreement(section: Section, verdict: HeldOutScores) -> None:
    figure, (taylor, scatter, errors) = panels(1, 3, height=2.6)
    _draw_taylor(taylor, verdict)
    held = np.isfinite(verdict.observed)
    observed = verdict.observed[held]
    reach = max(
        np.quantile(np.abs(one[held] - observed), 0.995) for _model, one, _colour in _shown(verdict)
    )
    bins = np.linspace(-reach - 0.01, reach + 0.01, 41).tolist()
    size = 2 if len(observed) > 2000 else 8
    for model, speed, colour in _shown(verdict):
        scatter.scatter(observed, speed[held], size, colour, alpha=0.5, lw=0, rasterized=True)
        errors.hist(speed[held] - observed, bins, histtype="step", color=colour, label=model)
    scatter.axline((observed.mean(),) * 2, slope=1, color=HISTORY_COLOUR, lw=0.8)
    scatter.set(title=_("Model against tower"), xlabel=_("Tower (m/s)"), ylabel=_("Model (m/s)"))
    errors.set(title=_("Errors"), xlabel=_("Model minus tower (m/s)"), ylabel=_("Count"))
    errors.legend(loc="upper right", fontsize=8, handlelength=1)
    figure.legend(*taylor.get_legend_handles_labels(), loc="upper center", ncols=8)
    section.figure(
        figure,
        _("Agreement with the tower"),
        _(
            "In Taylor's diagram the distance from the origin is the sd ratio, the rays are "
            "correlations and the dotted arcs are RMSD in steps of a quarter of the tower's "
            "sd: nearer to the tower's dot is better. Points should hug the diagonal, and "
            "errors centre on zero."
        ),
    )


def _draw_taylor(axes: Axes, verdict: HeldOutScores) -> None:
    top = max(1.2, 1.1 * verdict.scores["sd_ratio"].max())
    arc = np.exp(1j * np.linspace(0, np.pi, 91))
    for radius in (1, top):
        axes.plot(radius * arc.real, radius * arc.imag, color=BAND_COLOUR, lw=0.8)
    for radius in (0.25, 0.5, 0.75):
        axes.plot(1 + radius * arc.real, radius * arc.imag, ":", color=BAND_COLOUR, lw=0.8)
    for correlation in (0.3, 0.6, 0.8, 0.9, 0.95, 0.99):
        x, y = top * correlation, top * np.sqrt(1 - correlation**2)
        axes.plot([0, x], [0, y], color=BAND_COLOUR, lw=0.5)
        axes.text(x, y, number(correlation), fontsize=7)
    axes.plot(1, 0, "o", color=HISTORY_COLOUR, clip_on=False, label=_("Tower"))
    for colour, (kind, marker) in zip((4, 1, 2, 3, 5, 7, 0), _MARKERS.items(), strict=True):
        rows = verdict.scores[verdict.scores["model"].str.startswith(kind)]
        points = rows["sd_ratio"] * np.exp(1j * np.arccos(rows["correlation"].clip(upper=1)))
        label = {"IB": "IBL", "ML": "MLR"}.get(kind, kind)
        axes.plot(
            np.real(points), np.imag(points), marker, color=PALETTE[colour], ms=4, label=label
        )
    left = -top if verdict.scores["correlation"].min() < 0 else 0
    axes.set(xlim=(left, top * 1.1), ylim=(0, top * 1.05), aspect="equal")
    axes.set(title=_("Taylor diagram"), xlabel=_("sd ratio"), ylabel=_("sd ratio"))
    axes.grid(False)


def _draw_series(section: Section, verdict: HeldOutScores) -> None:
    figure, axes = panels(2, 1, height=1.6)
    steps = min(_CLOSE_UP_STEPS, len(verdict.times) // 3)
    start = int(np.convolve(np.isfinite(verdict.observed), np.ones(steps), "valid").argmax())
    lines = [*_shown(verdict), (_("Tower"), verdict.observed, HISTORY_COLOUR)]
    for panel, rows in zip(axes, (slice(None), slice(start, start + steps)), strict=True):
        width = 0.3 if len(verdict.times[rows]) > 1000 else 1
        for label, speed, colour in lines:
            panel.plot(verdict.times[rows], speed[rows], color=colour, lw=width, label=label)
        date_axis(panel)
        panel.set(ylabel="m/s")
    legend(figure)
    section.figure(
        figure,
        _("The test period, and a close-up"),
        _("The nearer a line keeps to the tower's, the better. Gaps are left open."),
    )


def _draw_spectra(section: Section, verdict: HeldOutScores, folder: str) -> None:
    models = verdict.models
    figure, axes = panels(2, 3, height=0.13 * len(models) + 0.2, sharey=True)
    figure.subplots_adjust(right=0.9, wspace=0.08)
    for row, kind in zip((axes[:3], axes[3:]), ("absolute", "relative"), strict=True):
        errors = [getattr(one, kind) for one in verdict.maps]
        top = np.nanquantile(errors, 0.98)
        for panel, one, values in zip(row, verdict.maps, errors, strict=True):
            mesh = panel.pcolormesh(
                np.log2(one.edges), np.arange(len(models) + 1) - 0.5, values, vmin=0, vmax=top
            )
            mesh.set_rasterized(True)
            ticks = {name: at for name, at in _PERIODS.items() if one.edges[0] < at < one.edges[-1]}
            panel.set_xticks(np.log2(list(ticks.values())), list(ticks))
            panel.set(title=_(_TRANSFORMS[one.transform]), xlabel=_("Period"))
            panel.grid(False)
        row[0].set_yticks(range(len(models)), models)
        row[0].tick_params("y", labelsize=7)
        label = _("Absolute error") if kind == "absolute" else _("Relative error")
        colour_bar(row[2], mesh, label, 0.05)
    axes[0].invert_yaxis()
    section.figure(
        figure,
        _("Spectral complementarity"),
        _(
            "How far each model's amplitude at each period is from the tower's, without "
            "units: dark is good, and white was not resolved. Models that are dark at "
            "different periods complement each other. The values are in "
            "results/downscaling/{folder}/spectral_errors.csv.",
            folder=folder,
        ),
    )
