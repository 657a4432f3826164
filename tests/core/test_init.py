import json

import jsonschema
import pandas as pd
import pytest
import yaml
from helpers import windyears_here, write_made_up_csv

from windyears.cli import main
from windyears.config.load import load_study
from windyears.config.paths import find_files


def test_init_can_be_repeated_but_never_overwrites_a_study(tmp_path):
    study = tmp_path / "study.yaml"
    assert windyears_here("init", tmp_path).returncode == 0
    assert windyears_here("init", tmp_path).returncode == 0
    for site in load_study(study).sites.values():
        assert (tmp_path / site.tower.path[0]).is_file()
    study.write_text("mine")
    refused = windyears_here("init", tmp_path)
    assert (refused.returncode, study.read_text()) == (1, "mine")
    assert "exists already" in refused.stdout


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    """Three years of reanalysis, and one of a tower that states no clock."""
    folder = tmp_path_factory.mktemp("records") / "dados [2] #ç"
    folder.mkdir()
    write_made_up_csv(folder / "era5: 100 m.csv", years=3)
    table = pd.read_csv(folder / "era5: 100 m.csv", parse_dates=["time_utc"])[:8760]
    table.to_csv(folder / "short.csv", index=False)
    table.rename(columns={"ws": "x1"}).to_csv(folder / "unnamed.csv", index=False)
    local = table.time_utc - pd.Timedelta(hours=3)
    pd.DataFrame({"time": local, "ws": table.ws * 1.1}).to_csv(folder / "mast.csv", index=False)
    return folder


@pytest.mark.parametrize("reanalysis", ["era5: 100 m.csv", "era5*.csv"])
@pytest.mark.parametrize("is_near", [True, False])
def test_a_study_of_own_files_finds_them(records, tmp_path, monkeypatch, reanalysis, is_near):
    monkeypatch.chdir(records)
    folder = (records / str(len(reanalysis)) if is_near else tmp_path / "far") / "010"
    flags = ["--reanalysis", reanalysis, "--tower", "mast.csv", "--tower-utc-offset", "-3"]
    main(["init", str(folder.parent if is_near else folder), "--name", "010", *flags])
    path = (folder.parent if is_near else folder) / "study.yaml"
    study = load_study(path)
    site = study.sites["010"]
    assert (study.utc_offset, site.tower.utc_offset, site.tower.column) == (-3, -3, "ws")
    assert (site.tower.path == ["../mast.csv"]) == is_near
    (found,) = find_files(site.reanalysis.path, "", [path.parent])
    assert found.samefile("era5: 100 m.csv")
    schema = path.read_text().splitlines()[0].partition("$schema=")[2]
    validator = jsonschema.Draft202012Validator(json.loads((path.parent / schema).read_text()))
    validator.validate(yaml.safe_load(path.read_text()))


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--reanalysis era5* --tower mast.csv", "--tower-utc-offset"),
        ("--reanalysis mast.csv", "--reanalysis-utc-offset"),
        ("--reanalysis era5* --tower unnamed.csv", "--tower-column"),
        ("--reanalysis short.csv", "600 usable days"),
        ("--reanalysis era5* --hub-height 100", "--reanalysis-height"),
        ("--tower short.csv --latitude 3", "--longitude"),
        ("--tower short.csv --latitude 3 --longitude 4 --years 2010 2020", "--years"),
        ("--latitude 91 --longitude 4", "--latitude"),
        ("--tower-column ws", "--tower FILE"),
    ],
)
def test_what_is_in_doubt_is_asked_for(records, tmp_path, monkeypatch, capsys, flags, named):
    monkeypatch.chdir(records)
    with pytest.raises(SystemExit):
        main(["init", str(tmp_path / "new"), *flags.split()])
    (line,) = capsys.readouterr().err.splitlines()
    assert named in line and "SITE" not in line
    assert not (tmp_path / "new").exists()


def test_coordinates_alone_ask_for_thirty_years_of_era5(tmp_path):
    main(["init", str(tmp_path), "--latitude", "0", "--longitude", "-38.9"])
    (site,) = load_study(tmp_path / "study.yaml").sites.values()
    first, last = site.reanalysis.years
    assert (site.latitude, site.reanalysis.path, last - first) == (0, None, 29)
