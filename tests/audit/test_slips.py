"""The slips of copying that are named, and those that are not."""

import pytest

from verify.audit.explain.slips import likely_slip
from verify.tables.printed import Printed


@pytest.mark.parametrize(
    ("printed", "true", "slip"),
    [
        ("0.03380", "0.0331833", "dropped digit (1)"),
        ("9632", "96732.3", "dropped digit (7)"),
        ("967732", "96732.3", "doubled digit (7)"),
        ("11.35535", "11.3534961", "doubled digit (5)"),
        ("11.3353", "11.3534961", "doubled digit (3)"),
        ("96372", "96732.3", "transposed digits (37 for 73)"),
        ("0.03310", "0.0331833", None),
        ("0.03311", "0.0331833", None),
        ("0.380", "0.318", None),
        ("0.03470", "0.0331833", None),
    ],
)
def test_a_slip_is_named_where_chance_is_unlikely(printed, true, slip):
    assert likely_slip(Printed.rounded(printed), true) == slip
