"""`windyears inspect`."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from windyears.cli import main
from windyears.config.study import Study
from windyears.config.table import Tower

MAST = "time_local;ws: 80m (km/h);ws 40m\n" + "".join(
    f"2020-01-01 {hour:02}:{minute}0;36,0;5\n" for hour in (0, 2) for minute in range(6)
)


@pytest.fixture
def inspect(capsys):
    def inspect(*words):
        try:
            main(["inspect", *map(str, words)])
        except SystemExit as stop:
            return stop.code, *capsys.readouterr()
        return 0, *capsys.readouterr()

    return inspect


def test_csv_is_alone_on_stdout(inspect, write):
    code, out, err = inspect(
        write(MAST + "Mean;3;3\n"), "--height", 80, "--utc-offset", -3, "--csv"
    )
    rows = ["2020-01-01 03:00:00,10.0", "2020-01-01 04:00:00,", "2020-01-01 05:00:00,10.0"]
    assert (code, out.splitlines()) == (0, ["time_utc,wind_speed", *rows])
    assert err.startswith("windyears: warning:")


def test_the_summary_and_lines_that_a_study_accepts(inspect, write):
    path = write(MAST, "a: #1 [x].csv")
    _, out, _ = inspect(path, "--height", 80, "--utc-offset", -3)
    for fact in ("km/h, converted", "10 min", "1, the longest 1 h", "10.000 m/s", "66.7 %"):
        assert fact in out
    site = yaml.safe_load(out[out.index("sites:") : out.index("Paths start")])["sites"]["my_site"]
    tower = Tower(**site["tower"])
    assert (tower.path, tower.column, tower.utc_offset) == ([str(path)], "ws: 80m (km/h)", -3)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ([], "--column (`column` in a study)"),
        ([], "from 2020-01-01 00:00 to 2020-01-01 02:50, every 10 min."),
        (["--utc-offset", -3], "from 2020-01-01 03:00 to 2020-01-01 05:50 UTC"),
        (["--height", 80, "--csv"], "--utc-offset"),
        (["--utc-offset", 99], "--utc-offset"),
        (["--time-zone", "Brazil"], "--time-zone"),
        (["--latitude", "nan"], "--latitude"),
        (["--where", "x"], "--where"),
        (["absent.csv"], "absent.csv: there is no such file"),
    ],
)
def test_a_refusal_is_one_line_that_names_the_flag(inspect, write, flags, named):
    code, out, err = inspect(write(MAST), *flags)
    assert (code, out, err.count("\n")) == (1, "", 1)
    assert named in err


def test_a_grid(inspect, tmp_path):
    axes = {
        "valid_time": pd.date_range("2020", periods=3, freq="h"),
        "latitude": [-5, -5.25],
        "longitude": [-36.25, -36],
    }
    wind = {
        name: (list(axes), np.full((3, 2, 2), one)) for name, one in (("u100", 3.0), ("v100", 4.0))
    }
    xr.Dataset(wind, axes).to_netcdf(path := tmp_path / "era5.nc")
    assert "--latitude" in inspect(path)[2]
    code, out, _ = inspect(path, "--latitude", -5.1, "--longitude", -36.1)
    assert code == 0
    assert "5.000 m/s" in out
    assert "latitude: -5.1\n    longitude: -36.1\n    reanalysis:" in out


ONS = "id_subsistena;din_instante;val_gertermica;val_gereolica;val_carga\n" + "".join(
    f"{code};2024-01-01 0{hour}:00:00;0E-8;{hour + more};900\n"
    for hour in range(3)
    for code, more in (("S", 1), ("NE", 5))
)


def test_a_table_of_power_gets_series_lines_that_a_study_takes(inspect, write):
    code, out, _ = inspect(write(ONS))
    assert code == 0
    assert "id_subsistema is one of NE, S" in out
    lines = yaml.safe_load(out.partition("For the study:")[2].partition("Paths start")[0])
    series = Study(**lines).series.values()
    assert [(one.kind, one.column) for one in series] == [
        ("wind", "val_gereolica"),
        ("demand", "val_carga"),
    ]
    assert all(one.where == {"id_subsistema": "NE"} for one in series)


def test_power_as_csv_needs_one_record(inspect, write):
    assert "several records" in inspect(write(ONS), "--csv")[2]
    chosen = "--column", "val_gereolica", "--where", "id_subsistema=S"
    out = inspect(write(ONS), "--csv", *chosen)[1]
    assert out.splitlines()[:2] == ["time_utc,power_mw", "2024-01-01 03:00:00,1.0"]


def test_a_speed_beside_power_is_shown_unless_the_power_is_named(inspect, write):
    path = write("time_utc,ws,power_kw\n2020-01-01 00:00,5,300\n2020-01-01 01:00,6,500\n")
    assert "sites:" in inspect(path)[1]
    assert "0.4 MW" in inspect(path, "--column", "power_kw")[1]
