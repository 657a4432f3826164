"""What only a browser can say of the report: its layout on a screen, a phone and paper."""

import os
import shutil

import pandas as pd
import pytest

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("small study")]

LAPTOP, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 844}
# A4 less the page's margins of 14 mm, in CSS pixels.
PAPER = {"width": 688, "height": 1017}
# Figures are lettered at 9 pt, which is 12 pixels at their natural width.
LETTER_PIXELS, LEAST_LETTER_PIXELS = 12, 9
UNFOLD = "document.querySelectorAll('details').forEach(one => one.open = true)"
MEASURE = """all => all.map(one => ({
    ...one.getBoundingClientRect().toJSON(), natural: one.naturalWidth, alt: one.alt,
    shown: one.checkVisibility(), spills: one.scrollWidth > one.clientWidth + 1,
}))"""


@pytest.fixture(scope="module")
def browser():
    program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    if not program:
        assert "CHROMIUM" not in os.environ, "CHROMIUM names no program"
        pytest.skip("Chromium is not installed: install it, or set CHROMIUM to its path")
    playwright = pytest.importorskip("playwright.sync_api", reason="run `make install-dev`")
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program, args=offline)


@pytest.fixture
def page(browser, clean_run):
    """The small study's report on a laptop, with the address of each of its requests in `asked`."""
    page = browser.new_page(viewport=LAPTOP, offline=True)
    page.asked = []
    page.on("request", lambda request: page.asked.append(request.url))
    page.goto((clean_run / "results/report.html").as_uri())
    yield page
    page.close()


def measure(page, selector):
    found = pd.DataFrame(page.eval_on_selector_all(selector, MEASURE))
    assert len(found), selector
    return found


def test_the_first_screen_has_four_answers_from_the_tables(page, clean_run):
    answers = measure(page, ".answer")
    assert len(answers) == 4
    assert answers.bottom.max() <= LAPTOP["height"]
    assert not answers.spills.any()
    trust, energy, risk, files = page.locator(".answer").all_inner_texts()
    assert "No years were held out" in trust
    assert "History has 6 whole years" in trust
    folder = clean_run / "results/gev_ar"
    annual = pd.read_csv(folder / "tables/annual_energy.csv", index_col="source").loc["generated"]
    assert f"{annual.p50_gwh:.0f} GWh\nP50" in energy
    assert f"{annual.p90_gwh:.0f} GWh\nP90" in energy
    levels = pd.read_csv(folder / "tables/return_levels.csv", index_col=["attribute", "source"])
    assert f"{100 * levels.once_in_10_years['worst_week', 'generated']:.1f} %" in risk
    assert f"{len(pd.read_csv(folder / 'selection/weighted_years.csv'))} years" in files
    top, *paths = page.locator(".answer code").all_inner_texts()
    assert paths
    assert all((clean_run / top / path).exists() for path in paths)


def test_it_asks_for_nothing_but_itself_and_every_picture_is_described(page):
    page.evaluate(UNFOLD)
    page.wait_for_load_state("networkidle")
    assert [url for url in page.asked if not url.startswith("data:")] == [page.url]
    pictures = measure(page, "img")
    assert pictures.natural.min() > 0
    assert pictures.alt.str.split().str.len().min() >= 8


def test_a_phone_needs_no_sideways_scrolling_and_can_read_the_figures(page):
    page.set_viewport_size(PHONE)
    page.evaluate(UNFOLD)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    pictures = measure(page, "img")
    assert (LETTER_PIXELS * pictures.width / pictures.natural).min() >= LEAST_LETTER_PIXELS


def test_folded_parts_print_and_nothing_is_cut(page):
    assert not measure(page, "#appendix img").shown.any()
    page.set_viewport_size(PAPER)
    page.emulate_media(media="print")
    parts = measure(page, "img, table")
    assert parts.shown.all()
    assert parts.right.max() <= PAPER["width"]
    assert measure(page, ".picture").height.max() <= PAPER["height"]
    breaks = "all => all.map(one => getComputedStyle(one).breakInside)"
    assert set(page.eval_on_selector_all(":is(figure, article):has(img)", breaks)) == {"avoid"}
