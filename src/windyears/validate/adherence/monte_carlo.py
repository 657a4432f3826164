"""History's rank among records of its own length: the table of `verdict.csv`.

The test is ours, as CEPEL only counts rejections. It allows for the number of statistics, and for
their dependence, by the least p-value of each record, as in Westfall and Young (1993).
"""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.record_statistics import ROUNDING, Statistics, record_statistics
from windyears.validate.adherence.records import draw_records

OVERALL = "all"
# The rows that are about one series' worst drought, by the family that measures it.
DROUGHTS = {"run_length_maximum": "drought_length", "run_sum_maximum": "drought_sum"}
TEXT = ("test", "series", "other_series")
COLUMNS = (
    *("test", "p_value", "p_value_alone", "series", "other_series", "month", "z"),
    *("history", "scenarios", "records", "piece_years"),
)


def rank_history(
    history: MonthlySeries,
    scenarios: MonthlySeries,
    significance: float,
    demands: Collection[str] = (),
    pairs: np.ndarray | None = None,
) -> pd.DataFrame:
    """Test whether history could be one more record from the generator.

    1. Each statistic becomes a z, by its mean and sd over all records, history among them.
    2. A record's score in a family is its largest |z|, over months, lags and series.
    3. Records are ranked in each family, and each keeps its best rank.
    4. A family's p-value is the share of records whose best rank is as good as history's there.

    Every step treats history as it does the others, so the least p-value is below α in a share α
    of correct studies, whatever the skew or the persistence.

    Args:
        history: The one observed record of each series.
        scenarios: The same series, in the same order and unit, of any length.
        significance: The level that the records must be enough to reach.
        demands: Series for which a spell of low values is no drought.
        pairs: As for `record_statistics`.

    Returns:
        COLUMNS: a row OVERALL, one for each family with history's furthest statistic, and DROUGHTS
        for each series. It is empty if history or the scenarios are too short.
    """
    records = draw_records(history, scenarios, significance)
    if records is None:
        return pd.DataFrame(columns=COLUMNS)
    scores: dict[str, np.ndarray] = {}
    furthest: dict[str, dict] = {}
    droughts = []
    for one in record_statistics(records, pairs):
        z = _z_scores(one.values)
        if not z.any():
            continue
        largest, place = np.abs(z).max(1), _furthest(one, z[0], history.names)
        if one.family not in scores or largest[0] > scores[one.family][0]:
            furthest[one.family] = place
        scores[one.family] = np.maximum(scores.get(one.family, 0), largest)
        if one.family in DROUGHTS and place["series"] not in demands:
            droughts.append((place["series"], one))
    if not scores:
        return pd.DataFrame(columns=COLUMNS)
    alone, overall = _p_values(np.column_stack(list(scores.values())))
    rows = [{"test": OVERALL, "p_value": overall.min()}]
    rows += [
        {"test": family, "p_value": overall[at], "p_value_alone": alone[at], **furthest[family]}
        for at, family in enumerate(scores)
    ]
    table = pd.DataFrame(rows + _drought_rows(droughts), columns=COLUMNS)
    table = table.fillna(dict.fromkeys(TEXT, ""))
    return table.assign(records=len(records.chosen), piece_years=records.piece_years)


def _z_scores(values: np.ndarray) -> np.ndarray:
    """Of (record, statistic); 0 for a statistic that all records share."""
    mean, spread = values.mean(0, dtype=float), values.std(0, dtype=float)
    return (values - mean) / np.where(spread > ROUNDING * np.abs(mean), spread, np.inf)


def _p_values(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """History's p-value in each family of `scores(record, family)`: alone, and allowing for all.

    Each family has a first record, so ranks tie across families; the score that lies further out
    in its own family wins. Any tie that is left counts for the generator.
    """
    as_high = pd.DataFrame(scores).rank(method="max", ascending=False).to_numpy()
    # The arctangent over π is within ±1/2, so it can only order equal ranks.
    rank = as_high - np.arctan(_z_scores(scores)) / np.pi
    return as_high[0] / len(scores), (rank.min(1)[:, None] <= rank[0]).mean(0)


def _furthest(one: Statistics, z: np.ndarray, names: Sequence[str]) -> dict:
    at = np.abs(z).argmax()
    series, month, other = (
        np.broadcast_to(index, z.shape)[at] for index in (one.series, one.month, one.other_series)
    )
    return {
        "series": names[series],
        "other_series": names[other] if other >= 0 else "",
        "month": month + 1 if month >= 0 else np.nan,
        "z": z[at],
    }


def _drought_rows(droughts: Sequence[tuple[str, Statistics]]) -> list[dict]:
    """One-sided: how often a record's worst drought is as bad as history's.

    `p_value_alone` is for that series and measure. `p_value` is the share of records that are as
    far out in any series, by either measure.
    """
    if not droughts:
        return []
    roots = np.hstack([one.values for _, one in droughts])
    z, worst = _z_scores(roots), roots**3
    anywhere = z.max(1)
    return [
        {
            "test": DROUGHTS[one.family],
            "series": name,
            "p_value": (anywhere >= z[0, at]).mean(),
            "p_value_alone": (z[:, at] >= z[0, at]).mean(),
            "z": z[0, at],
            "history": worst[0, at],
            "scenarios": np.median(worst[1:, at]),
        }
        for at, (name, one) in enumerate(droughts)
    ]
