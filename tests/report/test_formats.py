"""Text stays text in every format."""

import csv
import io
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from references.papers.index import formulas, papers
from verify.audit import audit
from verify.report.document import Bullets, Case, Heading, Paragraph, Provenance, Table
from verify.report.html.typeset import typeset
from verify.report.machine import as_csv, as_junit
from verify.report.plain import as_markdown, as_text

AWKWARD = [
    "<script>alert(1)</script>",
    "a|b",
    "=1+1",
    "[x](http://a)",
    "`x` *y* _z_ &amp; ~~w~~",
    "# 1",
    "1. a",
    "- a",
    "> a",
    "---",
    "a\\|b",
]


@pytest.mark.parametrize("text", AWKWARD)
def test_markdown(text):
    blocks = [Heading(text), Paragraph(text), Bullets([text]), Table([text, "b"], [[text, "c"]])]
    tokens = MarkdownIt().enable(["table", "strikethrough"]).parse(as_markdown("t", blocks, Provenance()))
    inline = [token.children for token in tokens if token.type == "inline"]
    assert {child.type for children in inline for child in children} == {"text"}
    read = ["".join(child.content for child in children) for children in inline]
    assert read == ["t", text, text, text, text, "b", text, "c"]


def test_csv_holds_no_formula_and_keeps_numbers():
    written = as_csv(Table(["=1+1", "@a"], [["-1.5e-3", "-1+1"], ["\t=2", "a,b"]]))
    assert list(csv.reader(io.StringIO(written))) == [["'=1+1", "'@a"], ["-1.5e-3", "'-1+1"], ["' =2", "a,b"]]


def test_junit_is_well_formed():
    cases = [Case("<a>", "\x00", "]]>&"), Case("g", "n", skipped="why"), Case("g", "m")]
    suite = ElementTree.fromstring(as_junit("t", cases, Provenance())).find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "skipped")] == ["3", "1", "1"]
    assert suite.find("testcase/failure").get("message") == "]]>&"


def test_the_terminal_gets_no_escape_codes_and_every_digit():
    drawn = as_text(
        "t", [Table(["a"], [["\x1b[2J"], ["1.10000000000000000000"]], numeric=["a"])], Provenance()
    )
    assert "\x1b" not in drawn
    assert "1.10000000000000000000" in drawn


@pytest.mark.parametrize("paper", papers())
def test_every_statement_is_typeset(paper):
    for formula in formulas(paper).values():
        others = [trial.statement for trial in formula.transcribed + formula.unconditional]
        others += [form.why for form in formula.transcribed]
        for text in (formula.statement, formula.note, *others):
            assert text.count("$") % 2 == 0, formula.id
            shown = "".join(ElementTree.fromstring(f"<p>{typeset(text)}</p>").itertext())
            assert "\\" not in shown, formula.id


def test_a_result_shows_itself_in_a_notebook():
    shown = audit(b"x,qx,<script>\n50,0.02000,1\n60,0.05200,2\n", law="demoivre:omega=100")._repr_html_()
    assert "<table>" in shown
    assert "&lt;script&gt;" in shown
    assert "<script>" not in shown
