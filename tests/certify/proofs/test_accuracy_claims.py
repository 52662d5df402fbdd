"""The papers' claims of accuracy. `make report` runs Iff's whole ranges; here a part of each suffices."""

import math
from fractions import Fraction

import pytest

import references as ref
from references.laws.samples import FRENCH
from verify.papers import accuracy
from verify.report.rendering import render

FG_1948 = "makeham:s=0.998810,g=0.999896,c=1.116283"


def test_friedlis_bound_and_its_overshoot():
    finding, overshoot = accuracy._friedli_bound("III")
    basis = ref.Basis(FRENCH, "3%")
    factor = ref.woolhouse_bound(basis, 75, bound="III") / abs(
        ref.woolhouse_remainder(basis, 75, frequency=math.inf)
    )
    assert finding.status == "proved"
    assert float(overshoot.by_age[75]) == pytest.approx(float(factor), rel=0.01)
    assert 90 < overshoot.least < overshoot.by_age[75] <= float(factor)
    result = accuracy.AccuracyResult((finding, *accuracy._friedli_conclusions()), (overshoot,))
    assert [finding.status for finding in result.findings] == [*["proved"] * 3, *["refuted"] * 2]
    assert result.passed
    assert "3 proved, 2 refuted" in render(result)


def test_iffs_range_for_fg_1948_is_too_narrow():
    deviation = 1000 * ref.linearised_annuity_error(ref.Basis(FG_1948, "2.5%"), 42, 18, relative=True)
    assert 0.318 <= deviation < 0.319
    cases = (FG_1948, ["0.025", "0.035"], range(41, 44), 60)
    assert accuracy._iff_upper(*cases, Fraction(1, 10_000)) == (
        "refuted",
        "it reaches 0.318 per mille at age 42, term 18 and 2.5%",
    )
    assert accuracy._iff_upper(*cases, Fraction(319, 10**6))[0] == "proved"


@pytest.mark.parametrize(("limit", "status"), [(0, "proved"), (Fraction(1, 10**9), "refuted")])
def test_iffs_deviation_starts_at_zero(limit, status):
    assert accuracy._iff_lower(FG_1948, ["0.03"], range(50, 52), 54, limit)[0] == status
