import math
import pickle
from fractions import Fraction

import pytest
from flint import arb, ctx
from mpmath import mp, mpf

import references
from references import Basis, GompertzMakeham, HeligmanPollard, InputError, Makeham, parse_law
from references.exact import exact
from references.laws.parsing import EXAMPLES, LAWS
from references.laws.samples import AM92, GRADUATED_LAWS
from verify import certify, fast
from verify.certify.laws import least_force

exp = mp.exp


def t_of(x):
    return (x - 70) / 50


# Each force as its source writes it.
FORCES = {
    str(AM92): lambda x, n: (
        n("0.00005887")
        - n("0.0004988") * t_of(x)
        + exp(n("-4.363378") + n("5.544956") * t_of(x) - n("0.620345") * (2 * t_of(x) ** 2 - 1))
    ),
    "gm:b=-4;5;0;0.25,centre=70,scale=50,form=chebyshev": lambda x, n: exp(
        -4 + 5 * t_of(x) + (4 * t_of(x) ** 3 - 3 * t_of(x)) / 4
    ),
    "gm:a=0.001;0;1e-6": lambda x, n: n("0.001") + x**2 / 10**6,
    "siler:a1=0.02,b1=0.25,a2=0.001,a3=2e-5,b3=0.1": lambda x, n: (
        exp(-x / 4) / 50 + n("0.001") + exp(x / 10) / 50_000
    ),
    "thiele:a1=0.02,b1=0.25,a2=0.001,b2=0.02,c=22,a3=2e-5,b3=0.1": lambda x, n: (
        exp(-x / 4) / 50 + exp(-((x - 22) ** 2) / 100) / 1000 + exp(x / 10) / 50_000
    ),
    "perks:A=0.001,B=0.002,D=0.003,c=1.125": lambda x, n: (
        (1 + 2 * n("1.125") ** x) / (1000 + 3 * n("1.125") ** x)
    ),
    "beard:A=0.001,B=0.002,k=3,b=0.1": lambda x, n: n("0.001") + 2 * exp(x / 10) / (1000 + 6 * exp(x / 10)),
    "kannisto:B=0.002,b=0.1": lambda x, n: 2 * exp(x / 10) / (1000 + 2 * exp(x / 10)),
    "demoivre:omega=120,power=1/6": lambda x, n: 1 / (720 - 6 * x),
    "makeham:A=0.001,B=2e-5,b=0.1": lambda x, n: n("0.001") + exp(x / 10) / 50_000,
}


def named(law):
    return str(law)[:28]


@pytest.mark.parametrize("text", FORCES, ids=named)
@mp.workdps(30)
def test_each_law_is_its_formula_in_all_three_arithmetics(text):
    basis = Basis(text)
    force = FORCES[text](mpf("20.5"), mpf)
    alive = exp(-mp.quad(lambda x: FORCES[text](x, mpf), [mpf("20.5"), 40, mpf("63.25")]))
    for name, arguments, true in (("force_of_mortality", [20.5], force), ("survival", [20.5, 42.75], alive)):
        assert mp.almosteq(getattr(references, name)(basis, *arguments), true, 1e-27)
        assert getattr(fast, name)(basis, *arguments) == pytest.approx(float(true), rel=3e-16, abs=0)
        enclosure = getattr(certify, name)(basis, *arguments)
        assert enclosure.lower <= exact(true) <= enclosure.upper


@pytest.mark.parametrize("law", GRADUATED_LAWS, ids=named)
@pytest.mark.parametrize("name", ["annuity", "assurance"])
@mp.workdps(18)
def test_continuous_values_for_life_agree(law, name):
    basis = Basis(law, "4%")
    enclosure = getattr(certify, name)(basis, 85.5, frequency=math.inf, digits=17)
    assert mp.almosteq(getattr(references, name)(basis, 85.5, frequency=math.inf), mpf(str(enclosure)), 1e-16)
    assert getattr(fast, name)(basis, 85.5, frequency=math.inf) == pytest.approx(
        float(str(enclosure)), rel=1e-15
    )


@mp.workdps(30)
def test_an_unbounded_density_of_death():
    basis = Basis("demoivre:omega=120,power=1/6", delta="0.05")
    # The lifetime over 40 has a beta distribution.
    true = mp.hyp1f1(1, mpf(7) / 6, -2)
    assert mp.almosteq(references.assurance(basis, 80, frequency=math.inf), true, 1e-28)
    assert fast.assurance(basis, 80, frequency=math.inf) == pytest.approx(float(true), rel=5e-16)
    assert math.isnan(fast.increasing_assurance(basis, 80, frequency=math.inf))
    with pytest.raises(InputError, match="unbounded"):
        references.increasing_assurance(basis, 80, frequency=math.inf)


@mp.workdps(30)
def test_gm_1_2_is_makehams_law_until_the_force_is_level():
    gm, makeham = GompertzMakeham(["0.001"], [0, "0.001"]), Makeham("0.001", 1, b="0.001")
    assert mp.almosteq(references.survival(Basis(gm), 190, 10), references.survival(Basis(makeham), 190, 10))
    level = references.force_of_mortality(Basis(makeham), 200)
    true = references.survival(Basis(makeham), 195, 5) * exp(-7 * level)
    assert mp.almosteq(references.survival(Basis(gm), 195, 12), true, 1e-28)
    assert fast.survival(Basis(gm), 195, 12) == pytest.approx(float(true), rel=3e-16, abs=0)
    assert mp.almosteq(mpf(str(certify.survival(Basis(gm), 195, 12))), true, 1e-19)


@pytest.mark.parametrize("law", [law for law in GRADUATED_LAWS if law.last_age is None], ids=named)
def test_the_least_force_is_below_all_later_forces(law):
    certify.force_of_mortality(Basis(law), 0)
    ages = [Fraction(j, 2) for j in range(460)]
    forces = [law.force(age) * (1 + 1e-12) for age in ages]
    for j in range(0, len(ages), 23):
        assert law.least_force(ages[j]) <= min(forces[j:])
        assert float(least_force(law, ages[j]).lower()) <= min(forces[j:])
    assert law.least_force(Fraction(110)) > 0.1


def test_heligman_and_pollards_rates_are_correctly_rounded():
    constants = ["0.0016", "0.0011", "0.11", "0.0016", "16.7", "20", "5e-5", "1.107"]
    law = HeligmanPollard(*constants)
    with ctx.workprec(200):
        A, B, C, D, E, F, G, H = map(arb, constants)
        for x, rate in enumerate(law.q[:-1]):
            hump = D * (-E * (x / F).log() * (x / F).log()).exp() if x else 0
            odds = A ** ((x + B) ** C) + hump + G * H**x
            assert abs(odds / (1 + odds) - arb(rate.numerator) / rate.denominator) < arb("0.5e-40")
    assert (law.last_age, law.dies_out) == (151, True)


@pytest.mark.parametrize("law", [*GRADUATED_LAWS, *(f"{name}:{EXAMPLES[name]}" for name in LAWS)], ids=named)
def test_text_reads_back(law):
    law = parse_law(law) if isinstance(law, str) else law
    assert parse_law(str(law)) == law == pickle.loads(pickle.dumps(law))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gm:centre=70", "not both empty"),
        ("gm:b=-4;5;-0.6;1", "centre and scale"),
        ("gm:b=1,form=legendre", "form must be one of power, chebyshev"),
        ("siler:a1=-1,b1=1,a2=0,a3=1,b3=1", "a1 must be at least 0"),
        ("perks:A=0,B=1e-5,D=1e-5", "exactly one of c, b"),
        ("kannisto:B=1e-5,c=0.9", "c must be greater than 1"),
        ("demoivre:omega=100,power=0", "power must be greater than 0"),
        ("heligman_pollard:A=0.1", "needs B, C"),
    ],
)
def test_bad_laws(text, message):
    with pytest.raises(InputError, match=message):
        parse_law(text)
