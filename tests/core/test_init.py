from helpers import windyears

from windyears.config.load import load_study


def test_init_can_be_repeated_but_never_overwrites_a_study(tmp_path):
    study = tmp_path / "study.yaml"
    assert windyears("init", tmp_path).returncode == 0
    assert windyears("init", tmp_path).returncode == 0
    for site in load_study(study).sites.values():
        assert (tmp_path / site.tower.path[0]).is_file()
    study.write_text("mine")
    refused = windyears("init", tmp_path)
    assert (refused.returncode, study.read_text()) == (1, "mine")
    assert "exists already" in refused.stdout
