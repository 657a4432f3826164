import re

import numpy as np
import pandas as pd
import pytest

from windyears.language import keeping
from windyears.report.figures import legend, panels
from windyears.report.names import MONTHLY_NAMES, naming, plain
from windyears.report.page import Overview, write_page
from windyears.report.section import Section


@pytest.mark.parametrize(
    ("values", "shown"),
    [
        ([9.5, 12.25, 240.0], ["9.5", "12.2", "240.0"]),
        ([0.052, 5.8661, 133.0], ["0.052", "5.866", "133.000"]),
        ([2001.0, np.nan, 8.0], ["2001", "–", "8"]),
        ([0.5, 1e-9, -1e-9], ["0.500", "&lt;0.001", "0.000"]),
    ],
)
def test_a_column_has_one_number_of_decimals(values, shown):
    section = Section("")
    section.table(pd.DataFrame({"x": values}), "", "")
    assert re.findall(r"<td[^>]*>(.*?)</td>", section.html[0]) == shown


def test_models_get_plain_names_but_paths_and_settings_keep_their_keys():
    assert plain("Use analog. gev_ar: 3") == "Use Analog Weather. Damázio-Lisboa: 3"
    kept = "results/analog/x `gev_ar` generation.analog.pool analog_farm analog.csv analogy"
    assert plain(kept) == kept


def test_a_users_name_is_not_taken_for_a_model():
    section = Section("")
    with keeping(["old analog mast", "typical_year"]):
        section.text("Use analog at old analog mast.")
        section.table(pd.DataFrame({"site": ["typical_year"], "model": "analog"}), "", "")
    assert "Use Analog Weather at old analog mast." in section.html[0]
    assert "<td>typical_year</td><td>Analog Weather</td>" in section.html[1]
    with keeping(["analog"]):
        assert plain("gev_ar at analog") == "Damázio-Lisboa at analog"


def test_the_monthly_models_are_named_on_their_own_page_alone(tmp_path):
    section = Section("")
    with naming(MONTHLY_NAMES):
        section.text("par_a beats par.")
        write_page(tmp_path / "page.html", "", [section])
    page = (tmp_path / "page.html").read_text()
    assert "PAR(p)-A beats PAR(p)." in page
    assert "PAR(p)-A = <code>par_a</code>" in page
    assert plain("um par de locais") == "um par de locais"


def test_alternative_text_names_the_quantities_and_the_lines():
    figure, (axes,) = panels()
    axes.plot([1, 2], label="analog")
    axes.set(xlabel="Hour", ylabel="Speed")
    legend(figure)
    section = Section("")
    section.figure(figure, 'A "day"', "")
    told = "A &quot;day&quot;. The chart shows Speed against Hour. Its legend has Analog Weather."
    assert f'alt="{told}"' in section.html[0]


@pytest.mark.parametrize("overview", [None, Overview("", [])])
def test_every_warning_and_finding_is_on_the_page_once(tmp_path, overview):
    sections = [Section(f"<i>{index}") for index in range(12)]
    for index, section in enumerate(sections):
        section.finding(f"Found {index}.")
        section.warning(f"Beware {index}.")
        section.warning("Shared.")
        section.fold("<i>")
        section.text("More.")
    write_page(tmp_path / "page.html", "<i>", sections[:-1], overview, sections[-1:])
    page = (tmp_path / "page.html").read_text()
    for text in ["Shared.", *(f"{word} {n}." for word in ("Found", "Beware") for n in range(12))]:
        assert page.count(text) == 1
    assert ">13 warnings<" in page
    assert page.count("<details") == page.count("</details>") == page.count("<summary")
    assert "<i>" not in page
