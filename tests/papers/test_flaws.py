"""A corrected formula has a class, the reports count the classes apart, and no finding is unfair."""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import pytest

from references.domains import Domain, Uniform
from references.errors import InputError
from references.papers.claims import Equal
from references.papers.index import Paper, Section, formulas, papers
from verify.papers import PapersResult
from verify.papers.formulas import tried
from verify.report.document import Provenance
from verify.report.rendering import render
from verify.report.views.papers import PapersView, name_of

ALL = {name: formula for paper in papers() for name, formula in formulas(paper).items()}


def made_up(*flaws_of_each):
    """The result for a paper with one formula for each list of flaws."""
    section = Section("made", 0, "Made up")
    for label, flaws in enumerate(flaws_of_each):
        over = Domain(x=Uniform(1, 2))
        section.check(str(label), "identity", "$x + x = 2x$.", over)(lambda x: Equal(x + x, 2 * x))
        for flaw in flaws:
            declare = section.transcribed(str(label), "$x + x = x$.", flaw=flaw, why=f"Evidence of a {flaw}.")
            declare(lambda x: Equal(x + x, x))
    paper = Paper("made", "A. Author", 1900, "Title", "Journal", None)
    return PapersResult([paper], [tried(formula) for formula in section.formulas.values()], [], 0)


@pytest.fixture(scope="module")
def mixed():
    return made_up([], ["slip"], ["slip"], ["slip"], ["condition"], ["fault"], ["slip", "fault"])


def written(result, kind):
    return render(result, kind, Provenance(["verify", "papers"]))


@pytest.mark.parametrize(
    "name",
    [
        "friedli1918.I.envelope-infinity",
        "friedli1918.II.dormoy-yearly",
        "friedli1918.udd-first-order",
        "friedli1918.74-due",
        "rufener1955.same-laws",
        "iff1959.iterated-integral",
        "rufener1959.mean-i",
        "rufener1959.mean-iii",
        "rufener1959.25",
    ],
)
def test_a_formula_that_is_true_as_its_author_meant_it_holds_and_says_how_it_is_read(name):
    result = tried(ALL[name], points=1, quick=True)
    assert (result.status, result.flaw, result.counter_examples) == ("holds", None, [])
    assert result.note


@pytest.mark.parametrize(
    ("name", "flaw"),
    [("rufener1959.23", "fault"), ("rufener1953.28", "slip"), ("rufener1955.c-properties", "condition")],
)
def test_a_form_of_any_class_is_still_refuted(name, flaw):
    result = tried(ALL[name], points=1, quick=True)
    assert (result.status, result.flaw) == ("corrected", flaw)
    assert [example.flaw for example in result.counter_examples] == [flaw]


def test_every_transcribed_form_gives_the_evidence_for_its_class():
    assert [name for name, formula in ALL.items() if not all(form.why for form in formula.transcribed)] == []


def test_a_formula_takes_the_gravest_class_of_its_forms():
    result = made_up(["slip", "condition"], ["condition", "fault", "slip"])
    assert [formula.flaw for formula in result.formulas] == ["condition", "fault"]


def test_an_unknown_class_is_refused():
    with pytest.raises(InputError, match="flaw"):
        made_up(["typo"])


def test_the_headline_counts_the_classes_apart(mixed):
    assert PapersView(mixed).headline() == (
        "Of 7 formulas as transcribed, 2 have a real fault, 3 have a slip of notation or of the scan, "
        "and 1 only lacks a condition."
    )
    assert (
        PapersView(made_up(["condition"])).headline()
        == "Of 1 formula as transcribed, none has a real fault and 1 only lacks a condition."
    )
    assert PapersView(made_up([], [])).headline() == "Of 2 formulas as transcribed, none has a real fault."


def test_the_json_adds_the_class_and_keeps_the_status(mixed):
    data = json.loads(written(mixed, "json"))
    assert data["summary"]["formulas"]["corrected"] == 6
    assert data["summary"]["flaws"] == {"fault": 2, "slip": 3, "condition": 1}
    sound, *_, twice = data["formulas"]
    assert (sound["status"], sound["flaw"]) == ("holds", None)
    assert (twice["status"], twice["flaw"]) == ("corrected", "fault")
    assert [(each["against"], each["flaw"], each["why"]) for each in twice["counter_examples"]] == [
        ("transcribed", "slip", "Evidence of a slip."),
        ("transcribed", "fault", "Evidence of a fault."),
    ]


def test_the_csv_has_the_class(mixed):
    rows = csv.DictReader(io.StringIO(written(mixed, "csv")))
    assert [row["flaw"] for row in rows] == ["", "slip", "slip", "slip", "condition", "fault", "fault"]


@pytest.mark.parametrize("kind", ["text", "markdown", "html"])
def test_a_report_lists_each_class_under_its_own_heading(mixed, kind):
    report = " ".join(written(mixed, kind).split())
    headings = ["Formulas with a real fault", "Formulas with a slip", "Formulas that only lack a condition"]
    places = [report.index(heading) for heading in headings] + [report.index("Counts")]
    for start, end, expected in zip(places, places[1:], ["56", "123", "4"], strict=False):
        assert "".join(label for label in "0123456" if f"made.{label}" in report[start:end]) == expected
    assert "Classed as a missing condition. Evidence of a condition." in report
    assert "model-labelled" in report


def test_the_manual_has_the_present_counts():
    page = (Path(__file__).parents[2] / "docs" / "findings.md").read_text(encoding="utf-8")
    listed = {name_of(paper): formulas(name) for name, paper in papers().items()} | {"All": ALL}
    for name, found in listed.items():
        flaws = Counter(formula.flaw for formula in found.values())
        assert (
            f"| {name} | {len(found)} | {flaws['fault']} | {flaws['slip']} | {flaws['condition']} |" in page
        )
