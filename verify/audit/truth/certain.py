"""Tables of compound interest, which need no mortality."""

from collections.abc import Sequence
from dataclasses import replace

from references.basis import Basis
from references.laws.classical import ConstantForce
from verify.audit.cells.coordinates import rates_in
from verify.audit.cells.model import Table
from verify.audit.recognise.on_basis import Recogniser, has_rate, implied_rate
from verify.audit.recognise.proposals import CERTAIN, Proposal
from verify.audit.recognise.ranking import Placement, Reading, best, percent
from verify.audit.spec import Spec
from verify.audit.truth.comparison import Outcome
from verify.audit.truth.placing import OnBasis, valuation_of
from verify.audit.truth.stated import against_basis

_ANY_LAW = ConstantForce(1)
_MOST_ASKED = 3


def against_compound_interest(
    table: Table, spec: Spec, proposals: Sequence[Proposal], precedents: Sequence[Reading]
) -> Outcome | None:
    """None unless the numbers show, beyond chance, that the rows are terms certain."""
    valuation = valuation_of(table, spec, Basis(_ANY_LAW))
    recogniser = Recogniser(valuation, table, with_interest=False)
    rates = [spec.rate] if spec.rate is not None else rates_in(table.raw.title)
    placements: list[Placement] = []
    for asked, said in enumerate(proposals, 1):
        stated = [column for column in said.columns if column.kind.certain]
        if said.source == "stated" and not stated:
            continue
        said = said if stated else replace(said, columns=(), source="nothing")
        known = [each.column for each in precedents if each.column.kind.certain]
        bare = [Placement(said, column) for column in stated or dict.fromkeys([*known, *CERTAIN])]
        at_rates = [replace(each, rate=rate) for rate in rates for each in bare]
        found = best(bare if has_rate(bare[0]) else at_rates, recogniser.rated)
        if (
            not (found and found.agreement.is_beyond_chance)
            and not has_rate(bare[0])
            and spec.rate is None
            and said.is_worth_a_search
        ):
            # An amount at one rate is a present value at a negative one, which is the less likely.
            implied = filter(None, (implied_rate(valuation, table, each) for each in bare))
            found = best(sorted(implied, key=lambda each: (each.rate or 0) < 0), lambda each: each)
        if found and (stated or (found.agreement.is_beyond_chance and found.agreement.share >= 0.5)):
            placements.append(found)
            rates = list(dict.fromkeys([*([] if found.rate is None else [found.rate]), *rates]))
        elif not placements and asked >= _MOST_ASKED:
            break
    if not placements:
        return None
    outcome = against_basis(OnBasis(table, spec, valuation, False, placements))
    used = {each.rate for each in placements}
    basis = "compound interest" + (
        f" at {percent(rate)}" if len(used) == 1 and (rate := used.pop()) is not None else ""
    )
    return replace(outcome, basis=basis, against="compound interest")
