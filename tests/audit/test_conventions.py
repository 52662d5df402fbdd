"""Tables made under each convention, with up to three slips, adjacent ones too.

No sound table draws a blame or a finding, no sound cell is wrong, and every slip past `could_hide` is
wrong or named among rivals. `tests/benchmarks/measure_blame.py` counts the same over thousands of tables.
"""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.audit.publisher import CONVENTIONS, at_random, audited, faults_of, with_slips

ROUNDS, COUNTS = st.integers(0, 10**4), st.integers(0, 3)


@pytest.mark.parametrize("truth", ["own", "law", "fit"])
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_sound_table_passes_and_is_mostly_checked(convention, truth):
    table, _ = at_random(100 + CONVENTIONS.index(convention), lawless=truth == "own")
    result = audited(table, truth)
    assert (result.wrong, result.findings) == ([], [])
    assert result.share_checked > 0.85


@given(ROUNDS, st.sampled_from(range(len(CONVENTIONS))), COUNTS)
@settings(max_examples=3 * settings().max_examples)
def test_without_a_law(turn, convention, count):
    table, chance = at_random(turn * len(CONVENTIONS) + convention, lawless=turn % 2)
    result = audited(with_slips(table, chance, count), "own")
    assert result.checked
    assert faults_of(table, result) == []


@given(ROUNDS, st.sampled_from(range(len(CONVENTIONS))), COUNTS)
@example(205, CONVENTIONS.index("closed"), 0)
@example(2005, CONVENTIONS.index("truncated"), 0)
@example(3005, CONVENTIONS.index("by hand"), 0)
@example(3016, CONVENTIONS.index("fillers"), 0)
@example(4025, CONVENTIONS.index("chained"), 0)
def test_with_a_law(turn, convention, count):
    table, chance = at_random(turn * len(CONVENTIONS) + convention)
    result = audited(with_slips(table, chance, count), "law")
    assert result.checked
    assert faults_of(table, result) == []
