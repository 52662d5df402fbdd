"""Every formula of the papers holds, and its check can fail."""

import pytest
from mpmath import mp

from references.papers.index import formulas, papers
from verify.papers.formulas import WORKING_DIGITS, claims_at, points_of, tried

ALL = {name: formula for paper in papers() for name, formula in formulas(paper).items()}
CHECKED = [name for name, formula in ALL.items() if formula.trial]


@pytest.mark.parametrize("name", CHECKED)
def test_formula_holds(name, effort):
    # The quick run leaves the edges of the domain to `make report`, which CI runs too.
    result = tried(ALL[name], points=effort, seed=effort, quick=effort == 1)
    assert result.status == ("corrected" if ALL[name].transcribed else "holds"), result


@pytest.mark.parametrize("name", CHECKED)
def test_a_perturbed_side_is_caught(name):
    trial = ALL[name].trial
    with mp.workdps(WORKING_DIGITS):
        claims = (claim for point in points_of(name, trial, 3, 0) for claim in claims_at(trial, point))
        assert any(claim.judged().holds and not claim.perturbed().judged().holds for claim in claims)


def test_each_step_leads_to_a_checked_formula():
    steps = [formula for formula in ALL.values() if formula.leads_to]
    assert steps
    assert [step.id for step in steps if step.leads_to not in CHECKED] == []
