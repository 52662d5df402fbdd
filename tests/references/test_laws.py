from fractions import Fraction

import pytest
from mpmath import mp

from references import Basis, LifeTable, Makeham, annuity, force_of_mortality, parse_law, survival
from references.errors import InputError
from references.laws.samples import ALL_LAWS
from references.precision import real
from references.quadrature import integral

NAMED = [law for law in ALL_LAWS if not isinstance(law, LifeTable)]


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: str(law)[:20])
@mp.workdps(25)
def test_survival_follows_from_the_force(law):
    hazard = integral(law.force, "22.5", "31.25", breaks=law.joins())
    assert mp.almosteq(survival(Basis(law), "22.5", "8.75"), mp.exp(-hazard), 1e-23)


@pytest.mark.parametrize("law", [*NAMED, LifeTable(["0.1", "1/3"], start=5, assumption="balducci")], ids=str)
def test_text_reads_back(law):
    assert parse_law(str(law)) == law


@mp.workdps(40)
def test_each_spelling_of_makeham_means_what_it_says():
    def one_year(**constants):
        return survival(Basis(Makeham(**constants)), 50)

    s, g, c, ten = real("0.999"), real("0.9997"), real("1.1"), real(10)
    assert mp.almosteq(one_year(s=s, g=g, c=c), s * g ** (c**51 - c**50), 1e-38)
    logs = {"log10_s": mp.log10(s), "log10_g": mp.log10(g), "log10_c": mp.log10(c)}
    assert mp.almosteq(one_year(**logs), one_year(s=s, g=g, c=c), 1e-38)
    colog = -mp.log10(one_year(log10_s="-0.0032", log10_h="-4.45", log10_c="0.04"))
    assert mp.almosteq(colog, real("0.0032") + ten ** real("-2.45"), 1e-36)
    force = force_of_mortality(Basis(Makeham(A="0.0007", log10_B=-4, log10_c="0.04")), 50)
    assert mp.almosteq(force, real("0.0107"), 1e-38)


@pytest.mark.parametrize(
    ("assumption", "half_year"), [("udd", "0.82"), ("constant-force", "0.8"), ("balducci", Fraction(32, 41))]
)
def test_between_whole_ages(assumption, half_year):
    table = LifeTable(["0.36", 1], start=90, assumption=assumption)
    assert mp.almosteq(survival(Basis(table), 90, "1/2"), real(half_year))


def test_an_open_table_serves_only_the_ages_that_it_has():
    basis = Basis(LifeTable(l=[100, 80, 40], start=60))
    assert mp.almosteq(annuity(basis, 60, 3), real("2.2"))
    with pytest.raises(InputError, match="close the table"):
        annuity(basis, 60)
    with pytest.raises(InputError, match="at least 60"):
        annuity(basis, 59, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("makeham:A=0,B=1e-5,c=0", "c must be greater than 0"),
        ("makeham:s=0.99,g=1,c=1.1", "g must be greater than 0 and less than 1"),
        ("makeham:A=0,s=1,B=1e-5,c=1.1", "exactly one of A, s"),
        ("makeham:A=0,k=1e-5,c=1.1", "not 'k'"),
        ("makeham:A=0,0002,B=1e-5,c=1.1", "decimal point"),
        ("makeham:self=1", "not 'self'"),
        ("gompertz:A=0.1,B=1e-5,c=1.1", "not 'A'"),
        ("demoivre", "needs omega"),
        ("table:l=10;11", "does at age 1"),
        ("shifted:law=" + "(" * 50, "nest"),
    ],
)
def test_bad_laws(text, message):
    with pytest.raises(InputError, match=message):
        parse_law(text)
