"""Settings of scenario selection."""

from collections.abc import Collection
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BeforeValidator, Field

from windyears.config.base import Settings

_MOST_POINTS = 100
PAPER_PARTITIONS = {
    "equal_4": [0, 1 / 4, 2 / 4, 3 / 4, 1],
    "tail_4": [0, 2 / 4, 3 / 4, 3.5 / 4, 1],
    "equal_8": [step / 8 for step in range(9)],
    "tail_8": [0, 2 / 8, 4 / 8, 6 / 8, 7 / 8, 7.25 / 8, 7.5 / 8, 7.75 / 8, 1],
}
# The attributes for which a year can be forced in: of the plants' output, and of net demand.
OfOutput = Literal["energy", "worst_week", "longest_lull", "largest_ramp"]
OfNetDemand = Literal[
    "net_demand_mean", "net_demand_peak", "net_demand_worst_week", "net_demand_largest_ramp"
]
NET_DEMAND = get_args(OfNetDemand)


def _equal_edges(value: Any) -> Any:
    if not str(value).isdecimal():
        return value
    if not 1 <= (count := int(value)) <= _MOST_POINTS:
        raise ValueError(f"{count} intervals are asked for. Ask for 1 to {_MOST_POINTS}")
    return [step / count for step in range(count + 1)]


def _rising(edges: list[float]) -> list[float]:
    if edges[:1] != [0] or edges[-1] != 1 or any(high <= low for low, high in pairwise(edges)):
        raise ValueError(
            f"{edges} does not rise from 0 to 1. List cumulative probabilities, "
            "such as [0, 0.5, 0.9, 1]"
        )
    return edges


def _named(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    is_one = bool(value) and str(value[0]) in ("0", "0.0")
    return {f"partition_{at}": one for at, one in enumerate([value] if is_one else value, 1)}


Edges = Annotated[
    list[float],
    Field(max_length=_MOST_POINTS + 1),
    BeforeValidator(_equal_edges, json_schema_input_type=int | list[float]),
    AfterValidator(_rising),
]
Partitions = Annotated[
    dict[str, Edges], BeforeValidator(_named, json_schema_input_type=dict[str, Edges] | list)
]


class Measures(Settings):
    """The thresholds inside the attributes."""

    amplitude_quantile: float = Field(0.9, ge=0, le=1)
    """The quantile of the daily amplitudes that the attribute `amplitude` takes."""
    lull_below: float = Field(0.1, gt=0, lt=1)
    """A lull is a run of hours with a capacity factor under this."""


class Selection(Measures):
    """Damázio and Lisboa's selection: a few scenarios for each site, series and period."""

    attribute: Literal["q3aia", "amplitude", "mean_speed", OfOutput, OfNetDemand] = "q3aia"
    """What is discretised. A series that lacks it is left out. Those of net demand are the
    portfolio's alone."""
    period: Literal["quarter", "month", "year"] = "quarter"
    """The part of the year that gets its own scenarios."""
    portfolio: bool = False
    """Select once for all plants together, weighted by capacity, in place of once for each."""
    partitions: Partitions = Field(PAPER_PARTITIONS, min_length=1)
    """Partitions of (0, 1), by name or in a list: each is a list of cumulative probabilities from
    0 to 1, or a number of equal intervals. By default Damázio and Lisboa's four."""
    method: Literal["conditional_mean", "gauss", "drezner_zerom"] = "conditional_mean"
    """How a partition becomes points. Damázio and Lisboa's `conditional_mean` keeps the mean.
    The others take only the number of points k from it: `drezner_zerom` also keeps the
    variance, and `gauss` the first 2k - 1 moments."""

    @property
    def measured_with(self) -> dict[str, Any]:
        """The settings that attributes depend on: the `Measures`, and the `periods` measured."""
        measures = {name: getattr(self, name) for name in Measures.model_fields}
        return measures | {"periods": sorted({"quarter", "year", self.period})}

    @property
    def is_of_portfolio(self) -> bool:
        return self.portfolio or self.attribute in NET_DEMAND


def what_is_lacking(
    attribute: str, kinds: Collection[str], has_demand: bool, is_of_portfolio: bool
) -> str | None:
    """What a study needs for this attribute and does not have, if anything.

    `kinds` are those of its series, and `site` if it has sites.
    """
    plants = set(kinds) - {"demand"}
    if attribute in NET_DEMAND and not has_demand:
        return "a series of demand, or `reduction.demand`"
    if attribute == "mean_speed" and "site" not in plants:
        return "`sites`, since a series has no speed"
    if attribute == "mean_speed" and is_of_portfolio and plants != {"site"}:
        return "`selection.portfolio: false`, since a series has no speed"
    if attribute == "longest_lull" and not plants - {"solar"}:
        return "a site or a series of wind"
    if attribute in get_args(OfOutput) and not plants:
        return "a site, or a series of wind or solar"
    return None
