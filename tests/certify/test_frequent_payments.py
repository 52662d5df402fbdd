"""Long runs of payments, and selection beside a branch point: right, and at a bounded number of steps."""

import math
from fractions import Fraction

import pytest
from mpmath import mp

import references
from references import Basis
from references.laws.samples import ALL_LAWS, STANDARD
from verify import certify
from verify.certify import laws, life_sums

SELECT_WEIBULL = Basis("weibull:k=2e-9,n=4.5", "5%", select="period=2,factor=0.9")


def counted(monkeypatch, owner, name):
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: calls.append(args) or function(*args))
    return calls


def in_runs_and_one_by_one(monkeypatch, value):
    runs = counted(monkeypatch, life_sums, "summed")
    monkeypatch.setattr(life_sums, "_RUN_PER_BIT", 1)
    quick = value(digits=15)
    assert runs
    monkeypatch.setattr(life_sums, "_RUN_PER_BIT", 10**9)
    return quick.rounded, value(digits=15).rounded


@pytest.mark.parametrize("law", ALL_LAWS, ids=lambda law: type(law).__name__)
def test_runs_add_up_to_the_payments_one_by_one(law, monkeypatch):
    def value(digits):
        return certify.annuity(
            Basis(law, "3%"), "29.3", "1.0001", frequency=500, timing="arrears", digits=digits
        )

    quick, plain = in_runs_and_one_by_one(monkeypatch, value)
    assert quick == plain is not None


@pytest.mark.parametrize(
    "value",
    [
        lambda digits: certify.annuity(Basis("demoivre:omega=100", "3%"), 99, frequency=700, digits=digits),
        lambda digits: certify.annuity(Basis(STANDARD, "-1%"), 100, frequency=52, digits=digits),
        lambda digits: certify.annuity(SELECT_WEIBULL, 0, 1, frequency=400, digits=digits),
        *(
            lambda digits, r=order: certify.increasing_annuity(
                Basis(STANDARD, "3%"), 90, 2, order=r, frequency=400, digits=digits
            )
            for order in ("-0.5", 0, 1, "2.5")
        ),
    ],
)
def test_so_do_runs_with_weights_and_ends(value, monkeypatch):
    quick, plain = in_runs_and_one_by_one(monkeypatch, value)
    assert quick == plain is not None


def test_the_highest_frequency_takes_few_steps(monkeypatch):
    terms, m, basis = counted(monkeypatch, life_sums.Life, "discounted"), 100_000, Basis(STANDARD, "5%")
    found = certify.annuity(basis, 20, frequency=m)
    assert len(terms) < 10_000
    with mp.workdps(30):
        # Woolhouse's next term is below 1e-26.
        force = references.force_of_mortality(basis, 20) + mp.log("1.05")
        right = references.annuity(basis, 20, frequency=math.inf) + 1 / mp.mpf(2 * m) + force / (12 * m * m)
        assert str(found) == mp.nstr(right, 20)


def test_selection_at_a_branch_point_takes_few_steps(monkeypatch):
    powers = counted(monkeypatch, laws, "power_of")
    found = certify.annuity(SELECT_WEIBULL, 0, 1, frequency=math.inf)
    assert len(powers) < 50_000
    with mp.workdps(30):
        k, n, rate = mp.mpf("2e-9"), mp.mpf("4.5"), -mp.log("0.9")

        def hazard(t):
            return k * mp.exp(-2 * rate) * t ** (n + 1) / (n + 1) * mp.hyp1f1(n + 1, n + 2, rate * t)

        right = mp.quad(lambda t: mp.exp(-hazard(t)) / mp.mpf("1.05") ** t, [0, 1])
    assert right in found
    assert Fraction(found.upper - found.lower) < Fraction(1, 10**20)
