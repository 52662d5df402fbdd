"""The HTML pages in headless Chromium. `make test-browser` runs this on the site in VERIFY_SITE."""

import csv
import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from verify.cli import run

SITE = Path(os.environ.get("VERIFY_SITE", "reports")).resolve()
HEADINGS = ["<script>alert(1)</script>", "a|b", "=1+1", '"><img src=x onerror=alert(1)>']


@pytest.fixture(scope="module")
def browser():
    program = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert program, "install Chromium, or name it with CHROMIUM="
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def audits(tmp_path_factory):
    """Reports on the shipped example, and on a table with awkward headings."""
    folder = tmp_path_factory.mktemp("audits")
    shutil.copytree(Path(__file__).parents[2] / "examples", folder / "in")
    rows = [
        ["x", "qx", *HEADINGS],
        [64, "0.005288", *"1234"],
        [65, "0.005951", *"1234"],
        [66, "0.006619", *"1234"],
    ]
    with (folder / "in" / "awkward.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    spec = 'format_version = 1\nfile = "awkward.csv"\nlaw = "makeham:A=0.00022,B=2.7e-6,c=1.124"\n'
    (folder / "in" / "awkward.toml").write_text(spec)
    assert run(["report", "--audits", str(folder / "in"), "--out", str(folder / "out")]) == 0
    assert run(["audit", str(folder / "in"), "--out", str(folder / "out" / "all.html")]) == 1
    return folder / "out"


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """The report on 100,000 probabilities of survival, by age and term, of which one has a slip."""
    folder = tmp_path_factory.mktemp("large")
    terms = range(1, 101)
    rows = [["x", *(f"{term}px" for term in terms)]]
    rows += [[age / 10, *(f"{1 - term / (240 - age / 10):.6f}" for term in terms)] for age in range(1000)]
    rows[801][80] = "0.500900"
    with (folder / "grid.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    arguments = [str(folder / "grid.csv"), "--law", "demoivre:omega=240", "--out", str(folder / "grid.html")]
    assert run(["audit", *arguments]) == 1
    return folder / "grid.html"


@contextmanager
def opened(browser, path, width=1280):
    """The page, which must then raise no error or dialog and ask for nothing but itself."""
    page, trouble = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request.url[:80]))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert trouble == [], path.name


def test_every_page_is_sound_at_phone_width(browser, audits):
    pages = [*SITE.glob("*.html"), *audits.glob("*.html")]
    assert SITE / "index.html" in pages
    anchors, links = {}, set()
    for path in pages:
        with opened(browser, path, width=375) as page:
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, path.name
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)"), path.name
            anchors[path] = page.evaluate("['', ...[...document.querySelectorAll('[id]')].map(e => e.id)]")
            links.update(page.evaluate("[...document.links].map(link => link.href)"))
    for link in (urlsplit(link) for link in links if not link.startswith("https://doi.org/10.")):
        assert unquote(link.fragment) in anchors[Path(unquote(link.path))], link


def test_the_front_page_answers_in_one_screen(browser):
    with opened(browser, SITE / "index.html") as page:
        cards = page.locator(".card").all()
        assert len(cards) == 4
        assert max(card.bounding_box()["y"] + card.bounding_box()["height"] for card in cards) <= 800


def test_formulas_are_typeset_filtered_and_searched(browser):
    with opened(browser, SITE / "friedli1918.html") as page:
        shown = page.locator("#formulas article:visible")
        every = shown.count()
        assert page.locator("#formulas mfrac").first.bounding_box()["height"] > 16
        page.select_option("#formulas select", "corrected")
        assert 0 < shown.count() < every
        assert set(shown.locator(".badge").all_inner_texts()) == {"corrected"}
        page.fill("#formulas input", "friedli1918.II.fraction-4")
        assert [item.get_attribute("id") for item in shown.all()] == ["friedli1918.II.fraction-4"]


def test_an_audit_marks_its_cells_and_keeps_text_as_text(browser, audits):
    with opened(browser, audits / "awkward.html") as page:
        assert page.locator(".grid thead th").all_inner_texts() == ["x", "qx", *HEADINGS]
        wrong = page.locator("td.wrong")
        assert wrong.inner_text().split() == ["✗", "0.005951", "0.005915"]
        assert wrong.locator("mark").all_inner_texts() == ["5", "1"]
        wrong.focus()
        assert "transposed digits" in page.inner_text("#detail")
        page.select_option("select", "with a wrong cell")
        assert page.locator(".grid tbody th:visible").all_inner_texts() == ["65"]
        page.emulate_media(media="print")
        assert not page.locator(".filters").is_visible()


def test_a_slip_among_100_000_cells_is_on_the_first_screen_and_leads_to_its_row(browser, large):
    with opened(browser, large) as page:
        slip = page.locator(".excerpt td.wrong")
        assert slip.inner_text().split() == ["✗", "0.500900", "0.500000"]
        assert slip.bounding_box()["y"] < 800
        assert page.locator(".excerpt thead th").all_inner_texts() == ["x", "79px", "80px", "81px"]
        assert page.locator("section td").count() == 100_000
        assert page.locator("details[open] td").count() <= 3_000
        page.click(".excerpt a")
        expect(page.locator("section td.wrong")).to_be_in_viewport()
        expect(page.locator("#detail")).to_contain_text("80px at x 80.0: wrong")
        page.select_option("select", "with a wrong cell")
        assert page.locator("section details:visible tr:not([hidden]) > th[scope=row]").all_inner_texts() == [
            "80.0"
        ]


def test_a_heading_over_a_group_of_columns_spans_them(browser, audits):
    with opened(browser, audits / "national_table.csv.html") as page:
        groups = page.locator("section .groups th")
        assert groups.all_inner_texts() == ["", "Men", "Women"]
        assert [each.get_attribute("colspan") for each in groups.all()] == ["1", "7", "7"]
