import pytest

from windyears.models.analog.daily import tuning as daily
from windyears.models.analog.hourly import tuning as hourly


@pytest.fixture
def short_trials(monkeypatch):
    """For tests that do not depend on how well the fit is tuned."""
    for name in ("_MOST_YEARS", "_FEWEST_YEARS", "_MOST_SITE_YEARS"):
        monkeypatch.setattr(hourly, name, 6)
    monkeypatch.setattr(daily, "_TRIAL_RUNS", 40)
