import pandas as pd
import pytest
from helpers import jobs_in, run_study, small_study

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("small study")]


def test_adequacy_needs_a_system_and_generates_nothing_again(finished):
    refused = run_study(finished, small_study(), "adequacy", check=False)
    assert refused.returncode
    assert refused.stdout.count("docs/adequacy.md") == 1
    assert "Traceback" not in refused.stdout

    gas = {"capacity": 30, "units": 3, "outage_rate": 0.05}
    daylight = pd.DataFrame({"pv": [0.0] * 8 + [0.5] * 8 + [0.0] * 8})
    daylight.to_csv(finished / "pv.csv", index=False)
    pv = {"kind": "solar", "capacity": 10, "availability": "pv.csv"}
    system = {"demand": 25, "firm": {"<b>gas": gas}, "plants": {"pv": pv}}
    study = small_study() | {"system": system}
    jobs = jobs_in(run_study(finished, study, "adequacy", "--verbose").stdout)
    assert set(jobs) == {"system_plants", "assess_adequacy", "report_adequacy", "adequacy"}
    metrics = pd.read_csv(finished / "results/gev_ar/adequacy.csv", index_col="metric")
    assert metrics.loc["years", ["value", "history"]].tolist() == [60, 6]
    assert 0 < metrics.value["solar_credit_mw"] < 5
    lole = metrics.loc["lole_hours"]
    assert 0 < lole.standard_error < lole.value < 8760 * (1 - 0.95**3)
    assert "&lt;b&gt;gas" in (finished / "results/adequacy/report.html").read_text()
