"""Nothing has dropped out of the index of the papers."""

from references.papers.index import formulas, papers
from verify.papers.cells import audited
from verify.papers.tables import printed_tables


def test_every_formula_is_indexed_and_only_definitions_and_steps_go_untried():
    listed = [formula for paper in papers() for formula in formulas(paper).values()]
    assert len(listed) == 771
    assert {formula.kind for formula in listed if formula.trial is None} == {"definition", "step"}


def test_every_printed_number_has_a_verdict():
    cells = [audited(cell) for paper in papers() for table in printed_tables(paper) for cell in table.cells]
    assert len(cells) == 585
    assert [cell.label for cell in cells if cell.verdict == "unchecked"] == []
