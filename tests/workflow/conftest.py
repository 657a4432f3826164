import shutil

import pytest
from helpers import run_study, small_study, write_made_up_csv


@pytest.fixture(scope="session")
def clean_run(tmp_path_factory):
    """A finished small study. Tests that use it share one process, so that it is run once."""
    folder = tmp_path_factory.mktemp("clean")
    write_made_up_csv(folder / "wind.csv")
    run_study(folder, small_study(), cores=2)
    return folder


@pytest.fixture
def finished(clean_run, tmp_path):
    """A copy of that study, to change or to break."""
    return shutil.copytree(clean_run, tmp_path / "study")
