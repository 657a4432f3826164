"""Made-up results in each released format. Never write these files again: add a folder."""

from pathlib import Path

import numpy as np
import pytest

from windyears import api


def test_format_1_opens_whole_and_verifies():
    folder = Path(__file__).parent / "format-1"
    hours = np.arange(8760) % 24 / 2
    history = api.read_history(folder / "history.nc")
    assert (history.years.tolist(), history.sites, history.heights) == ([2001], ("Piatã",), (80,))
    np.testing.assert_array_equal(history.speed[0, 0], [*[np.nan] * 5, *hours[5:]])
    (piece,) = api.iter_scenarios(folder.glob("analog/scenarios/*.nc"))
    np.testing.assert_array_equal(piece.speed[:, 0], [hours, hours + 1])
    assert api.verify(folder).matches
    with pytest.warns(UserWarning, match="no capacity_factor"):
        opened = api.open_results(folder)
    np.testing.assert_array_equal(opened.wind_speed.sel(site="Piatã"), [hours, hours + 1])


def test_format_2_opens_whole_and_verifies():
    folder = Path(__file__).parent / "format-2"
    hours = np.arange(8760) % 24
    history = api.read_history(folder / "history.nc")
    assert (history.sites, history.series) == ((), ("São Gonçalo", "load"))
    assert (history.kinds, history.calendar["country"]) == (("solar", "demand"), "BR")
    np.testing.assert_array_equal(history.value[0], [hours / 32, [np.nan, *hours[1:] + 100]])
    (piece,) = api.iter_scenarios(folder.glob("analog/scenarios/*.nc"))
    assert (piece.sites, piece.kinds) == (("Piatã",), ("demand",))
    np.testing.assert_array_equal(piece.speed[:, 0], [hours, hours + 1])
    np.testing.assert_array_equal(piece.value[:, 0], [hours + 100, hours + 101])
    assert api.verify(folder).matches
