"""The printed coefficients of Rufener (1955): four faults, none of which spreads."""

from verify.papers.cells import audited
from verify.papers.tables import printed_tables


def test_four_coefficients_are_wrong_and_the_rest_are_right():
    results = [audited(cell) for table in printed_tables("rufener1955") for cell in table.cells]
    faults = {
        r.label: (r.verdict, r.printed, float(r.true), r.follows_from) for r in results if r.verdict != "ok"
    }
    assert len(results) == 182
    assert faults == {
        "final-table-k3 row 9": ("wrong", "1", 2, None),
        "mixed-root-k3 row 12": ("wrong", "1", 0, None),
        "triple-root-k3 row 42": ("wrong", "3", -3, None),
        "triple-root-k3 row 44": ("wrong", "2", -2, None),
    }
