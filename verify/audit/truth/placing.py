"""A table's columns on a basis: their quantities, the rate, the radix and the way it was built."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache

from flint import arb, ctx

from references.basis import Basis
from references.laws.base import Law
from verify.audit.cells.coordinates import rates_in
from verify.audit.cells.model import Entry, Note, Table
from verify.audit.conventions.building import Building, building_of
from verify.audit.recognise.on_basis import Recogniser, has_rate, is_tabulated, model_of, table_rate
from verify.audit.recognise.proposals import Proposal
from verify.audit.recognise.ranking import Placement, Reading
from verify.audit.spec import Spec
from verify.audit.truth.comparison import all_compared
from verify.audit.truth.radix import Radix, elected, round_radices, suits, votes_of
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Valuation, on_basis
from verify.quantities.columns.cohorts import ONE, Age
from verify.quantities.columns.methods import EXACT, METHODS

_SAME_RADIX = 1e-3
"""Rounding on the way moves the radix that a column implies by less than this, and a round one as little."""
_ORDER = list(KINDS.values())


@dataclass(frozen=True)
class OnBasis:
    table: Table
    spec: Spec
    valuation: Valuation
    with_interest: bool
    placements: Sequence[Placement]
    """In the order of `KINDS`."""
    radix: Radix | None = None
    """Stated, or found to be round; None if it is only known as an interval, or not needed."""
    building: Building = Building()  # noqa: RUF009
    findings: Sequence[Note] = ()
    assumptions: Sequence[Note] = ()

    @property
    def usable(self) -> list[Placement]:
        return [each for each in self.placements if self.with_interest or has_rate(each)]

    def valuation_of(self, basis: Basis) -> Valuation:
        """Another basis for the same table, with the radix if that is round."""
        return valuation_of(self.table, self.spec, basis, self.radix)


def valuation_of(table: Table, spec: Spec, basis: Basis, radix: Radix | None = None) -> Valuation:
    last = table.span[1] + (math.ceil(basis.select.period) if basis.select else 0)
    found = _shared(basis, last + 1, spec.assumption, ctx.prec)
    if radix is None:
        return found
    basis.law.require_alive(Fraction(radix[0]))
    return found.with_radix(ball(radix[1]) / found.cohort.alive(radix[0]))


@lru_cache(maxsize=2)
def _shared(basis: Basis, last: Age, assumption: str | None, precision: int) -> Valuation:
    """The pages of one file mostly stand on one basis."""
    return on_basis(basis, last, None, METHODS.get(assumption or "", EXACT))


def on_law(
    table: Table,
    spec: Spec,
    proposals: Sequence[Proposal],
    law: Law | str,
    rate: Fraction | None,
    precedents: Sequence[Reading] = (),
    find_building: bool = True,
) -> OnBasis:
    """If `rate` is None, it is inferred."""
    valuation = valuation_of(table, spec, Basis(law, rate, select=spec.select))
    if rate is None:
        rate = table_rate(valuation, table, proposals, rates_in(table.raw.title), precedents)
        valuation = valuation.varied(interest=rate)
    found = OnBasis(table, spec, valuation, rate is not None, ())
    found = replace(found, placements=_placed(found, valuation, proposals, precedents))
    if find_building:
        building = building_of(valuation, table, found.usable, _round_radices(found), spec.fit is not None)
        found = replace(found, building=building)
        if building != Building() and any(not each.agreement.is_perfect for each in found.usable):
            # What a heading means shows only against the table as it was made.
            found = replace(found, placements=_placed(found, building.applied(valuation), proposals, ()))
    return _with_radix(_with_own_radices(found))


def _placed(
    found: OnBasis, valuation: Valuation, proposals: Sequence[Proposal], precedents: Sequence[Reading]
) -> list[Placement]:
    recogniser, placements = Recogniser(valuation, found.table, found.with_interest), list[Placement]()
    known = dict.fromkeys(precedents)
    for said in proposals:
        if placed := recogniser.placed(said, list(known)):
            placements.append(placed)
            if placed.agreement.is_perfect and said.source in ("words", "nothing"):
                known[Reading(placed.column, placed.method)] = None
    return sorted(placements, key=lambda placed: (_ORDER.index(placed.column.kind), placed.column.select))


def _counting(found: OnBasis) -> list[Placement]:
    return [each for each in found.usable if each.column.kind.counts_lives]


def _usual_ages(found: OnBasis) -> list[Age]:
    """Where tables have their radix."""
    survivors = [
        each for each in _counting(found) if each.column.kind.name == "survivors" and not each.column.select
    ]
    printed = [
        entry.age + each.column.offset + each.column.duration
        for each in survivors
        for entry in each.entries
        if _is_round(entry)
    ]
    return [*printed[:3], found.table.span[0], 0, 10, 20]


def _is_round(entry: Entry) -> bool:
    return entry.figures >= 4 and len(str(entry.whole).rstrip("0")) <= 2


def _round_radices(found: OnBasis) -> list[Radix]:
    if stated := _stated_radix(found):
        return [stated]
    estimates = [
        each.radix for each in _counting(found) if each.radix is not None and each.column.gap is None
    ]
    return [
        r
        for e in estimates[:1]
        for r in round_radices(e, found.valuation.cohort, _usual_ages(found), _SAME_RADIX)
    ]


def _stated_radix(found: OnBasis) -> Radix | None:
    stated = found.spec.survivors
    return stated and (found.table.span[0] if stated[1] is None else stated[1], stated[0])


def _with_own_radices(found: OnBasis) -> OnBasis:
    """Compare the radix of each column that counts lives with the table's, which is the first one's.

    A power of ten goes into the column's scale; any other factor leaves it a radix of its own. A column that
    repeats the first one's quantity is another population, whose radix other columns may share.
    """
    stated, counting = _stated_radix(found), [each for each in _counting(found) if each.radix is not None]
    singles = [each for each in counting if each.column.gap is None and each.agreement.digits >= 1]
    if stated:
        reference = valuation_of(found.table, found.spec, found.valuation.basis, stated).radix
    else:
        reference = singles[0].radix if singles else None
    revised, findings, assumptions, populations = {}, [], [], list[float]()
    for placed in counting:
        if placed.column.gap is not None:
            continue
        revised[placed] = replace(placed, radix=None)
        ratio = float(placed.radix / reference) if reference is not None and placed in singles else 1
        if not 0 < ratio < math.inf or _agrees(found, placed, reference, ratio):
            continue
        if placed is not singles[0] and placed.column == singles[0].column:
            populations.append(ratio)
        power, first, rate = round(math.log10(ratio)), found.table.span[0], found.valuation.basis.interest
        if any(abs(ratio / other - 1) < _SAME_RADIX for other in populations):
            revised[placed] = placed
            assumptions.append(
                placed.note(f"of another population, with {ratio:.6g} times the table's radix")
            )
        elif power and abs(ratio / 10**power - 1) < (_SAME_RADIX if placed.agreement.share >= 0.5 else 0.5):
            revised[placed] = replace(
                placed, column=replace(placed.column, scale=placed.column.scale + power), radix=None
            )
        elif (
            rate
            and placed.column.kind.discounted
            and math.isclose(ratio, (1 + rate) ** first, rel_tol=_SAME_RADIX)
        ):
            revised[placed] = placed
            assumptions.append(placed.note(f"discounted to age {first}, not to birth"))
        elif placed.agreement.share >= 0.8:
            revised[placed] = placed
            findings.append(placed.note(f"is {ratio:.6g} times what the table's radix gives, and judged so"))
    keeps_method = is_tabulated(found.valuation)
    placements = [revised.get(each, each) for each in found.placements]
    placements = [each if keeps_method else replace(each, method=None) for each in placements]
    return replace(found, placements=placements, findings=findings, assumptions=assumptions)


def _agrees(found: OnBasis, placed: Placement, reference: arb | None, ratio: float) -> bool:
    if abs(ratio - 1) < _SAME_RADIX or reference is None:
        return True
    cells = all_compared(model_of(found.valuation, found.table), replace(placed, radix=reference))
    return 4 * sum(cell.fits for cell in cells) >= len(cells)


def _with_radix(found: OnBasis) -> OnBasis:
    """The table's radix, and for each column with its own that which all of its cells allow."""
    valuation, building, table = found.valuation, found.building, found.table
    per_life = model_of(building.applied(valuation).with_radix(ONE), table)

    def votes(voters: Sequence[Placement], truncated: bool = False) -> list[arb]:
        # Between whole ages a table mostly follows an approximation, and not the law.
        yearly = [each for each in voters if not each.column.between_ages]
        voters = yearly or [replace(each, method=each.method or "udd") for each in voters]
        return [
            v
            for each in voters
            for v in votes_of(per_life, replace(each, radix=None), each.entries, truncated)
        ]

    apart = {each: elected(votes([each])) for each in _counting(found) if each.radix is not None}
    placements = [replace(each, radix=apart[each]) if each in apart else each for each in found.placements]
    voters = [each for each in _counting(found) if each not in apart]
    radix = _stated_radix(found) or (
        (building.first, building.living) if building.l_decimals is not None else None
    )
    if radix is None and (estimate := elected(rounded := votes(voters))) is not None:
        cohort, valuation = building.applied(valuation).cohort, valuation.with_radix(estimate)
        # Within a loose estimate there is a round number by chance.
        near = (
            round_radices(estimate, cohort, _usual_ages(found), _SAME_RADIX)
            if estimate.rad() < estimate / 2000
            else []
        )
        truncated = votes(voters, truncated=True) if near else []
        radix = next((each for each in near if suits(each, cohort, rounded, truncated)), None)
        radix = radix or _printed_radix(voters, estimate, rounded)
    if radix is not None and (voters or _stated_radix(found)):
        valuation = valuation.with_radix(valuation_of(table, found.spec, valuation.basis, radix).radix)
    return replace(found, valuation=valuation, placements=placements, radix=radix)


def _printed_radix(voters: Sequence[Placement], estimate: arb, votes: Sequence[arb]) -> Radix | None:
    """Where the survivors drift away from the law, the table's own round start is the radix."""
    top = voters[0].entries[0]
    drifts = sum(vote.overlaps(estimate) for vote in votes) < 0.9 * len(votes)
    is_start = voters[0].column.kind.name == "survivors" and _is_round(top)
    return (top.age, top.printed.value) if drifts and is_start else None
