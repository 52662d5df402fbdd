"""The prover and the checker against mpmath values that come by subtraction, with no remainder formula."""

import math
from fractions import Fraction
from functools import partial

import pytest
from flint import ctx
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp

import references as ref
from references.euler_sums import euler_coefficient
from references.exact import exact
from references.precision import MPMATH, real
from references.prym_expansions import prym_p_series, prym_q_convergent, schloemilch_series
from verify.certify.proofs import prove
from verify.certify.proofs.arguments import claim_of
from verify.certify.proofs.lives import PRECISION
from verify.certify.proofs.measures import measures
from verify.certify.proofs.search import Search
from verify.recheck import recheck
from verify.recheck.intervals import interval
from verify.recheck.kinds import INEQUALITIES, KINDS, OTHER_AGES, WEIGHTS
from verify.recheck.quantities import measured
from verify.recheck.wording import at

LAW = "makeham:A=0.00022,B=2.7e-6,c=1.124"
INPUTS = ("age", "term", "interest", "new_interest", *OTHER_AGES, *WEIGHTS)


class Truth:
    def __init__(self, claim, point):
        self.claim, self.options, self.point = claim, claim.options, point
        law = ref.Makeham(**{name: value for name, value in point.items() if name not in (*INPUTS, "delta")})
        self.basis = ref.Basis(law, point.get("interest"), delta=point.get("delta"))
        self.x, self.term = point["age"], point.get("term")
        self.life = (self.basis, self.x, self.term)
        self.frequency = claim.options.get("frequency", 1 if claim.is_yearly else math.inf)
        A, B, self.L = law.constants(MPMATH)
        self.lam = B * mp.exp(self.L * real(self.x)) / self.L
        self.mu, self.delta = law.force(self.x), self.basis.force_of_interest()
        self.k = -(A + self.delta) / self.L

    def a(self, order=0, frequency=None):
        if order == 0:
            return ref.annuity(*self.life, frequency=frequency or self.frequency)
        return ref.increasing_annuity(*self.life, order=order, frequency=frequency or self.frequency)

    def cover(self, order):
        return ref.increasing_assurance(*self.life, order=order, frequency=self.frequency)

    def euler(self):
        times, yearly = self.options["order"] + 1, self.frequency == 1
        slope = partial(mp.diff, lambda t: mp.exp(self.k * self.L * t - self.lam * mp.expm1(self.L * t)), 0)
        total = 0
        for power in range(-times, self.options["terms"] - times):
            part = (
                self.a(-power - 1, math.inf if yearly else 1) if power < 0 else (-1) ** power * slope(power)
            )
            total += real(euler_coefficient(times, power, inverse=not yearly)) * part
        return self.a(times - 1), total

    def fraction(self):
        name, n, lam, k = self.options["expansion"], self.options["terms"], self.lam, self.k
        if name == "schloemilch-series":
            q = schloemilch_series(lam, n)
        elif name.endswith("series"):
            q = mp.gamma(k) - prym_p_series(lam, k, n, series=name.removesuffix("-series"))
        else:
            q = prym_q_convergent(lam, k, n, fraction=name)
        return self.a(), q * mp.exp(lam) * lam**-k / self.L

    def iff_series(self):
        new = self.point["new_interest"]
        value = ref.annuity(ref.Basis(self.basis.law, new), self.x, self.term, frequency=self.frequency)
        return value, ref.meikle_annuity(self.basis, self.x, new, self.term, **self.options)

    def error(self):
        value, approximation = {
            "woolhouse": lambda: (self.a(), ref.woolhouse_annuity(*self.life, **self.options)),
            "udd": lambda: (self.a(), ref.udd_annuity(*self.life, **self.options)),
            "iff": lambda: (self.a(), ref.linearised_annuity(*self.life, **self.options)),
            "iff-series": self.iff_series,
            "euler": self.euler,
            "fraction": self.fraction,
        }[self.claim.kind]()
        return abs(value - approximation) / (value if self.claim.relative else 1)

    def friedli(self, name):
        m = self.options.get("frequency", 1)
        e = -self.k * self.L / m
        share = {"I": 1, "II": 1 - e / 2 + e * e / 7, "J": 30 * ref.woolhouse_j(e)}
        factor = 1 / e if name == "III" else share[name] / -mp.expm1(-e)
        remainder = ref.woolhouse_remainder(*self.life, frequency=math.inf, from_frequency=m)
        return abs(remainder) / (self.L**4 * mp.exp(self.lam) * factor / (30 * m**5))

    def slope(self, parameter, shift=0):
        """The annuity's derivative by g, s or c, scaled as in lemma 14. It comes from no inequality."""
        age = real(self.x) + shift
        log_g = -self.lam * mp.exp(-self.L * real(self.x))
        scale = {
            "g": -mp.exp(log_g) * log_g * self.L,
            "s": mp.exp(self.k * self.L + self.delta),
            "c": mp.exp(self.L) * self.L,
        }[parameter]
        return scale * ref.annuity_derivative(
            self.basis, age, self.term, parameter=parameter, frequency="inf"
        )

    def drift(self, parameter):
        """a^2 times the derivative by the age of the relative change, as a central difference."""
        step = mp.mpf(2) ** -26
        later, earlier = (
            self.slope(parameter, shift) / ref.annuity(self.basis, real(self.x) + shift, frequency="inf")
            for shift in (step, -step)
        )
        return self.a() ** 2 * (later - earlier) / (2 * step)

    def mean_age(self):
        ages = [self.point[name] for name in ("age", *OTHER_AGES) if name in self.point]
        weights = [1, *(self.point.get(name, 1) for name in WEIGHTS)][: len(ages)]
        mean = sum(age * weight for age, weight in zip(ages, weights, strict=True)) / sum(weights)
        return real(mean) / ref.exponential_mean(ages, mp.exp(self.L), weights)

    def ratio(self):
        a, mu, kappa, name = self.a, self.mu, self.mu + self.delta, self.claim.kind.rpartition(".")[2]
        r, k = self.options.get("order"), self.options.get("split")
        x, bare = real(self.x), mp.exp(self.lam) * mp.e1(self.lam) / self.L
        eps, alive = -self.k * self.L, 1 - (ref.pure_endowment(*self.life) if self.term else 0)
        if name.startswith("bound-"):
            return self.friedli(name.removeprefix("bound-").removesuffix("a"))
        ratios = {
            "schwarz-annuity 56a": lambda: a(r) ** 2 * r / ((r + 1) * a(r + 1) * a(r - 1)),
            "schwarz-assurance 56b": lambda: (
                self.cover(r) ** 2 * r / ((r + 1) * self.cover(r + 1) * self.cover(r - 1))
            ),
            "55": lambda: a(r) ** 2 * (r + 1) / ((r + 2) * a(r + 1) * a(r - 1)),
            "57 61 57-commutation 61-commutation": lambda: a(r) / (a(k - 1) * a(r - k)),
            "57-chain 61-chain": lambda: a(r) / mp.fprod(a(j - 1) for j in k) / a(r - sum(k)),
            "58 62": lambda: a(r) / a() ** (r + 1),
            "59 63": lambda: a(r) / mp.root(mp.fprod(map(a, range(r))), r) ** 2,
            "60": lambda: a(r) * kappa**k / a(r - k),
            "66 68": lambda: a() ** (r + 1) / mp.factorial(r + 1) / a(r),
            "67": lambda: mp.rf(a(), r) / mp.factorial(r) / a(r - 1),
            "69a 69b": lambda: max(share := a(r) / a() ** (r + 1), 1 / (share * mp.factorial(r + 1))),
            "annuity-force-bound 27a": lambda: a() * kappa,
            "27b": lambda: mu / (1 / a() - self.delta),
            "27c": lambda: mu / kappa / self.cover(0),
            "28d": lambda: a() * kappa / alive,
            "26 single-premium-by-g premium-by-g temporary-by-g": lambda: 1 - self.slope("g") / alive,
            "40": lambda: 1 + self.slope("c") / (x + a()),
            "three-components": lambda: 1 + self.slope("c") / (a() + x * self.slope("g")),
            "48a": lambda: 1 - self.drift("g"),
            "s-variation-falls": lambda: 1 + self.drift("s") / a() ** 2,
            "52a": lambda: 1 + self.drift("c") / (x + a()),
            "yearly-premium": lambda: max(
                mu / (premium := ref.premium(self.basis, self.x, frequency="inf")),
                premium / (1 / ref.annuity(*self.life, timing="arrears") + mp.expm1(-self.delta)),
            ),
            "expectation-bounds": lambda: max(a() * eps, a() / bare),
            "s-bound": lambda: self.lam * self.L * a(1) / bare,
            "70 72": lambda: self.friedli("J"),
            "J-bound": lambda: 30 * ref.woolhouse_j(eps),
            "jensen jensen-weighted": self.mean_age,
            "33": lambda: mu * ref.life_expectancy(self.basis, self.x),
            "60d": lambda: 1 / (kappa + self.L) / a(),
            "difference": lambda: kappa * a() + self.lam * (self.L * a()) ** 2,
            "deviation-sign": lambda: ref.linearised_annuity(*self.life) / a(),
        }
        return next(ratio for names, ratio in ratios.items() if name in names.split())()


def truth(claim, point):
    with mp.workdps(25):
        values = Truth(claim, point)
        return exact(values.ratio() if claim.is_inequality else values.error())


def point_in(claim, ranges, shares):
    inside = {
        name: low + (high - low) * share
        for (name, (low, high)), share in zip(ranges.items(), shares, strict=False)
    }
    return {name: Fraction(round(value)) if claim.is_whole(name) else value for name, value in inside.items()}


SHARES = st.lists(st.fractions(0, 1, max_denominator=64), min_size=7, max_size=7)
PROOFS = {
    "woolhouse": ("woolhouse", {"age": "20..100", "interest": "0%..8%"}),
    "woolhouse, largest inside": ("woolhouse", {"age": "60..88", "interest": "0%", "frequency": "inf"}),
    "udd": ("udd", {"age": "30..70", "interest": "-1%..6%", "frequency": 4}),
    "iff": ("iff", {"age": "20..40", "interest": "3%", "term": "1..20", "relative": True}),
    "iff-series": ("iff", {"age": "60..80", "interest": "4%", "new_interest": "3%..5%", "terms": 2}),
    "euler": ("euler", {"age": "70..100", "interest": "5%", "order": 1}),
    "fraction": ("fraction", {"age": "90..110", "interest": "3%", "terms": 4}),
    "inequality": ("rufener1953.58", {"age": "80..100", "interest": "5%"}),
}


@pytest.mark.parametrize("name", PROOFS)
def test_no_sampled_value_is_above_a_bound_and_the_bound_is_sharp(name, tmp_path, effort):
    kind, arguments = PROOFS[name]
    proof = prove(kind, LAW, **arguments)
    assert proof.status == "proved"
    assert proof.attained <= truth(proof.claim, proof.witness) <= proof.bound
    assert 100 * proof.bound <= 101 * proof.attained

    @settings(max_examples=6 * effort)
    @given(st.sampled_from(proof.boxes), SHARES)
    def sampled(box, shares):
        assert truth(proof.claim, point_in(proof.claim, box.ranges, shares)) <= box.bound <= proof.bound

    sampled()
    refutation = prove(kind, LAW, tolerance=Fraction(proof.attained) * (1 - Fraction(1, 10**9)), **arguments)
    assert refutation.status == "refuted"
    assert truth(proof.claim, refutation.witness) > refutation.tolerance
    refutation.save(tmp_path / "refutation.json")
    assert recheck(tmp_path / "refutation.json").verdict == "confirmed"


def _inequality(kind):
    chosen, inputs = {"order": 2, "split": 2, "frequency": 4}, KINDS[kind].inputs
    arguments = {name: chosen[name] for name in KINDS[kind].options}
    if kind.endswith("chain"):
        arguments |= {"order": 4, "split": [2, 1]}
    rate = "4%..4.1%" if kind.endswith("J-bound") else "4%" if KINDS[kind].interest == "any" else 0
    ranges = {"term": "9..10", "second_age": "60..61", "third_age": 90, "second_weight": "2..2.1"}
    arguments |= {name: span for name, span in (ranges | {"third_weight": "0.5"}).items() if name in inputs}
    return kind, LAW, {"age": "85..86", "interest": rate, **arguments}


FRENCH = "makeham:s=0.994..0.995,g=0.9984..0.9985,c=1.091..1.092"
BOXES = [
    ("woolhouse", FRENCH, {"age": "70..71", "interest": "3%..3.1%"}),
    ("woolhouse", LAW, {"age": "60..61", "term": "9..11", "force": "estimated", "relative": True}),
    ("woolhouse", LAW, {"age": "124..124.5", "interest": "5%", "frequency": 2}),
    ("woolhouse", LAW, {"age": "135..135.5", "term": "1..2", "frequency": 2, "terms": 2}),
    (
        "woolhouse",
        "gompertz:B=0.001,c=1.9",
        {"age": "5..5.001", "interest": "-20%", "frequency": "inf", "level": 1},
    ),
    ("woolhouse", "makeham:log10_s=-0.002,log10_h=-4.1..-4.09,log10_c=0.04..0.0401", {"age": 80}),
    ("woolhouse", "makeham:A=-0.001,log10_B=-4.01..-4,c=1.1", {"age": 80, "frequency": 3}),
    ("udd", "gompertz:log10_g=-0.00041..-0.0004,c=1.1", {"age": 50, "interest": "9%..10%", "term": 15}),
    ("udd", LAW, {"age": "80..81", "interest": "-0.1%..0.1%", "frequency": "inf", "relative": True}),
    ("udd", ref.Basis(LAW, delta="0.6"), {"age": "80..81", "frequency": 2}),
    ("iff", LAW, {"age": 40, "interest": "3%", "term": "19.5..20.25", "frequency": "inf"}),
    ("iff", "gompertz:B=2.7e-6,c=1.124", {"age": "60..61", "term": "0.5..0.6", "frequency": "inf"}),
    ("iff", LAW, {"age": "99..100", "interest": "3%", "term": "14..15"}),
    ("iff", LAW, {"age": 70, "interest": "4%", "new_interest": "6%..6.1%", "frequency": "inf"}),
    (
        "iff",
        LAW,
        {"age": 50, "interest": "4%", "new_interest": "-2%..-1.9%", "term": "9..10", "relative": True},
    ),
    ("euler", LAW, {"age": "90..91", "interest": "4%", "order": 3, "terms": 2}),
    ("euler", LAW, {"age": "90..91", "interest": "4%", "order": 1, "terms": 7, "relative": True, "level": 1}),
    ("euler", LAW, {"age": "90..91", "interest": "4%", "order": 2, "frequency": "inf", "level": 1}),
    ("euler", LAW, {"age": "125..125.1", "interest": "4%", "order": 1, "frequency": "inf"}),
    *(
        ("fraction", LAW, {"age": "95..96", "interest": rate, "expansion": name, "terms": terms})
        for name, terms, rate in [
            ("legendre", 1, "4%"),
            ("legendre", 6, "-4%"),
            ("nielsen-even", 2, "4%"),
            ("nielsen-odd", 4, "20%"),
            ("legendre-series", 1, "40%"),
            ("alternating-series", 6, "4%"),
        ]
    ),
    ("fraction", "gompertz:B=2.7e-6,c=1.124", {"age": "95..96", "expansion": "schloemilch-series"}),
    ("rufener1953.schwarz-assurance", LAW, {"age": "90..91", "interest": "4%"}),
    ("rufener1953.56b", LAW, {"age": "90..91", "interest": "4%"}),
    *map(_inequality, (kind for kind in INEQUALITIES if kind != "friedli1918.II.31")),
]


@pytest.mark.parametrize(
    ("kind", "law", "arguments"), BOXES, ids=[f"{case[0]}-{n}" for n, case in enumerate(BOXES)]
)
def test_both_programs_enclose_the_true_value_on_a_box_and_tightly_at_a_point(kind, law, arguments):
    options = dict(arguments)
    inputs = {name: options.pop(name, None) for name in INPUTS}
    relative, level = options.pop("relative", False), options.pop("level", 0)
    claim = claim_of(kind, law, inputs, options, relative)
    corner = point_in(claim, claim.ranges, [1] * len(claim.ranges))
    true = truth(claim, corner)
    with ctx.workprec(PRECISION):
        read = Search(claim, partial(measures, claim), None).read
        box, point = read(claim.ranges, level), read(at(corner), level + 1)
    assert box.low <= true <= box.high < 10 * true
    assert point.low <= true <= point.high < point.low * Fraction(1001, 1000)
    assert interval(true) in measured(claim, claim.ranges, level, 2)
    tight = measured(claim, at(corner), level + 1, 1)
    assert tight.a <= interval(true * (1 + Fraction(1, 10**12))).a
    assert tight.b >= interval(true * (1 - Fraction(1, 10**12))).b
    assert (1000 * tight.delta).b < tight.a


def test_friedlis_bounds_stand_beside_ours_only_where_they_apply():
    basis = ref.Basis(ref.Makeham(s="0.9949930", g="0.9984400", c="1.0916817"), "3%")
    proof = prove("woolhouse", basis, age="25..95", frequency="inf")
    assert [bound.name for bound in proof.friedli] == ["I", "II", "III"]
    for bound in proof.friedli:
        assert float(bound.largest) == pytest.approx(
            ref.woolhouse_bound(basis, 95, bound=bound.name), rel=1e-6
        )
    for other in ({"interest": "3%..9%"}, {"terms": 2}, {"term": 10}, {"relative": True}):
        assert prove("woolhouse", basis, age=50, **other).friedli == ()
