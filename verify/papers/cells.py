"""The verdict on each number that a paper prints, and the tracing of a fault to its root."""

from dataclasses import dataclass, replace
from functools import cache

from flint import arb, ctx

from verify.audit.explain.slips import likely_slip
from verify.audit.judge import Verdict, judged
from verify.certify.enclosure import ball
from verify.papers.tables import Cell, Row, Rule

_PRECISION = 192


@dataclass(frozen=True)
class PrintedCell:
    """One number of a paper, as transcribed, against its true value."""

    paper: str
    table: str
    row: int
    quantity: str
    inputs: dict[str, str]
    printed: str
    true: str | None
    units_off: float | None
    verdict: Verdict
    cause: str | None = None
    follows_from: str | None = None
    """The `label` of the faulty printed number from which this one was computed."""

    @property
    def label(self) -> str:
        return f"{self.table} row {self.row}"


@cache
def audited(cell: Cell) -> PrintedCell:
    """Judge a cell as a user's would be, then look for the cause in the paper's own computation."""
    table = cell.table
    place = (table.paper, table.name, cell.row, cell.quantity, cell.inputs, cell.printed.text)
    if cell.quantity not in table.rules:
        return PrintedCell(*place, None, None, "unchecked", "no rule gives this quantity")
    judgement = judged(cell.printed, cell.truth)
    off = None if judgement.units_off is None else round(judgement.units_off, 2) + 0.0
    result = PrintedCell(*place, judgement.true, off, judgement.verdict)
    if judgement.true is None:
        return replace(result, cause="the enclosure of the true value stays too wide to decide")
    with ctx.workprec(_PRECISION):
        if cell.quantity in table.limits:
            return _claimed_limit(cell, result)
        if judgement.verdict == "last-digit":
            truncated = abs(ball(cell.truth())) - abs(ball(cell.printed.value))
            cut = truncated > 0 and truncated < ball(cell.printed.unit)
            return replace(result, cause="truncated, not rounded" if cut else "rounding on the way")
        if judgement.verdict == "wrong":
            return _traced(cell, result) or replace(result, cause=likely_slip(cell.printed, judgement.true))
    return result


def _claimed_limit(cell: Cell, result: PrintedCell) -> PrintedCell:
    side, true = cell.table.limits[cell.quantity], cell.truth()
    excess = true - (ball(cell.printed.value) if isinstance(true, arb) else cell.printed.value)
    excess = excess if side == "upper" else -excess
    if excess <= 0:
        return replace(result, verdict="ok", cause=f"the claimed {side} limit holds")
    if not excess > 0:
        return replace(result, verdict="unchecked", cause="the true extreme is too near the claimed limit")
    if result.verdict == "ok":
        return replace(result, cause=f"the claimed {side} limit is the true extreme, rounded")
    return replace(result, cause=f"the true extreme lies beyond the claimed {side} limit")


def _redone(cell: Cell, rule: Rule, taken: list[Cell], moved: Cell | None = None) -> arb:
    """The rule's value from the printed `taken`, with `moved` at the upper end of its rounding."""
    given = {other: other.printed.value + (other is moved) * other.printed.unit / 2 for other in taken}
    return ball(rule(Row(cell, given)))


def _leeway(cell: Cell, rule: Rule, taken: list[Cell]) -> arb:
    """The last digit's own play, and to first order what the rounding of the printed inputs adds."""
    middle = _redone(cell, rule, taken)
    return sum(
        (abs(_redone(cell, rule, taken, other) - middle) for other in taken), 1.5 * ball(cell.printed.unit)
    )


def _traced(cell: Cell, result: PrintedCell) -> PrintedCell | None:
    """Redo the computation from the printed inputs, by the exact rule and by the paper's methods."""
    printed, rules = ball(cell.printed.value), cell.table
    routes: list[tuple[str | None, Rule]] = [(None, rules.rules[cell.quantity])]
    routes += rules.methods.get(cell.quantity, [])
    best: tuple[arb, Cell] | None = None
    for method, rule in routes:
        probe = Row(cell)
        rule(probe)
        inputs = list(dict.fromkeys(probe.used))
        faulty = [other for other in inputs if audited(other).verdict == "wrong"]
        sound = [other for other in inputs if other not in faulty]

        def miss(taken: list[Cell], rule: Rule = rule) -> arb:
            return abs(printed - _redone(cell, rule, taken))

        for taken in ([], sound):
            if cell.printed.unit and miss(taken) <= _leeway(cell, rule, taken):
                sources = ", ".join(dict.fromkeys(other.quantity for other in taken))
                causes = [method, sources and f"rounding of the printed {sources}"]
                return replace(result, verdict="explained", cause="; ".join(filter(None, causes)))
        if faulty:
            culprit = min(faulty, key=lambda other: float(miss([*sound, other])))
            left = miss(inputs).min(miss([*sound, culprit]))
            # The faulty input must do the work itself, not the method or the rounding of the others.
            if 2 * left < miss(sound) and (best is None or left < best[0]):
                best = left, culprit
    if best is None or not 2 * best[0] < abs(printed - ball(cell.truth())):
        return None
    left, culprit = best
    mostly = "" if left <= 1.5 * ball(cell.printed.unit) else "mostly "
    cause = f"{mostly}follows from the printed {culprit.quantity} {culprit.printed.text}"
    return replace(result, cause=cause, follows_from=culprit.label)
