import pytest

from windyears.config.load import load_study, read_study
from windyears.config.paths import find_files, folder_name
from windyears.config.study import MOST_SITES
from windyears.errors import InputError

SITE = "sites:\n  a:\n    reanalysis: {path: a.csv}\n"
FORECAST = "forecast:\n  measured: {path: a.csv}\n  power_forecasts: {path: b.csv}\n  "
DOUBLING_ALIASES = "x0: &x0 [a]\n" + "".join(
    f"x{at + 1}: &x{at + 1} [{', '.join([f'*x{at}'] * 10)}]\n" for at in range(9)
)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SITE + "generaton: {}", "generaton: this is not a setting.*`generation`"),
        (SITE + "    towr: {path: b.csv}", r"sites\.a\.towr: .*`tower`"),
        (SITE + "    tower: {paht: b.csv}", r"sites\.a\.tower\.paht: .*`path`"),
        (SITE + "generation: {scenarios: 0}", r"generation\.scenarios: 0 is not allowed"),
        (SITE + "generation: {models: [gev]}", "'gev_ar' or 'analog'"),
        (SITE + "generation: {scenarios: 7, consecutive_years: 2}", "multiple"),
        (SITE + "generation: {scenarios: 7, precision: {}}", "Keep one"),
        (SITE + "generation: 5", "generation: 5 is not allowed. Indent"),
        (SITE + "report: {sites: [b]}", "names 'b'"),
        (SITE + "  a:\n    reanalysis: {path: b.csv}", r"a \(line 4\): this key is given twice"),
        (SITE + "report: " + "[" * 3000 + "]" * 3000, "nested more than 20 levels"),
        (SITE + "report: &loop {title: *loop}", "nested more than 20 levels"),
        (SITE + DOUBLING_ALIASES, "over 1,000,000 values"),
        (SITE + "    power:\n      capacity: 1,200", r"capacity: 1,200 may be 1\.2 or 1200"),
        (SITE + "    hub_height: 1:20", "'1:20' is not allowed"),
        (SITE + "generation: {scenarios: 2.5}", "2.5 is not allowed"),
        (SITE + "reduction: {years: 2.000}", "2000 is not allowed"),
        ("sites:\n  a: {latitude: 3}", r"sites\.a\.reanalysis: this setting is required"),
        ("sites:\n  Farm [north]: {}", r"^sites\.Farm \[north\]\.reanalysis: this setting is"),
        (SITE + "reduction: {plans: {storage: {lost_lod: 3}}}", "nearest known one is `lost_load`"),
        (FORECAST + "capacity: -1", r"^forecast\.capacity: -1 is not allowed"),
        (FORECAST + "capacity: .inf", r"^forecast\.capacity: inf is not allowed"),
        (FORECAST + "capacity: {b: 1, c: -1}", r"^forecast\.capacity\.c: -1 is not allowed"),
        (FORECAST + "wind_forecasts: c.csv", "'c.csv' is not allowed. Indent"),
        ("sites:\n\ta: 1", "line 2: this is not valid YAML"),
        ("utc_offset: -3", "nothing to do"),
        ("", "holds no settings"),
    ],
)
def test_bad_settings_get_one_line(tmp_path, text, message):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError, match=message) as caught:
        load_study(tmp_path / "study.yaml")
    assert "\n" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows_is_read(tmp_path, encoding):
    text = SITE.replace("  a:", "  Piatã:").replace("\n", "\r\n")
    (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
    assert list(load_study(tmp_path / "study.yaml").sites) == ["Piatã"]


def test_a_study_of_too_many_sites_is_refused():
    sites = {f"site{at}": {"reanalysis": {"path": "a.csv"}} for at in range(MOST_SITES + 1)}
    with pytest.raises(InputError, match="5000 is the most"):
        read_study([], {"sites": sites})


def test_files_are_found_literally_first_and_then_by_glob(tmp_path):
    for name in ("a[1].csv", "a1.csv", "b1.csv"):
        (tmp_path / name).touch()
    found = find_files(["a[1].csv", "?1.csv", "b1.csv"], "key", [tmp_path])
    assert [file.name for file in found] == ["a[1].csv", "a1.csv", "b1.csv"]
    with pytest.raises(InputError, match=r"key: no file matches 'c\*'"):
        find_files("c*", "key", [tmp_path])


def test_site_folders_are_safe_and_distinct():
    names = ["..", "../../x", "/etc", "a/b", "a_b", "a\\b", "{x}", ".", "São João", "x" * 300]
    folders = [folder_name(name) for name in names]
    assert len(set(folders)) == len(names)
    assert all(not set(one) & set("/\\{}") and one[0] != "." and len(one) < 70 for one in folders)
    assert folder_name("São João") == "São João"
