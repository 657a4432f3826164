"""Measured power and energy, read to hourly means."""

import numpy as np
import pandas as pd
import pytest
from helpers import real_data

from windyears.config.table import PowerTable
from windyears.errors import InputError
from windyears.readers.power import read_power

NORTHEAST = {"column": "val_gereolica", "where": {"id_subsistema": "NE"}}


@pytest.fixture
def power(paths):
    def power(files, study_offset=0, **settings):
        return read_power(paths(files), PowerTable(path="-", **settings), "meter", study_offset)

    return power


def table(name, values, step="h", time="time_utc", start="2020-01-01"):
    times = pd.date_range(start, periods=len(values), freq=step)
    return pd.DataFrame({time: times, name: values}).to_csv(index=False)


def ons(stamps, values, header="id_subsistema"):
    rows = [
        f"{code};{name};{stamp};1.5;{value if code == 'NE' else '0E-8'}"
        for stamp, value in zip(stamps, values, strict=True)
        for code, name in (("NE", "NORDESTE"), ("S", "SUL"))
    ]
    return "\n".join([f"{header};nom_subsistema;din_instante;val_carga;val_gereolica", *rows, ""])


@pytest.mark.parametrize(
    ("name", "first", "per_unit"),
    [
        ("net_kw", 0.0005, False),
        ("NE_wind_mw", 0.5, False),
        ("Power (W)", 5e-7, False),
        ("Geração (MWmed)", 0.5, False),
        ("net_energy_kwh", 0.001, False),
        ("ActiveEnergyGWh", 1000, False),
        ("wind_cf", 0.5, True),
        ("site1_power_pu", 0.5, True),
        ("yield kW/kWp", 0.5, True),
        ("Capacity factor (%)", 0.005, True),
    ],
)
def test_the_header_gives_the_unit(power, name, first, per_unit):
    read = power(table(name, [0.4, 0.6, 0.2, 0.2], "30min"))
    assert read.value == pytest.approx([first, 0.4 * first])
    assert read.per_unit == per_unit
    assert read.info["unit_stated"]


def test_a_unit_that_is_not_stated_is_guessed_aloud(power):
    small, large = power(table("wind", [0.2, 1.02, 0.3])), power(table("wind", [20, 999, 9999]))
    assert (small.per_unit, large.per_unit) == (True, False)
    assert large.value.tolist() == [20, 999, 9999]
    assert "read as MW" in large.info["warnings"][0]


@pytest.mark.parametrize("seed", range(4))
def test_shuffled_repeated_and_split_rows_give_the_means_of_pandas(power, seed):
    rng = np.random.default_rng(seed)
    minutes = int(rng.choice([5, 10, 15, 30]))
    ends = pd.date_range("2021-03-01", periods=600, freq=f"{minutes}min")
    energy = pd.Series(rng.uniform(-5, 900, 600).round(1), ends, name="kWh")
    energy = energy.drop(ends[200:330]).rename_axis("time")
    rows = pd.concat([energy, energy[:40]]).sample(frac=1, random_state=seed)
    files = [rows[:300].to_csv(), rows[300:].to_csv()]
    read = power(files, -3, utc_offset=1, stamps="end", shift_hours=2)
    hours = energy.shift(-120 - minutes, "min").resample("h")
    expected = (hours.mean() * 60 / minutes / 1000).where(hours.count() * minutes >= 30)
    expected = expected[expected.first_valid_index() : expected.last_valid_index()]
    assert read.start == expected.index[0]
    np.testing.assert_allclose(read.value, expected)


def test_flagged_values_are_gaps(power):
    text = "time_utc,mw,status\n" + "".join(
        f"2020-01-01 0{hour}:00,{hour + 5},{int(hour == 2)}\n" for hour in range(5)
    )
    np.testing.assert_equal(power(text).value, [5, 6, np.nan, 8, 9])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("mw", [1, 2, 3], time="time"), "does not say which clock"),
        (table("wind_cf", [100, 250, 30]), "cannot be capacity factors: they reach 250"),
        (table("kwh", np.arange(300)), "running total"),
        (table("mw", [1, 2, 3], "D"), "daily values"),
        (table("wind_100m_ms", [4, 5, 6]), "named as a wind speed"),
        (table("sun (W/m2)", [4, 5, 6]), "named as an irradiance"),
        ([table("mw", [1, 2, 3]), table("mw", [7, 8, 9])], "repeat with different values"),
        ([table("mw", [1, 2]), table("cf", [0.1, 0.2], start="2021")], "unlike units"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_what_is_not_one_record_of_power_is_refused(power, text, message):
    with pytest.raises(InputError, match=message):
        power(text)


def test_one_message_lists_the_columns_and_rows_to_choose_from(power):
    with pytest.raises(InputError) as caught:
        power(ons(pd.date_range("2020", periods=3, freq="h"), [1, 2, 3], "id_subsistena"))
    assert "'val_carga', 'val_gereolica'" in str(caught.value)
    assert "{id_subsistema: NE} or another of 'NE', 'S'" in str(caught.value)


@pytest.mark.parametrize("spelling", ["id_subsistema", "id_subsistena"])
@pytest.mark.parametrize("skipped", ["", "0E-8"])
def test_ons_files_are_on_brasilia_time_in_either_spelling(power, spelling, skipped):
    # Midnight of 4 November 2018 was skipped.
    stamps = pd.date_range("2018-11-03 22:00", periods=6, freq="h")
    files = [ons(stamps[:4], [1, 2, skipped, 3], "id_subsistena"), ons(stamps[4:], ["0E-8", 5])]
    read = power(files, -3, column="val_gereolica", where={spelling: "NE"})
    assert read.start == stamps[0]
    assert read.value.tolist() == [1, 2, 3, 0, 5]
    assert read.info["warnings"] == []


def test_a_fixed_offset_on_ons_summer_time_is_doubted(power):
    text = ons(pd.date_range("2018-12-01", periods=3, freq="h"), [1, 2, 3])
    assert "daylight saving" in power(text, utc_offset=-3, **NORTHEAST).info["warnings"][0]


@pytest.mark.parametrize("name", ["2023_head.csv", "2024.xlsx"])
def test_ons_files_as_published_equal_their_conversion(power, name):
    read = power(real_data(f"system/native/BALANCO_ENERGIA_SUBSISTEMA_{name}"), **NORTHEAST)
    converted = pd.read_csv(
        real_data("system/ons_balance_hourly.csv.gz"), index_col=0, usecols=[0, 4], parse_dates=True
    )
    expected = converted["NE_wind_mw"].reindex(pd.DatetimeIndex(read.times.astype("M8[s]")))
    np.testing.assert_allclose(read.value, expected, atol=0.051)


@pytest.mark.parametrize(
    ("cells", "values"),
    [(["123,456", "7,5"], [123.456, 7.5]), (["1.050", "7,5"], [1050, 7.5])],
)
def test_the_decimal_mark_may_first_show_after_months_of_zeros(power, cells, values):
    times = pd.date_range("2020", periods=4002, freq="h")
    rows = [f"{time};{cell}\n" for time, cell in zip(times, ["0"] * 4000 + cells, strict=True)]
    np.testing.assert_allclose(power("time_utc;solar_mw\n" + "".join(rows)).value[-2:], values)
