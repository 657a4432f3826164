"""What the section on the paper's selection calls each value of the settings."""

from typing import NamedTuple

from windyears.config.selection import Selection
from windyears.language import N_, _
from windyears.year import MONTH_NAMES, QUARTER_NAMES

_PERIOD_NAMES = {"quarter": QUARTER_NAMES, "month": MONTH_NAMES, "year": (N_("Whole year"),)}
METHODS = {
    "conditional_mean": N_(
        "Each partition turns the pool into a few points: the means of slices of it, from the "
        "lowest values up."
    ),
    "gauss": N_(
        "Each partition turns the pool into a few points that keep as many of its moments as "
        "they can."
    ),
    "drezner_zerom": N_(
        "Each partition turns the pool into a few points that keep its mean and variance."
    ),
}
PERIODS = {"quarter": N_("quarter"), "month": N_("month"), "year": N_("year")}
_LIKE_AMPLITUDE = N_("whose amplitude is nearest to its scenario's value")
_ATTRIBUTES = {
    "q3aia": (
        "Q3AIA",
        N_("no unit"),
        N_(
            "the third quartile of the daily amplitudes: a day's highest hourly speed less its "
            "lowest, over its mean"
        ),
        _LIKE_AMPLITUDE,
    ),
    "amplitude": (
        N_("Amplitude"),
        N_("no unit"),
        N_(
            "a chosen quantile of the daily amplitudes: a day's highest hourly speed less its "
            "lowest, over its mean"
        ),
        _LIKE_AMPLITUDE,
    ),
    "mean_speed": (
        N_("Mean speed"),
        "m/s",
        N_("the mean of the hours"),
        N_("nearest to its period's mean"),
    ),
    "energy": (
        N_("Energy"),
        "GWh",
        N_("the sum of the hours"),
        N_("nearest to its period's mean output"),
    ),
    "worst_week": (
        N_("Worst week of output"),
        N_("capacity factor"),
        N_("the lowest 7-day mean capacity factor"),
        N_("of least output"),
    ),
    "longest_lull": (
        N_("Longest lull of output"),
        "h",
        N_("the longest run of hours under {lull_below:.0%} of capacity"),
        N_("of least output"),
    ),
    "largest_ramp": (
        N_("Largest ramp"),
        N_("of capacity"),
        N_("the largest change in 1 h"),
        N_("of most change"),
    ),
    "net_demand_mean": (
        N_("Mean net demand"),
        "MW",
        N_("the mean of demand less wind and solar"),
        N_("nearest to that mean"),
    ),
    "net_demand_peak": (
        N_("Peak net demand"),
        "MW",
        N_("the highest hour of demand less wind and solar"),
        N_("of that peak"),
    ),
    "net_demand_worst_week": (
        N_("Worst week of net demand"),
        "MW",
        N_("the highest 7-day mean of demand less wind and solar"),
        N_("of most net demand"),
    ),
    "net_demand_largest_ramp": (
        N_("Largest ramp of net demand"),
        "MW",
        N_("the largest change in 1 h of demand less wind and solar"),
        N_("of most change"),
    ),
}
# What a day's hours are, for each kind of `Attributes.kinds`.
HOUR_LABELS = {
    "site": N_("Speed (m/s)"),
    "wind": N_("Capacity factor"),
    "solar": N_("Capacity factor"),
    "demand": N_("Demand (MW)"),
}


class AttributeWords(NamedTuple):
    name: str
    unit: str
    meaning: str
    # Which day stands for it.
    day: str


def attribute_words(settings: Selection) -> AttributeWords:
    marked = _ATTRIBUTES[settings.attribute]
    return AttributeWords(*(_(one, lull_below=settings.lull_below) for one in marked))


def period_names(period: str) -> list[str]:
    return list(map(_, _PERIOD_NAMES[period]))
