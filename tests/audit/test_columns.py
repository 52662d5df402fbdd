"""The recursions over ages against the mpmath references, and the reading of headings."""

import math
from fractions import Fraction

import pytest
from flint import ctx
from mpmath import mp

from references.annuities import annuity, life_expectancy, pure_endowment
from references.assurances import assurance, endowment_assurance
from references.basis import Basis
from references.errors import InputError
from references.laws.derived import Joint, Selected, Shifted
from references.laws.samples import ALL_LAWS, STANDARD, TABLES
from references.mortality import death_probability, force_of_mortality, survival
from references.premiums import premium
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, column_named, on_basis, readings
from verify.quantities.columns.methods import METHODS

INF = math.inf


def living(b, x):
    return 1000 * survival(b, 30, x - 30)


def discounted(b, x):
    return living(b, x) * (1 + mp.mpf(1) / 25) ** -x


def rising(value):
    """An increasing benefit is the sum of deferred level ones."""
    return lambda b, x: sum(value(b, x, 6 - k, deferral=k) for k in range(6))


REFERENCES = {
    "lx": living,
    "qx": death_probability,
    "5qx": lambda b, x: death_probability(b, x, 5),
    "px": survival,
    "dx": lambda b, x: living(b, x) * death_probability(b, x),
    "mux": force_of_mortality,
    "ex": lambda b, x: life_expectancy(b, x, curtate=True),
    "e°x:3": lambda b, x: life_expectancy(b, x, 3),
    "Dx": discounted,
    "Cx": lambda b, x: discounted(b, x) * assurance(b, x, 1),
    "Nx": lambda b, x: discounted(b, x) * annuity(b, x),
    "Mx": lambda b, x: discounted(b, x) * assurance(b, x),
    "äx": annuity,
    "äx:13": lambda b, x: annuity(b, x, 13),
    "ä(4)x:3": lambda b, x: annuity(b, x, 3, frequency=4),
    "annuity_immediate": lambda b, x: annuity(b, x, timing="arrears"),
    "annuity_immediate(term=7)": lambda b, x: annuity(b, x, 7, timing="arrears"),
    "annuity_immediate(term=2,frequency=2)": lambda b, x: annuity(b, x, 2, frequency=2, timing="arrears"),
    "2Ax": lambda b, x: assurance(b, x, moment=2),
    "A1x:10": lambda b, x: assurance(b, x, 10),
    "Āx:2": lambda b, x: endowment_assurance(b, x, 2, frequency=INF),
    "10Ex": lambda b, x: pure_endowment(b, x, 10),
    "(Iä)x:6": rising(annuity),
    "increasing_annuity_immediate(term=6)": rising(lambda *a, **k: annuity(*a, **k, timing="arrears")),
    "(IA)x:6": rising(assurance),
    "Px:20": lambda b, x: premium(b, x, 20),
    "Lx": lambda b, x: living(b, x) * life_expectancy(b, x, 1),
    "mx": lambda b, x: death_probability(b, x) / life_expectancy(b, x, 1),
    "5Lx": lambda b, x: living(b, x) * life_expectancy(b, x, 5),
    "2mx": lambda b, x: death_probability(b, x, 2) / life_expectancy(b, x, 2),
}


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(100), mp.workdps(22):
        yield


def assert_close(found, expected):
    assert abs(found / ball(expected) - 1) < 1e-19


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: str(law)[:24])
def test_columns_agree_with_the_references_under_every_law(law, effort):
    basis = Basis(law, "4%")
    valuation = on_basis(basis, 70, (30, 1000))
    # Each law takes a third of the columns in a quick run.
    for heading, reference in list(REFERENCES.items())[ALL_LAWS.index(law) % 3 :: 3 if effort == 1 else 1]:
        assert_close(valuation.value(column_named(heading), 64), reference(basis, 64))


def test_sums_for_life_of_the_rarer_kinds():
    basis = Basis(STANDARD, "4%")
    valuation = on_basis(basis, 100, (30, 1000))

    def value(heading, age=90):
        return valuation.value(column_named(heading), age)

    for total, part in ("Sx", "Nx"), ("Rx", "Mx"), ("Tx", "Lx"):
        assert abs(sum(value(part, age) for age in range(90, 145)) / value(total) - 1) < 1e-19
    assert_close(value("āx"), annuity(basis, 90, frequency=INF))
    assert_close(value("A(12)x"), assurance(basis, 90, frequency=12))
    assert_close(value("äx", Fraction(181, 2)), annuity(basis, "90.5"))


def test_joint_and_select_lives():
    basis = Basis(STANDARD, "4%", select="period=2,factor=0.9")
    valuation = on_basis(basis, 70, (30, 1000))
    couple, chosen = Joint((STANDARD, Shifted(STANDARD, 10))), Selected(STANDARD, 60, 2, "0.9")
    expected = {
        "äx:x+10": annuity(Basis(couple, "4%"), 60),
        "ä[x]": annuity(basis, 60),
        "A[x]+1:10": endowment_assurance(Basis(chosen, "4%"), 61, 10),
        "q[x]+1": death_probability(Basis(chosen), 61),
        "l[x]": living(Basis(STANDARD), 62) / survival(basis, 60, 2),
        "lx+2": living(Basis(STANDARD), 62),
    }
    for heading, value in expected.items():
        assert_close(valuation.value(column_named(heading), 60), value)


@pytest.mark.parametrize("assumption", TABLES)
def test_assumptions_between_ages_are_those_of_a_life_table(assumption):
    valuation = on_basis(Basis(TABLES["udd"], "4%"), 100, method=METHODS[assumption])
    basis = Basis(TABLES[assumption], "4%")
    assert_close(valuation.value(column_named("ä(12)x"), 98), annuity(basis, 98, frequency=12))
    assert_close(valuation.value(column_named("mux"), 98), force_of_mortality(basis, 98))


def test_woolhouse_by_years_is_the_textbook_formula():
    basis = Basis(STANDARD, "4%")
    two = annuity(basis, 65) - mp.mpf(11) / 24
    three = two - (force_of_mortality(basis, 65) + mp.log(mp.mpf(26) / 25)) * 143 / 1728
    for name, expected in ("woolhouse-2", two), ("woolhouse-3", three):
        found = on_basis(basis, 70, method=METHODS[name]).value(column_named("ä(12)x"), 65)
        assert abs(found - ball(expected)) < 1e-9


@pytest.mark.parametrize(
    ("heading", "meant"),
    [
        ("l_x", "survivors"),
        ("LX", "survivors"),
        ("Number living l(x)", "survivors"),
        ("1000qx", "death_probability(scale=1000)"),
        ("qx (‰)", "death_probability(scale=1000)"),
        ("10⁵ qx", "death_probability(scale=100000)"),
        ("äx:10", "annuity_due(term=10)"),
        (r"\ddot{a}_x", "annuity_due"),
        ("a12x", "annuity_due(frequency=12)"),
        ("Abar_x", "assurance(frequency=inf)"),
        ("A2x", "assurance(moment=2)"),
        ("1000(2A_x:x+10)", "assurance(moment=2,gap=10,scale=1000)"),
        ("A1x:10", "assurance(term=10)"),
        ("A_x:10", "endowment_assurance(term=10)"),
        ("5_E_x", "pure_endowment(term=5)"),
        ("e0x", "life_expectancy"),
        ("q[x-1]+1", "death_probability(select,offset=-1,duration=1)"),
        ("Dx", "D"),
        ("dx", "deaths"),
    ],
)
def test_headings(heading, meant):
    column = readings(heading)[0]
    assert str(column) == meant
    assert column_named(meant) == column


def test_every_kind_reads_back_and_nonsense_does_not():
    for kind in KINDS.values():
        column = Column(kind, 5 if kind.term == "needed" else None, scale=-1)
        assert column_named(str(column)) == column
    assert not any(map(readings, ["", "Male", "index", "Year", "x"]))
    for text in "anuity_due", "annuity_due(term=x)", "pure_endowment", "survivors(term=3)", "deaths(scale=7)":
        with pytest.raises(InputError):
            column_named(text)
