import math
from decimal import Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx
from mpmath import mp

import references
from references import Basis
from references.errors import InputError, PrecisionError
from references.laws.samples import ALL_LAWS, STANDARD
from references.life_sums import life_integral
from verify import certify
from verify.certify.enclosure import Enclosure, enclose
from verify.certify.life_sums import Life

AWKWARD = [
    "makeham:A=0.05,B=0.1,c=0.8",
    "makeham:s=1.03,g=0.999,c=1.1",
    "weibull:k=1e-6,n=2.5",
    "selected:law=(gauss:A=0.01,B=0.002),entry=60,period=2,factor=0.9",
]


@pytest.mark.parametrize("law", [*ALL_LAWS, *AWKWARD], ids=lambda law: str(law)[:20])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("annuity", {"timing": "arrears", "deferral": "1.5"}),
        ("annuity", {"frequency": math.inf}),
        ("assurance", {"term": "3.3", "frequency": 4, "moment": 2}),
        ("reserve", {"duration": 2, "term": 6, "frequency": math.inf}),
    ],
)
def test_enclosures_hold_the_reference_and_are_tight(law, name, options):
    basis = Basis(law, "3%")
    enclosure = getattr(certify, name)(basis, "60.25", **options, digits=15)
    with mp.workdps(28):
        assert getattr(references, name)(basis, "60.25", **options) in enclosure
    assert enclosure.upper - enclosure.lower < abs(enclosure.upper) * Decimal("1e-15")


@pytest.mark.parametrize("power", [Fraction(-9, 10), Fraction(1, 2), Fraction(3)])
def test_an_integral_under_a_power(power):
    basis = Basis(STANDARD, "5%")
    enclosure = enclose(lambda: Life(basis, Fraction(70)).integral(None, power), 15)
    with mp.workdps(30):
        assert life_integral(basis, Fraction(70), power=power) in enclosure


@pytest.mark.parametrize("precision", [12, 20, 30])
def test_the_tail_is_inside_the_ball(precision):
    # Few bits and slow decay make the tail far larger than the rounding.
    basis = Basis("constant:mu=0.02", 0)
    with ctx.workprec(precision):
        life = Life(basis, Fraction(0))
        total, area = life.sum(), life.integral()
    assert total.contains(1 / (1 - arb("-0.02").exp()))
    assert area.contains(50)


@pytest.mark.parametrize(("lam", "k"), [("95.7", "-98.6"), (104, 136), (3000, "2.5"), ("1e-9", "-1.5")])
def test_prym_p(lam, k):
    with mp.workdps(30):
        assert references.prym_p(lam, k) in certify.prym_p(lam, k)


def test_a_thousand_digits():
    enclosure = certify.annuity(Basis(STANDARD, "5%"), 65, digits=1000)
    assert len(enclosure.rounded.as_tuple().digits) == 1000
    with mp.workdps(1020):
        assert references.annuity(Basis(STANDARD, "5%"), 65) in enclosure


def test_rounding_is_outward():
    third = Enclosure.of(Fraction(-1, 3), 5)
    assert third.lower < Fraction(-1, 3) < third.upper


def test_a_tie_is_not_rounded_by_guess():
    tie = enclose(lambda: arb(3) / 20, 1)
    assert tie.rounded is None
    assert "0.15" in tie


def test_limits_are_stated():
    with pytest.raises(InputError, match="at most 2000"):
        certify.prym_q(1, 1, digits=2001)
    with pytest.raises(PrecisionError):
        enclose(lambda: arb(1, 0.5))
