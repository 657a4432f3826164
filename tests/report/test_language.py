import ast
import re
from string import Formatter

import numpy as np
import pytest
from catalogue import marked_texts, read_catalogue
from helpers import ROOT, small_study

from windyears.config.study import Study
from windyears.language import (
    CATALOGUES,
    STORED,
    _,
    about,
    message,
    number,
    plural,
    speaking,
    translated,
)
from windyears.readers.tables.reading import listed
from windyears.report.dates import date_axis
from windyears.report.figures import panels, to_svg


@pytest.fixture(scope="module")
def entries():
    return [one for one in read_catalogue(CATALOGUES["pt"]) if one.id]


@pytest.fixture
def portuguese():
    with speaking("pt"):
        yield


def pairs(entry):
    return (
        zip(entry.id, entry.string, strict=True)
        if entry.pluralizable
        else [(entry.id, entry.string)]
    )


def fields(template):
    return {part[1:] for part in Formatter().parse(template) if part[1] is not None}


def test_the_catalogue_holds_just_the_marked_texts(entries):
    def keys(catalogue):
        return {(one.id, STORED in one.auto_comments) for one in catalogue if one.id}

    assert keys(entries) == keys(marked_texts()), "Run `make messages`"


def test_every_text_is_translated_with_the_same_fields_and_settings(entries):
    for entry in entries:
        assert not entry.fuzzy, entry.id
        for english, local in pairs(entry):
            assert local, english
            assert fields(local) == fields(english), english
            assert set(re.findall("`.*?`", local)) == set(re.findall("`.*?`", english)), english


def test_every_stored_message_is_read_back_with_its_fields(entries, portuguese):
    def example(name, spec):
        known = {"": f"the {name} 1.5, mean", "t": "tower's clock", "date": "2020-01-31"}
        return known.get(spec, 12 if spec.endswith(("d", "02")) else 1234.5)

    stored = [one.id for one in entries if STORED in one.auto_comments and fields(one.id)]
    assert len(stored) > 200
    for template in stored:
        values = {name: example(name, spec) for name, spec, _conversion in fields(template)}
        assert translated(message(template, **values)) == _(template, **values)


def test_numbers_get_commas_and_the_users_text_does_not(portuguese):
    assert number(-1234.5, ",.2f") == "-1.234,50"
    stored = message(
        "The file puts {name!r} at {stated:g} m, but {setting} says {height:g} and was used.",
        name="Mean 80.5",
        stated=80.5,
        setting="`sites.a.tower.height`",
        height=60.5,
    )
    assert "80.5 m" in stored
    assert translated(about("Mean, v1.2", stored)) == (
        "Mean, v1.2: O arquivo situa 'Mean 80.5' a 80,5 m, mas `sites.a.tower.height` indica "
        "60,5 e prevaleceu."
    )
    assert translated(listed(["mean", "tower", "speed"], 2)) == "'mean', 'tower' e mais 1"


def test_sentences_and_lists_are_read_one_by_one(portuguese):
    assert translated("Its level falls by 12 % on 2020-01-31. Add `growth: trend`.") == (
        "O nível cai 12 % em 2020-01-31. Acrescente `growth: trend`."
    )
    assert translated("ramps, lulls") == "rampas, calmarias"


def test_a_list_of_hundreds_of_series_is_read(portuguese):
    counts = ", ".join(message("{count:d} in {name}", count=2, name=at) for at in range(400))
    shown = translated(message("Months of history are missing: {counts:t}.", counts=counts))
    assert shown.startswith("Faltam meses no histórico: 2 em 0, 2 em 1,")
    assert shown.count(" em ") == 400


def test_a_sentence_of_an_earlier_release_is_shown_as_it_is(portuguese):
    old = "mast.csv: 2.5 of the {values} were odd, and went to 3.5 m/s."
    assert translated(old) == old


def test_english_is_the_default_and_comes_back():
    with speaking("pt"):
        assert plural("{count} unit", "{count} units", 2) == "2 unidades"
    assert plural("{count} unit", "{count} units", 1) == "1 unit"
    assert number(1234.5, ",.1f") == "1,234.5"


def test_ticks_of_numbers_and_dates_are_translated_and_named_ones_are_not(portuguese):
    figure, (numbers, dates, names) = panels(1, 3)
    numbers.plot([0, 1], [0, 1])
    dates.plot(np.array(["2020-01-15", "2020-06-15"], "M8[D]"), [0, 100])
    date_axis(dates)
    names.set_xticks([0, 1], ["May", "v1.5"])
    labels = set(re.findall(r"<text[^>]*>([^<]*)<", to_svg(figure).decode()))
    assert {"0,2", "fev", "mai", "May", "v1.5"} <= labels
    assert not {"0.2", "Feb"} & labels


def test_the_default_title_is_translated_and_the_users_is_not():
    def title(**report):
        return Study.model_validate(
            small_study() | {"report": {"language": "pt", **report}}
        ).report_title

    assert (title(), title(title="Wind scenarios")) == ("Cenários de vento", "Wind scenarios")


def unmarked(node):
    """The sentences under `node` that no call marks."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", None) in ("message", "N_"):
        return []
    if isinstance(node, ast.Constant):
        return [node.value] if re.search(r"[a-z]{2} [a-z]{2}", str(node.value)) else []
    return [text for child in ast.iter_child_nodes(node) for text in unmarked(child)]


def test_no_stage_warns_in_unmarked_words():
    """Pages show only the warnings that a test's data raise; this reads the rest in the source."""
    found, seen = [], 0
    for stage in ("readers", "ingest", "adjust", "models", "downscale", "forecast"):
        for file in (ROOT / "src/windyears" / stage).rglob("*.py"):
            # A nowcast writes no page.
            for node in ast.walk(ast.parse(file.read_text())) if file.stem != "nowcast" else ():
                warns = isinstance(node, ast.Call) and re.search(
                    r"(\.warn|warnings.*\.append)$", ast.unparse(node.func)
                )
                if warns or isinstance(node, ast.Yield):
                    seen += 1
                    found += [f"{file.name}: {text}" for text in unmarked(node)]
    assert seen > 100
    assert not found
