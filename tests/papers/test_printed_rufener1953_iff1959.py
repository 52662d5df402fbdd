"""Each of the two papers has one faulty number, and nothing follows from it."""

from verify.papers.cells import audited
from verify.papers.tables import printed_tables


def faults(paper):
    cells = [audited(cell) for table in printed_tables(paper) for cell in table.cells]
    return len(cells), [
        (cell.label, cell.printed, cell.true, cell.verdict) for cell in cells if cell.verdict != "ok"
    ]


def test_one_bernoulli_number_has_lost_its_denominator():
    assert faults("rufener1953") == (125, [("tabelle2 row 27", "1", "1/6", "wrong")])


def test_one_claimed_range_is_too_narrow():
    assert faults("iff1959") == (15, [("deviation_ranges row 6", "0.1", "0.3180", "wrong")])
