"""The twins of the basic present values: their arguments, their edges and their several routes."""

import math
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

import references
from references import Basis, InputError, LifeTable, Makeham
from references.laws.samples import STANDARD
from verify import fast
from verify.crosscheck.measure import ulps
from verify.fast.arrays import term_in_years
from verify.fast.life_sums import life_sum, payment_count
from verify.fast.lives import Lives

BASIS = Basis(STANDARD, "5%")
BASES = [
    BASIS,
    Basis("demoivre:omega=100", "5%"),
    Basis("constant:mu=0.2", "-2%"),
    Basis(LifeTable(["0.1", "0", "0.3"], start=97), "5%"),
    Basis(LifeTable(["0.1", "0.2", 1], start=97, assumption="balducci"), "5%", select="period=1,factor=0.5"),
]
AGES = [-1, 97, 99.5, 100, math.nan]
TERMS = [-1, 0, 0.5, 3, math.inf, math.nan]


def agrees(name, *arguments, **options):
    """Whether the twin is within 2 ulp, or NaN where the reference refuses."""
    with mp.workprec(70):
        try:
            true = getattr(references, name)(*arguments, **options)
        except InputError:
            true = None
        return ulps(float(getattr(fast, name)(*arguments, **options)), true) <= 2


@pytest.mark.parametrize("basis", BASES, ids=str)
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("survival", {}),
        ("death_probability", {}),
        ("pure_endowment", {}),
        ("annuity", {"frequency": 2}),
        ("annuity", {"timing": "arrears", "deferral": 1}),
        ("assurance", {"deferral": 0.5}),
        ("premium", {}),
        ("reserve", {"duration": 1}),
    ],
)
def test_the_ends_of_life_and_of_tables(basis, name, options):
    cases = [(age, term) for age in AGES for term in TERMS]
    assert [(x, n) for x, n in cases if not agrees(name, basis, x, term=n, **options)] == []


@pytest.mark.parametrize("basis", BASES[:2], ids=str)
@pytest.mark.parametrize("timing", ["advance", "arrears"])
def test_a_float_beside_a_payment_date_means_that_date(basis, timing):
    for steps in (-6, -3, 0, 3, 6):
        assert agrees("annuity", basis, 60, 5 / 12 + steps * math.ulp(5 / 12), frequency=12, timing=timing)


@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        ("reserve", (BASIS, 30, 1e-15, 20), {"frequency": math.inf}),
        ("reserve", (Basis("constant:mu=0.3", "10%"), 30, 1, 100), {}),
        ("reserve", (BASIS, 150, 1, 5), {}),
        ("reserve", (Basis(Makeham(0.01, 1e-7, 1.05), "20%"), 0, 1), {}),
        ("reserve", (Basis(Makeham(0.01, 1e-7, 1.05), "20%"), 0, 1e-3), {"frequency": math.inf}),
        ("makeham_annuity", (0.001, 1e60, 0.9999, 0.04, 50), {}),
        ("annuity", (BASIS, 30, 1e-12), {"frequency": math.inf}),
        ("annuity", (BASIS, 30), {"deferral": 117.6, "frequency": 12}),
        ("annuity", (BASIS, 6100), {"frequency": 12}),
        ("force_of_mortality", (BASIS, 6100), {}),
        ("makeham_annuity", (0.001, 1e-5, 1 + 1e-12, 0.04, 50), {}),
        ("makeham_annuity", (0.001, 1e-5, 1.1, -0.3, 50), {}),
        ("makeham_annuity", (0.001, 0.0, 1.1, 0.04, 50), {}),
        ("makeham_annuity", (0.001, 1e-5, 0.9, -0.01, 50), {}),
        ("makeham_annuity", (0.001, -1e-5, 1.1, 0.04, 50), {}),
        ("makeham_annuity", (0.001, 1e-5, 1.1, 0.04, -1), {}),
    ],
)
def test_traps(name, arguments, options):
    assert agrees(name, *arguments, **options)


def test_a_slow_constant_force_needs_no_long_sum():
    assert fast.assurance(Basis("constant:mu=1e-9"), 0, frequency=12) == 1


def test_makehams_columns_against_the_plain_sum(effort):
    random = np.random.default_rng(0)
    for per_year, arrears in [(1, False), (1, True), (12, False), (12, True), (52, False)] * effort:
        law = Makeham(random.uniform(-0.001, 0.01), 10 ** random.uniform(-7, -3), random.uniform(1.04, 1.2))
        basis = Basis(law, random.uniform(-0.1, 0.15))
        ages, terms = random.uniform(0, 140, 101), 10 ** random.uniform(-2, 2.5, 101)
        count = payment_count(term_in_years(terms, per_year), per_year, arrears=arrears)
        step = Fraction(1, per_year)
        true = life_sum(Lives.of(basis, ages), first=step * arrears, step=step, count=count) * step
        got = fast.annuity(basis, ages, terms, frequency=per_year, timing="arrears" if arrears else "advance")
        assert (abs(true - got).hi <= 2.5 * np.spacing(true.hi)).all()


def test_a_policy_has_one_value_in_any_portfolio():
    ages, terms = np.linspace(0, 150, 40)[:, None], [0.3, 17, math.inf]
    together = fast.annuity(BASIS, ages, terms, frequency=12)
    assert together.tolist() == [[fast.annuity(BASIS, x, n, frequency=12) for n in terms] for x in ages[:, 0]]
    assert (together == fast.annuity(BASIS, ages, terms, deferral=[0, 0, 0], frequency=12)).all()


def test_memory_does_not_grow_with_the_portfolio(monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    fast.annuity(BASIS, 60)
    ages = np.full(3_000_000, 60, np.int32)
    tracemalloc.start()
    values = fast.annuity(BASIS, ages, 10)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak - values.nbytes < 8e6


def test_every_kind_of_number_is_read():
    value = fast.annuity(BASIS, 60.5, 10)
    assert type(value) is np.float64
    for age in ("60.5", Decimal("60.5"), Fraction(121, 2), np.float32(60.5), np.array([60.5], ">f8")):
        assert fast.annuity(BASIS, age, 10) == value
    masked = np.ma.array([60.5, 60.5], mask=[False, True])
    for ages in (masked, [60.5, None], ["60.5", "old"]):
        np.testing.assert_array_equal(fast.annuity(BASIS, ages, 10), [value, math.nan])
    assert fast.annuity(BASIS, 60, None) == fast.annuity(BASIS, 60, "inf") == fast.annuity(BASIS, 60)
    assert fast.annuity(BASIS, np.empty((0, 3))).shape == fast.prym_q(np.empty((0, 3)), 1).shape == (0, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fast.annuity(STANDARD, 60), "basis must be"),
        (lambda: fast.annuity(BASIS, "old"), "age must be a number"),
        (lambda: fast.annuity(BASIS, [60j]), "age must hold real numbers"),
        (lambda: fast.annuity(BASIS, [[60], [61, 62]]), "rows of one length"),
        (lambda: fast.annuity(BASIS, [60, 61], [1, 2, 3]), r"age \(2,\), term \(3,\)"),
        (lambda: fast.annuity(BASIS, 60, frequency=0), "frequency must be"),
        (lambda: fast.annuity(BASIS, 60, timing="arears"), "did you mean arrears"),
        (lambda: fast.assurance(BASIS, 60, moment=0), "moment must be"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
