"""What to tell the user about a record of output, and about the fit to it."""

from collections.abc import Iterator

import numpy as np

from windyears.adjust.metered import Metered
from windyears.adjust.output_checks import daily_correlation, level_changes, standstills
from windyears.adjust.output_fit import covers_seasons, mean_curve
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.power.curve import look_up

# Judgements: daily means that correlate under the first do not follow the wind. Under the second,
# the wind explains less than 36 % of their variance.
_NO_CORRELATION, _WEAK_CORRELATION = 0.3, 0.6
# A judgement: a held-out mean that is off by this share is more than a season's luck.
_LARGE_MISS = 0.15
# A judgement: standstills that cost less than this share of the energy are ordinary upkeep.
_LEAST_LOST = 0.005
_MOST_LISTED = 3


def doubt_fit(key: str, data: Metered, fitted: np.ndarray) -> Iterator[str]:
    """Warnings about the `fitted` hours; an InputError if their output does not follow the wind."""
    measured = data.only(fitted)
    together = np.nan_to_num(daily_correlation(data.speed.ravel(), measured.ravel()))
    cause = f"its daily means correlate with the wind's at only {together:.2f}"
    cure = "Check the place, the column and the dates"
    if together < _NO_CORRELATION:
        raise InputError(key, f"it does not follow the wind: {cause}", cure)
    if together < _WEAK_CORRELATION:
        yield message(
            "The output hardly follows the wind: its daily means correlate with the wind's at "
            "only {together:.2f}, so droughts will be missed. Check the place, the column and "
            "the dates.",
            together=together,
        )
    if not covers_seasons(np.isfinite(measured)):
        yield N_(
            "The fitted output does not cover every season, so the others get the same "
            "response to the wind, and winds stronger than those seen give no more. Give "
            "a whole year."
        )


def doubt_record(site: str, data: Metered, hours: np.ndarray) -> Iterator[str]:
    """Warnings of standstills in these hours, and of output that changes against the wind."""
    speed, measured, dates = data.speed.ravel(), data.only(hours).ravel(), data.dates.ravel()
    held = np.isfinite(measured)
    expected = np.where(held, look_up(mean_curve(speed[held], measured[held]), speed), np.nan)
    spells = standstills(measured, expected)
    lost = sum(np.nansum(expected[spell]) for spell in spells) / np.nansum(expected)
    if lost >= _LEAST_LOST:
        longest = sorted(spells, key=lambda spell: spell.start - spell.stop)[:_MOST_LISTED]
        listed = ", ".join(
            message("{first:date} to {last:date}", first=dates[one.start], last=dates[one.stop - 1])
            for one in longest
        )
        others = len(spells) - len(longest)
        if others > 1:
            found = message(
                "The farm stood still in the wind from {listed:t} and in {others} more such "
                "spells, which cost about {lost:.1%} of its energy.",
                listed=listed,
                others=others,
                lost=lost,
            )
        elif others:
            found = message(
                "The farm stood still in the wind from {listed:t} and in 1 more such spell, "
                "which cost about {lost:.1%} of its energy.",
                listed=listed,
                lost=lost,
            )
        else:
            found = message(
                "The farm stood still in the wind from {listed:t}, which cost about "
                "{lost:.1%} of its energy.",
                listed=listed,
                lost=lost,
            )
        cure = N_(
            "Outages that are fitted recur in the scenarios. To leave one out, list it in "
            "`quality.exclude` with `record: output`."
        )
        yield f"{found} {cure}"
    for spell in spells:
        measured[spell] = np.nan
    if changes := level_changes(measured, expected):
        told, *later = (
            message(
                "falls by {share:.0%} around {day:date}", share=1 - one.ratio, day=dates[one.hour]
            )
            if one.ratio < 1
            else message(
                "rises by {share:.0%} around {day:date}", share=one.ratio - 1, day=dates[one.hour]
            )
            for one in changes
        )
        for change in later:
            told = message("{told:t}, then {change:t}", told=told, change=change)
        yield message(
            "Against the same wind, the output {told:t}: a drift or a break, as from "
            "curtailment, ageing or a change of capacity. A fit across it gives a farm in "
            "between. Choose the days that stand for the future with "
            "`sites.{site}.output.fit_from` and `fit_to`.",
            told=told,
            site=site,
        )


def doubt_score(mean_ratio: float, test_from: np.datetime64) -> Iterator[str]:
    """A warning if the held-out mean is far from the measured one."""
    if abs(mean_ratio - 1) > _LARGE_MISS:
        yield message(
            "Fitted on the days before {test_from}, the calibration gives "
            "{mean_ratio:.0%} of the output measured from then on. Its long-term energy "
            "may be as far off.",
            test_from=test_from,
            mean_ratio=mean_ratio,
        )
