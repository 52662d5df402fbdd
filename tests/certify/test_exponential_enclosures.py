"""Enclosures under exponential-polynomial laws, and of annuities-certain and the normal form."""

import math
from fractions import Fraction

import pytest
from mpmath import mp

from references import annuities_certain, normal_form
from references.basis import Basis
from references.exact import exact
from references.laws.parsing import parse_law
from references.laws.samples import ALBRECHT, EXPONENTIAL
from references.separable_annuities import separable_annuity
from verify.certify.annuities import annuity
from verify.certify.annuities_certain import annuity_certain
from verify.certify.enclosure import ball
from verify.certify.laws import least_force, piece
from verify.certify.normal_form import normal_form_factor

ENDLESS = [
    "exponential:weights=1;1e-12,roots=-0.9;-0.2",
    "exponential:weights=1;0.3;0.045,roots=-0.3;-0.3;-0.3,powers=0;1;2",
    "exponential:weights=4e14;-799999999999999;4e14,roots=-0.3;-0.30000001;-0.30000002",
    "exponential:weights=1;0.1,roots=-0.3;-0.35,imaginary=0;0.5,sine_weights=0;-0.05",
    "albrecht:s=0.7,c=1.05,power=3,alpha=0.01",
    "albrecht:s=0.7,c=0.9,power=2,alpha=-0.5",
]


@pytest.mark.parametrize("law", [EXPONENTIAL, ALBRECHT, *ENDLESS], ids=lambda law: str(law)[:40])
@pytest.mark.parametrize("frequency", [1, math.inf])
@mp.workdps(50)
def test_the_annuity_for_life_holds_the_closed_form(law, frequency):
    basis = Basis(law, "-1%")
    assert separable_annuity(basis, "10.5", frequency=frequency) in annuity(
        basis, "10.5", frequency=frequency
    )


@pytest.mark.parametrize("text", ENDLESS)
def test_the_least_force_is_a_lower_bound(text):
    law = parse_law(text)
    forces = [piece(law, Fraction(0)).force(ball(age), False) for age in range(100)]
    bounds = {age: least_force(law, Fraction(age)) for age in range(0, 100, 9)}
    assert bounds[99] > 0
    assert not any(
        bound > force for age, bound in bounds.items() if bound is not None for force in forces[age:]
    )


@pytest.mark.parametrize("frequency", [1, 12, math.inf])
@pytest.mark.parametrize(("delta", "term"), [("0.05", None), ("1e-30", "7.3"), ("-0.4", 60), (0, 1), (1, 0)])
@mp.workdps(320)
def test_annuities_certain_and_factors_hold_their_references(frequency, delta, term):
    options = {"order": 2, "frequency": frequency}
    found = annuity_certain(delta, term, **options, digits=300)
    true = exact(annuities_certain.annuity_certain(delta, term, **options))
    assert abs(exact(found.lower) - true) <= true / 10**300
    roots, options["imaginary"] = ["-0.1", "-0.02", "-0.02000001", "-0.02"], ["0.3"]
    found = normal_form_factor(roots, delta, term, **options, digits=300)
    assert normal_form.normal_form_factor(roots, delta, term, **options) in found
