"""The kinds of column that tables of values hold, against the mpmath references."""

import math

import pytest
from flint import ctx
from mpmath import mp

import references as ref
from references.laws.samples import STANDARD, TABLES
from verify.certify.enclosure import ball
from verify.quantities.columns import column_named, on_basis


def lived_by_those_who_die(basis, x, years):
    def density(t):
        return ref.survival(basis, x, t) * ref.force_of_mortality(basis, x + t)

    moment = mp.quad(lambda t: t * density(t), range(years + 1), method="gauss-legendre", maxdegree=3)
    return moment / ref.death_probability(basis, x, years)


def ratio_of_years_lived(basis, x, years):
    return ref.years_lived(basis, x + years, years, radix_age=x) / ref.years_lived(
        basis, x, years, radix_age=x
    )


OF_LIVES = {
    "separation_factor": lambda b, x: lived_by_those_who_die(b, x, 1),
    "separation_factor(term=3)": lambda b, x: lived_by_those_who_die(b, x, 3),
    "survivor_ratio": lambda b, x: ratio_of_years_lived(b, x, 1),
    "survivor_ratio(term=2,offset=-2)": lambda b, x: ratio_of_years_lived(b, x - 2, 2),
    "life_interest": lambda b, x: 1 - ref.assurance(b, x),
    "life_interest(term=3,frequency=4)": lambda b, x: 1 - ref.endowment_assurance(b, x, 3, frequency=4),
    "premium": ref.premium,
    "term_premium(term=4)": lambda b, x: ref.premium(b, x, 4, contract="term"),
    "term_premium(term=3,frequency=2)": lambda b, x: ref.premium(b, x, 3, contract="term", frequency=2),
    "reserve(duration=2)": lambda b, x: ref.reserve(b, x, 2),
    "reserve(term=4,duration=3)": lambda b, x: ref.reserve(b, x, 3, 4),
    "reserve(term=4,duration=4)": lambda b, x: ref.reserve(b, x, 4, 4),
    "reserve(term=3,duration=1,frequency=2)": lambda b, x: ref.reserve(b, x, 1, 3, frequency=2),
    "term_reserve(term=4,duration=2)": lambda b, x: ref.reserve(b, x, 2, 4, contract="term"),
    "annuity_due(deferral=3)": lambda b, x: ref.annuity(b, x, deferral=3),
    "annuity_immediate(term=2,deferral=2)": lambda b, x: ref.annuity(b, x, 2, deferral=2, timing="arrears"),
    "assurance(term=2,deferral=2,moment=2)": lambda b, x: ref.assurance(b, x, 2, deferral=2, moment=2),
    "annuity_due(to_age=99)": lambda b, x: ref.annuity(b, x, 99 - x),
    "annuity_due(to_age=99,deferral=1)": lambda b, x: ref.annuity(b, x, 98 - x, deferral=1),
    "endowment_assurance(to_age=99)": lambda b, x: ref.endowment_assurance(b, x, 99 - x),
    "annuity_due(gap=2,last)": lambda b, x: ref.joint_annuity(b, (x, x + 2), status="last-survivor"),
    "assurance(term=3,gap=-1,last)": lambda b, x: ref.joint_assurance(
        b, (x, x - 1), 3, status="last-survivor"
    ),
    "annuity_due(gap=1,last,deferral=2)": lambda b, x: ref.joint_annuity(
        b, (x, x + 1), status="last-survivor", deferral=2
    ),
    "annuity_due(term=2,frequency=12,multiple=12)": lambda b, x: 12 * ref.annuity(b, x, 2, frequency=12),
}


def certain(n, timing):
    return ref.annuity_certain(term=n, interest="4%", timing=timing)


def amount(n):
    return math.prod([mp.mpf("1.04")] * n)


CERTAIN = {
    "discount_factor": lambda n: 1 / amount(n),
    "annuity_certain_immediate": lambda n: certain(n, "arrears"),
    "annuity_certain_due": lambda n: certain(n, "advance"),
    "annuity_certain_mean": lambda n: (certain(n, "advance") + certain(n, "arrears")) / 2,
    "income_certain": lambda n: certain(n, "arrears") / 25,
    "accumulation": amount,
    "accumulation_immediate": lambda n: sum(map(amount, range(n))),
    "accumulation_due": lambda n: sum(map(amount, range(1, n + 1))),
    "instalment": lambda n: 1 / certain(n, "arrears"),
    "sinking_fund": lambda n: 1 / sum(map(amount, range(n))),
}


@pytest.fixture(autouse=True)
def _precision():
    with ctx.workprec(100), mp.workdps(22):
        yield


def assert_agrees(law, name, age, reference):
    basis = ref.Basis(law, "4%")
    found = on_basis(basis, 100).value(column_named(name), age)
    assert abs(found / ball(reference(basis, age)) - 1) < 1e-18


@pytest.mark.parametrize("law", [STANDARD, TABLES["udd"]], ids=["formula", "table"])
@pytest.mark.parametrize("name", OF_LIVES)
def test_values_on_lives(law, name):
    assert_agrees(law, name, 95, OF_LIVES[name])


@pytest.mark.parametrize("name", CERTAIN)
def test_values_certain(name):
    for term in (1, 17):
        assert_agrees(STANDARD, name, term, lambda _, n: CERTAIN[name](n))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("reserve(term=3,duration=4)", "past the term"),
        ("annuity_due(to_age=95)", "not before the end"),
        ("premium(gap=0,last)", "not offered up to the last death"),
        ("decrement", "by each cause"),
    ],
)
def test_what_has_no_value_is_refused_with_the_reason(name, reason):
    with pytest.raises(ref.InputError, match=reason):
        on_basis(ref.Basis(STANDARD, "4%"), 100).value(column_named(name), 95)
