import math

import pytest

import references
from verify import certify, fast

BASIS = references.Basis(references.LifeTable(l=[1000, 900, 450, 0], start=98), interest="5%")


@pytest.mark.parametrize(
    ("name", "options", "true"),
    [
        ("survivors", {"radix": 1000}, 900),
        ("deaths", {"radix": 1000}, 450),
        ("years_lived", {"radix": 1000}, 675),
        ("years_lived", {"term": math.inf, "radix": 1000}, 900),
        ("central_death_rate", {}, "2/3"),
    ],
)
def test_a_small_table(name, options, true):
    enclosure = getattr(certify, name)(BASIS, 99, **options)
    assert true in enclosure
    for package in (references, fast):
        assert float(getattr(package, name)(BASIS, 99, **options)) == pytest.approx(
            float(enclosure.lower), 1e-15
        )
