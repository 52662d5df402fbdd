"""A table's basis with some of its constants set free."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.exact import exact
from verify.audit.by_law import OnLaw, valuation_of
from verify.audit.comparing import Model, misses, spaced
from verify.audit.estimating import Family, Point, Unknown
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column
from verify.quantities.columns.valuation import RADIX

MAX_COLUMNS = 40
"""So many columns tell how well a law fits."""


def family_of(
    table: OnLaw, unknowns: Sequence[Unknown], basis_at: Callable[[Point], Basis], boxed: bool = False
) -> Family:
    """If the table counts lives and no radix is stated, that is one more unknown."""
    ledger, counting = table.ledger, [each for each in table.usable if each.column.kind.counts_lives]
    if ledger.spec.radix is not None or RADIX not in table.valuation.anchors or not counting:
        return Family(
            unknowns, lambda at: table.as_made(valuation_of(ledger, basis_at(at), table.radix)).value, boxed
        )
    entries = counting[0].series.entries
    age = entries[len(entries) // 4].age
    living = table.valuation.value(Column(KINDS["survivors"]), age).log() / arb(10).log()
    start = exact(float(living)) if living.is_finite() else Fraction(5)

    def model(at: Point) -> Model:
        valuation = valuation_of(ledger, basis_at(at[:-1]))
        radix = 10 ** ball(at[-1]) / valuation.cohort.alive(age)
        return table.as_made(valuation.anchored({RADIX: radix})).value

    return Family([*unknowns, Unknown("radix", start, start - 3, start + 3, is_radix=True)], model, boxed)


def agreement(table: OnLaw, model: Model) -> list[tuple[int, int]]:
    """For each of some columns, the cells within 1.5 units of the model, and those it can give."""
    found = [
        misses(model, each.column, each.series.entries)
        for each in spaced(table.usable, MAX_COLUMNS)
        if each.radix is None
    ]
    return [(sum(m.fits for m in column), sum(not m.reason for m in column)) for column in found]
