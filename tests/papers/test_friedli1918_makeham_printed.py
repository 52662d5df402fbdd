"""The faults in the numbers of Friedli (1918), part II, and where they come from."""

import pytest

from references.basis import Basis
from references.laws.samples import FRENCH
from verify.certify.enclosure import enclose
from verify.certify.prym_relatives import prym_s
from verify.certify.sensitivities import annuity_derivative
from verify.papers.cells import audited
from verify.papers.printed.friedli1918_makeham import ANNUITY, CONSTANTS, DERIVATIVES
from verify.papers.tables import printed_tables


@pytest.fixture(scope="module")
def cells():
    tables = [table for table in printed_tables("friedli1918") if table.name.startswith("makeham")]
    return {cell.label: audited(cell) for table in tables for cell in table.cells}


def test_the_roots(cells):
    assert all(cell.verdict != "unchecked" for cell in cells.values())
    roots = {c.printed: c.true for c in cells.values() if c.verdict == "wrong" and not c.follows_from}
    assert roots == {
        "-3.71317": "-3.74440535",
        "1.01733": "1.01715536",
        "0.0000176": "0.0000150636",
        "0.00028": "0.00038419",
        "-0.05340": "-0.05722314",
        "-0.61340": "-0.61343068",
    }


def test_every_other_fault_goes_back_to_the_gamma_function(cells):
    def root(cell):
        return root(cells[cell.follows_from]) if cell.follows_from else cell

    assert [root(cell).quantity for cell in cells.values() if cell.follows_from] == 28 * ["gamma_k"]


@pytest.mark.parametrize("age", [25, 50, 75])
def test_the_papers_route_gives_the_librarys_values(age):
    for name in "gsc":
        by_paper = enclose(DERIVATIVES.find(f"d_annuity_d_{name}", x=age).truth, 15)
        direct = annuity_derivative(Basis(FRENCH, "3%"), age, parameter=name, frequency="inf", digits=15)
        assert by_paper.rounded == direct.rounded
    lam, k = (enclose(cell.truth, 30).lower for cell in (ANNUITY.find("lambda", x=age), CONSTANTS.find("k")))
    assert enclose(ANNUITY.find("S", x=age).truth, 15).rounded == prym_s(lam, k, digits=15).rounded
