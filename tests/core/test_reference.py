import re

import jsonschema
import pytest
import yaml
from helpers import ROOT
from pydantic_core import to_jsonable_python

from windyears import api
from windyears.config.load import load_study
from windyears.config.reference import reference_files
from windyears.config.study import Study

PAGES = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("config/*.md")]


def test_the_reference_page_and_the_schema_are_current():
    for path, text in reference_files().items():
        assert (ROOT / path).read_text(encoding="utf-8") == text, "run `make reference`"


@pytest.fixture(scope="module")
def validator():
    schema = Study.model_json_schema()
    jsonschema.Draft202012Validator.check_schema(schema)
    return jsonschema.Draft202012Validator(schema)


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.name)
def test_each_shipped_study_is_valid_and_survives_the_trip_to_a_job(path, validator):
    validator.validate(to_jsonable_python(yaml.safe_load(path.read_text(encoding="utf-8"))))
    study = load_study(path)
    assert Study.model_validate(to_jsonable_python(study)) == study


def test_the_public_api_is_listed():
    page = (ROOT / "docs/outputs.md").read_text(encoding="utf-8")
    assert [name for name in api.__all__ if f"`{name}" not in page] == []


def test_links_between_pages_lead_somewhere():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
