"""Claims on tables and on laws by formula, against mpmath values that come from the definitions."""

import json
import math
from fractions import Fraction
from itertools import accumulate

import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

import references as ref
from references.errors import InputError
from references.exact import exact
from references.laws.parsing import EXAMPLES, LAWS
from verify.certify.proofs import proof_curves, prove
from verify.certify.proofs.arguments import claim_of
from verify.certify.proofs.forms import fraction_of
from verify.certify.proofs.lives import PRECISION
from verify.certify.proofs.measures import measures
from verify.cli import run
from verify.recheck import cohorts, recheck
from verify.recheck.intervals import interval
from verify.recheck.kinds import INEQUALITIES, KINDS, ON_ANY_MORTALITY
from verify.recheck.wording import at
from verify.report.rendering import FORMATS, render

RATES = ["0.01", "0.02", "0.05", "0.11", "0.2", "0.3", "0.45", "1"]
TABLE = ref.LifeTable(RATES, start=90)
ROUGH = ref.LifeTable(["0.02", "0", "0.07", "0.03", "0.03", "0.6", "0.95", "0.4", "1"], start=90)
OPEN = ref.LifeTable(RATES[:-1], start=90)
SELECT = ref.SelectTable({91: ["0.01", "0.04"], 92: ["0.03", "0.08"], 93: ["0.05", "0.15"]}, TABLE)
INPUTS = ("age", "term", "interest", "new_interest")


def with_interest(law, rate):
    basis = law if isinstance(law, ref.Basis) else ref.Basis(law)
    return ref.Basis(basis.law, rate, select=basis.select)


def ratio(claim, life):
    frequency, (basis, age, _) = 1 if claim.is_yearly else math.inf, life
    r, k, name = claim.options.get("order"), claim.options.get("split"), claim.kind.rpartition(".")[2]
    mu = basis.for_life_aged(age).law.force(age)
    kappa, alive = mu + basis.force_of_interest(), 1 - (ref.pure_endowment(*life) if life[2] else 0)

    def a(order=0):
        return ref.increasing_annuity(*life, order=order, frequency=frequency)

    def cover(order=0):
        return ref.increasing_assurance(*life, order=order, frequency=frequency)

    ratios = {
        "schwarz-annuity 56a": lambda: a(r) ** 2 * r / ((r + 1) * a(r + 1) * a(r - 1)),
        "schwarz-assurance 56b": lambda: cover(r) ** 2 * r / ((r + 1) * cover(r + 1) * cover(r - 1)),
        "55": lambda: a(r) ** 2 * (r + 1) / ((r + 2) * a(r + 1) * a(r - 1)),
        "57 61 57-commutation 61-commutation": lambda: a(r) / (a(k - 1) * a(r - k)),
        "57-chain 61-chain": lambda: a(r) / mp.fprod(a(j - 1) for j in k) / a(r - sum(k)),
        "58 62": lambda: a(r) / a() ** (r + 1),
        "59 63": lambda: a(r) / mp.root(mp.fprod(map(a, range(r))), r) ** 2,
        "60": lambda: a(r) * kappa**k / a(r - k),
        "66 68": lambda: a() ** (r + 1) / mp.factorial(r + 1) / a(r),
        "67": lambda: mp.rf(a(), r) / mp.factorial(r) / a(r - 1),
        "69a 69b": lambda: max(share := a(r) / a() ** (r + 1), 1 / (share * mp.factorial(r + 1))),
        "annuity-force-bound 27a 28d 33": lambda: a() * kappa / alive,
        "27b": lambda: mu * a() / cover(),
        "27c": lambda: mu / kappa / cover(),
    }
    return next(value for names, value in ratios.items() if name in names.split())()


def truth(claim, law, point):
    basis, options = with_interest(law, point["interest"]), claim.options
    life = (basis, point["age"], point.get("term"))
    with mp.workdps(22):
        if claim.is_inequality:
            return exact(ratio(claim, life))
        if claim.kind == "iff-series":
            new = point["new_interest"]
            value = ref.annuity(with_interest(law, new), *life[1:], frequency=options["frequency"])
            near = ref.meikle_annuity(basis, life[1], new, life[2], **options)
        else:
            value = ref.annuity(*life, frequency=options["frequency"])
            near = (ref.udd_annuity if claim.kind == "udd" else ref.woolhouse_annuity)(*life, **options)
        return exact(abs(value - near) / (value if claim.relative else 1))


def assert_both_enclose(kind, law, arguments):
    options = {"interest": "3%..3.1%", **arguments}
    inputs = {name: options.pop(name, None) for name in INPUTS}
    relative = options.pop("relative", False)
    claim = claim_of(kind, law, inputs, options, relative)
    corner = {name: high for name, (_, high) in claim.ranges.items()}
    true, slack = truth(claim, law, corner), Fraction(1, 10**19)
    with ctx.workprec(PRECISION):
        for ranges, width in ((claim.ranges, true / 2), (at(corner), Fraction(1, 10**11))):
            here = [f.range for place, f in measures(claim, ranges, 0, 3) if place.items() <= corner.items()]
            low, high = (fraction_of(max(end(value) for value in here)) for end in (arb_low, arb_high))
            assert low - slack <= true <= high + slack
            assert high - low < width
    assert cohorts.measured(claim, claim.ranges, 0, 3).b >= interval(true - slack).a
    tight = cohorts.measured(claim, at(corner), 0, 1)
    assert tight.a <= interval(true + slack).a
    assert tight.b >= interval(true - slack).b
    assert tight.delta.b < 1e-11


def arb_low(value):
    return value.lower()


def arb_high(value):
    return value.upper()


APPROXIMATIONS = [
    ("woolhouse", {"terms": 2}),
    ("woolhouse", {"frequency": "inf", "relative": True, "interest": "-20%..-19.9%"}),
    ("woolhouse", {"frequency": 4, "force": "estimated", "term": "2..3"}),
    ("woolhouse", {"force": "estimated", "interest": "150%"}),
    ("woolhouse", {"frequency": 2, "term": "19..20"}),
    ("iff", {"new_interest": "6%..6.1%"}),
    ("iff", {"new_interest": "-1%", "frequency": "inf", "terms": 2, "term": 4, "relative": True}),
]


@pytest.mark.parametrize("between", ["udd", "constant-force", "balducci"])
@pytest.mark.parametrize(("kind", "arguments"), [*APPROXIMATIONS, ("udd", {"frequency": "inf", "term": 5})])
def test_both_programs_enclose_the_error_on_a_table(kind, arguments, between):
    if (kind, between) == ("udd", "udd"):
        assert prove(kind, ROUGH, age="90..98", interest="0%..9%").bound == 0
    else:
        assert_both_enclose(kind, ROUGH.assuming(between), {"age": "91..92", **arguments})


@pytest.mark.parametrize("kind", [kind for kind in ON_ANY_MORTALITY if kind in INEQUALITIES])
def test_both_programs_enclose_each_inequality_on_a_table(kind):
    chosen = {"order": 4, "split": [2, 1]} if kind.endswith("chain") else {"order": 2, "split": 2}
    arguments = {name: chosen[name] for name in KINDS[kind].options} | {"age": "92..93"}
    arguments |= {"term": "3..4"} if "term" in KINDS[kind].inputs else {}
    arguments |= {"interest": 0} if KINDS[kind].interest == "zero" else {}
    assert_both_enclose(kind, TABLE.assuming("constant-force"), arguments)


@pytest.mark.parametrize("name", sorted(EXAMPLES.keys() & LAWS.keys() - {"makeham", "gompertz"}))
def test_every_law_that_the_product_knows_can_be_certified(name):
    basis = ref.Basis(f"{name}:{EXAMPLES[name]}")
    ages = basis.select.lives if basis.select else range(first := math.ceil(basis.law.first_age), first + 70)
    last = basis.law.last_age or math.inf
    assert_both_enclose("woolhouse", basis, {"age": max(age for age in ages if age + 2 <= last), "term": 1})


STEEP = "weibull:k=0.002,n=2.5"
MORTALITIES = {
    "select table": (SELECT, "woolhouse", {"age": "91..93"}),
    "open table": (OPEN, "woolhouse", {"age": "90..92", "term": 5, "terms": 2}),
    "rated table": (ref.Shifted(TABLE, 3), "woolhouse", {"age": "88..89"}),
    "half a year older": (ref.Shifted(TABLE, "0.5"), "udd", {"age": 94, "term": 2, "frequency": "inf"}),
    "selected table": (ref.Basis(OPEN, select="period=1.5,factor=0.8"), "udd", {"age": "91..92", "term": 3}),
    "from birth": (STEEP, "udd", {"age": 0, "term": 2, "frequency": "inf"}),
    "for life": (STEEP, "woolhouse", {"age": 14, "force": "estimated", "relative": True}),
    "series for life": (STEEP, "iff", {"age": 14, "new_interest": "6%", "frequency": "inf"}),
    "cover for life": (STEEP, "rufener1953.56b", {"age": 14}),
    "rising force": (STEEP, "rufener1953.58", {"age": 14}),
    "de Moivre": ("demoivre:omega=86.5", "woolhouse", {"age": 84}),
    "a steep end": ("demoivre:omega=86,power=1/2", "udd", {"age": 85}),
    "a level end": ("beard:B=1e-4,k=0.3,b=0.11", "udd", {"age": 110, "frequency": 2}),
    "waves": (
        "exponential:weights=1;0.01,roots=-0.1;-0.2,imaginary=0;2,sine_weights=0;0.02",
        "udd",
        {"age": 3, "term": 2},
    ),
    "Makeham's other spelling": (
        "makeham:log10_s=-0.002,log10_h=-4.1,log10_c=0.04,shift=2",
        "udd",
        {"age": 80, "term": 2},
    ),
}


@pytest.mark.parametrize("name", MORTALITIES)
def test_both_programs_enclose_the_truth_on_other_mortalities(name):
    law, kind, arguments = MORTALITIES[name]
    assert_both_enclose(kind, law, arguments)


def test_a_tail_that_matters_is_bounded_and_not_dropped(monkeypatch):
    monkeypatch.setattr("verify.certify.proofs.mortalities._NEGLIGIBLE", 0.5)
    for kind, options in (("woolhouse", {}), ("udd", {}), ("iff", {}), ("rufener1953.56b", {})):
        inputs = dict.fromkeys(INPUTS) | {"age": 3, "interest": "5%"}
        claim = claim_of(
            kind,
            "constant:mu=0.9",
            inputs | {"new_interest": "6%" if kind == "iff" else None},
            options,
            False,
        )
        true = truth(claim, "constant:mu=0.9", {name: low for name, (low, _) in claim.ranges.items()})
        assert claim.mortality.end < 16
        assert interval(true) in cohorts.measured(claim, claim.ranges, 0, 1)
        with ctx.workprec(PRECISION):
            assert max(fraction_of(f.range.upper()) for _, f in measures(claim, claim.ranges, 0, 1)) >= true


RATE = st.integers(0, 600).map(lambda n: Fraction(n, 1000))
SHARE = st.fractions(0, 1, max_denominator=50)


@given(
    st.lists(RATE, min_size=5, max_size=9),
    st.sampled_from(["udd", "constant-force", "balducci"]),
    st.sampled_from([*APPROXIMATIONS[:2], *APPROXIMATIONS[4:], ("udd", {"frequency": 4})]),
    st.lists(SHARE, min_size=4, max_size=4),
)
def test_no_sampled_error_on_a_random_table_is_above_the_bound(rates, between, case, shares):
    table, (kind, arguments) = ref.LifeTable([*rates, 1], assumption=between), case
    proof = prove(kind, table, **{"age": "0..3", "interest": "0%..4%", **arguments})
    assert proof.status == "proved"
    assert 100 * proof.bound <= 101 * proof.attained
    slack = Fraction(1, 10**19)
    assert proof.attained <= truth(proof.claim, table, proof.witness) + slack
    for box in proof.boxes:
        point = {
            name: low + (high - low) * s
            for (name, (low, high)), s in zip(box.ranges.items(), shares, strict=False)
        }
        point |= {name: Fraction(round(point[name])) for name in ("age", "term") if name in point}
        assert truth(proof.claim, table, point) - slack <= box.bound <= proof.bound


def error_on_curve(forces, age, interest, m, approximation):
    """For life, where the force is forces[k] in the k-th of the periods of 1/12 year, and then infinite."""
    l = [math.exp(-hazard) for hazard in accumulate((force / 12 for force in forces), initial=0)][12 * age :]
    delta = math.log1p(interest)
    paid = [math.exp(-delta * k / 12) * alive / l[0] for k, alive in enumerate(l)]
    if m == "inf":
        rates = [force + delta for force in forces[12 * age :]]
        value = sum(d * -math.expm1(-rate / 12) / rate for d, rate in zip(paid, rates, strict=False))
    else:
        value = sum(paid[:: 12 // m]) / m
    rate, h = interest if approximation == "udd" else 0, 0 if m == "inf" else 1 / m
    alpha, beta = (float(f(rate, frequency=1 / h if h else m)) for f in (ref.udd_alpha, ref.udd_beta))
    return value - (alpha * sum(paid[::12]) - beta)


@given(
    st.lists(st.sampled_from([0, 0, 0, 0, 0.003, 0.02, 0.3]), min_size=41, max_size=41),
    st.sampled_from([2, 12, "inf"]),
    st.sampled_from(["woolhouse", "udd"]),
)
def test_no_random_curve_with_a_rising_force_errs_by_more_than_between_ages_allows(steps, m, approximation):
    forces = [0.01 + k * 1e-5 + rise for k, rise in enumerate(accumulate(steps))]
    rates = [-math.expm1(-sum(forces[12 * y : 12 * y + 12]) / 12) for y in range(3)]
    table = ref.LifeTable([*rates, 1])
    for age in (0, 1, 2):
        proof = prove(
            "between-ages", table, age=age, interest="1%..5%", frequency=m, approximation=approximation
        )
        assert (proof.status, proof.claim.mortality.falls) == ("proved", [])
        assert 0 < proof.attained <= proof.bound
        for interest in (0.01, 0.024, 0.05):
            assert abs(error_on_curve(forces, age, interest, m, approximation)) <= proof.bound


@pytest.mark.parametrize("m", [12, "inf"])
def test_a_curve_follows_the_upper_bound_of_a_single_year_and_another_what_is_attained(m):
    # Between forces of 0.1 and 0.7, a year with the mean 0.2 turns after ten months.
    table = ref.LifeTable([-math.expm1(-force) for force in (0.1, 0.2, 0.7)])
    proof = prove("between-ages", table, age=1, term=1, interest=0, frequency=m, approximation="udd")

    def error(early, late):
        turn = (late - 0.2) / (late - early)
        alive = lambda t: mp.exp(-early * t - (late - early) * max(t - turn, 0))  # noqa: E731
        value = mp.quad(alive, [0, turn, 1]) if m == "inf" else sum(alive(j / 12) for j in range(12)) / 12
        return float(value - 1 + (1 - alive(1)) * ref.udd_beta(0, frequency=m))

    assert float(proof.bound) == pytest.approx(error(0.1, 0.7), rel=1e-3)
    assert float(proof.attained) == pytest.approx(error(0.15, 0.45), rel=1e-3)


def test_between_ages_names_the_ages_at_which_the_table_breaks_its_condition(tmp_path):
    proof = prove("between-ages", ROUGH, age="91..95", interest="0%..5%", terms=3, frequency="inf")
    assert "whose force does not fall, except at ages 91, 93, 97," in proof.statement
    assert json.loads(render(proof, "json"))["falls_at"] == [91, 93, 97]
    assert "sharpness" in render(proof)
    proof.save(tmp_path / "c.json")
    assert recheck(tmp_path / "c.json").verdict == "confirmed"


def test_between_ages_leaves_a_tolerance_in_its_gap_undecided():
    def proved(tolerance=None):
        arguments = {"age": 91, "term": 2, "interest": "0%..5%", "approximation": "udd"}
        return prove("between-ages", TABLE, tolerance=tolerance, **arguments)

    low, high = proved().attained, proved().bound
    assert [proved(t).status for t in (low / 2, (low + high) / 2, high * 2)] == [
        "refuted",
        "undecided",
        "proved",
    ]
    assert "lies between" in proved((low + high) / 2).reason


def test_woolhouse_is_exact_under_uniform_deaths_without_interest(tmp_path):
    proof = prove("woolhouse", "demoivre:omega=86", age="80..85", terms=2)
    assert (proof.status, proof.bound) == ("proved", 0)
    proof.save(tmp_path / "c.json")
    assert recheck(tmp_path / "c.json").verdict == "confirmed"


@pytest.mark.parametrize(
    ("kind", "law", "arguments", "message"),
    [
        ("woolhouse", TABLE, {"age": "90.5..92"}, "age must be whole years"),
        ("woolhouse", TABLE, {"age": "80..92"}, "at least 90"),
        ("woolhouse", TABLE, {"age": "90..98"}, "less than 98"),
        ("woolhouse", TABLE, {"age": "90..92", "force": "estimated"}, "at age 90, the estimated force"),
        ("woolhouse", TABLE, {"term": "1..9", "force": "estimated"}, "the estimated force needs"),
        ("woolhouse", SELECT, {"force": "estimated"}, "the estimated force needs"),
        ("woolhouse", TABLE, {"frequency": 1000}, "at most 366"),
        ("woolhouse", OPEN, {}, "stops at age 97 .* --close-at"),
        ("woolhouse", OPEN, {"term": 5}, "stops at age 97"),
        ("woolhouse", OPEN, {"age": 97, "term": 1}, "stops at age 97"),
        ("woolhouse", "constant:mu=0.001", {"interest": 0}, "give a term"),
        ("iff", TABLE, {"term": "2.5", "frequency": "inf", "new_interest": "1%"}, "term must be whole"),
        ("euler", TABLE, {}, "Makeham and Gompertz only"),
        ("between-ages", STEEP, {"term": 1}, "needs a life table"),
        ("between-ages", "makeham:A=0,B=1e-5,c=1.1", {}, "needs a life table"),
        ("between-ages", TABLE, {"approximation": "udd", "terms": 3}, "terms belongs"),
        ("rufener1953.62", ROUGH, {}, "q never falls; that is not so at ages 93, 97"),
        ("rufener1953.58", TABLE.assuming("balducci"), {}, "not so at ages 91 to 96; --between"),
        (
            "rufener1953.58",
            "gompertz:B=2,c=0.9,shift=1",
            {"age": 1, "interest": "90%"},
            "not shown at ages 1 to",
        ),
        ("rufener1953.68", ROUGH, {"interest": "0%..1%"}, "not so at age 91"),
        ("rufener1953.62", TABLE, {"age": "95..97"}, "below 97"),
    ],
)
def test_refusals(kind, law, arguments, message):
    with pytest.raises(InputError, match=message):
        prove(kind, law, **{"age": "91..92", "interest": "3%", **arguments})


def test_a_proof_on_a_table_has_curves_and_every_format():
    proof = prove("woolhouse", TABLE, age="90..95", interest="0%..8%", terms=2)
    curves = proof_curves(proof)
    assert curves.points == list(range(90, 96))
    assert proof.attained <= max(curves.values) <= proof.bound
    for format in FORMATS.keys() - {"xlsx", "html"}:
        assert (proof.subject if format == "junit" else proof.summary()["bound"]) in render(proof, format)


def test_the_command_reads_a_file_and_the_recheck_needs_it_no_more(tmp_path, capsys):
    file, certificate = tmp_path / "table.csv", str(tmp_path / "c.json")
    text = "age,qx\n" + "".join(f"{age},{q}\n" for age, q in enumerate(RATES, 90))
    file.write_text(text)
    command = [
        "certify",
        "udd",
        "--law",
        str(file),
        "--between",
        "balducci",
        "--age",
        "90..95",
        "--interest",
        "1%..5%",
    ]
    assert run([*command, "--certificate", str(file)]) == 2
    assert file.read_text() == text
    assert run([*command, "--certificate", certificate]) == 0
    file.unlink()
    capsys.readouterr()
    assert run(["recheck", certificate]) == 0
    assert "Balducci's assumption between whole ages" in " ".join(capsys.readouterr().out.split())
