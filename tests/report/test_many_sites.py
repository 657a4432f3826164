"""A national study's page has no line for each site in view."""

import numpy as np
import pandas as pd

from windyears.power.portfolio import Portfolio
from windyears.report.adjustment import adjustment_section
from windyears.report.outcome import StudyOutcome
from windyears.report.places import places_section
from windyears.store.bundle import Bundle
from windyears.validate.score import StudyScore

SITES = tuple(f"site{index}" for index in range(200))


def test_the_table_of_sites_is_folded_and_each_row_is_its_own_sites():
    rows = pd.DataFrame({"site": SITES[::-1], "source": "generated"})
    levels = np.arange(200.0)[::-1]
    outcome = StudyOutcome(
        models=["analog"],
        portfolio=Portfolio(SITES, np.full(200, 50.0), np.ones((200, 1))),
        score=StudyScore("analog", False, pd.DataFrame(), pd.DataFrame()),
        energy=rows.assign(capacity_factor=0.4, p50_gwh=1000 + levels, p90_gwh=900, years=500),
        returns=rows.assign(attribute="worst_week", once_in_10_years=levels / 400),
        **dict.fromkeys(["adherence", "yearly", "reduced", "plans", "formats", "lull_below"]),
    )
    places = {name: (-5 - index / 20, -38 - index % 7) for index, name in enumerate(SITES)}
    picture, table = places_section(outcome, places).html
    assert "A map of 200 plants" in picture
    in_view, folded = table.split("<details>")
    assert "<td" not in in_view
    row = next(one for one in folded.split("<tr>") if ">site100<" in one)
    assert ">1100<" in row
    assert ">25.0" in row


def test_a_shear_that_all_sites_share_is_told_once():
    info = {"method": "none", "shear": "It was raised.", "warnings": [], "long_term_mean": 7.0}
    sites = [Bundle(info={"site": name, **info}) for name in SITES]
    page = "".join(adjustment_section(sites, []).html)
    assert page.count("It was raised.") == 1
    assert "At 200 sites" in page
    assert "No adjustment = <code>none</code>" in page
