"""A table's basis with some of its constants set free."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from flint import arb

from references.basis import Basis
from references.exact import exact
from verify.audit.cells.model import spaced
from verify.audit.conventions.building import Building
from verify.audit.recognise.on_basis import model_of
from verify.audit.truth.comparison import Model, all_compared
from verify.audit.truth.estimating import Family, Point, Unknown
from verify.audit.truth.placing import OnBasis, valuation_of
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column

MAX_COLUMNS = 40
"""So many columns tell how well a law fits."""


def family_of(
    found: OnBasis, unknowns: Sequence[Unknown], basis_at: Callable[[Point], Basis], boxed: bool = False
) -> Family:
    """If the table counts lives and no radix is stated, that is one more unknown."""
    table, counting = found.table, [each for each in found.usable if each.column.kind.counts_lives]
    # Rounding on the way makes a table jump with its constants, so no fit can follow it.
    closed = Building(closed=found.building.closed)
    if found.spec.radix is not None or not counting:
        return Family(
            unknowns, lambda at: model_of(closed.applied(found.valuation_of(basis_at(at))), table), boxed
        )
    entries = counting[0].entries
    age = entries[len(entries) // 4].age
    living = found.valuation.value(Column(KINDS["survivors"]), age).log() / arb(10).log()
    start = exact(float(living)) if living.is_finite() else Fraction(5)

    def model(at: Point) -> Model:
        valuation = valuation_of(table, found.spec, basis_at(at[:-1]))
        return model_of(
            closed.applied(valuation.with_radix(10 ** ball(at[-1]) / valuation.cohort.alive(age))), table
        )

    return Family([*unknowns, Unknown("radix", start, start - 3, start + 3, is_radix=True)], model, boxed)


def agreement(found: OnBasis, model: Model) -> tuple[int, int]:
    """The cells of some columns that lie within 1.5 units of the model, and those that it can give."""
    columns = [all_compared(model, each) for each in spaced(found.usable, MAX_COLUMNS) if each.radix is None]
    return sum(c.fits for cells in columns for c in cells), sum(
        not c.reason for cells in columns for c in cells
    )
