"""Cells that were computed from other printed cells, as makers of tables have always done.

From sound cells that explains a gap; from a faulty one it traces the fault to its root.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from flint import arb

from references.errors import InputError, PrecisionError
from verify.audit.comparing import NAN, Miss, Placed, miss
from verify.audit.layout import Entry
from verify.audit.ledger import Ledger, Ruling, label
from verify.certify.enclosure import ball
from verify.quantities.columns import KINDS, Column, Valuation
from verify.quantities.columns.cohorts import Age, ByLaw
from verify.quantities.columns.valuation import RADIX

_MIN_EVIDENCE = 3
_BY_SYMBOL = {
    "l": "survivors",
    "q": "death_probability",
    "d": "deaths",
    "ä": "annuity_due",
    **{name: name for name in "DCNMSR"},
}


@dataclass(slots=True)
class _Input:
    """A printed number at scale 1."""

    printed: arb
    mended: arb
    """What would stand there without a slip."""
    root: str | None
    """The label of the slip that it is, or follows from."""


class _Sheet:
    """The plain columns of a table, read as printed or as mended. It remembers the slips that it met."""

    def __init__(self, valuation: Valuation) -> None:
        self.valuation, self.mended = valuation, False
        self.v = valuation.payments(1, 1).v
        self.inputs: dict[str, dict[Age, _Input]] = {}
        self.roots: list[str] = []

    def __call__(self, symbol: str, age: Age, years: int | None = 0) -> arb:
        """The number `years` after `age`; 0 at the end of life, which None stands for."""
        if years is None:
            return arb(0)
        found = self.inputs[_BY_SYMBOL[symbol]][age + years]
        self.roots += [found.root] if found.root else []
        return found.mended if self.mended else found.printed


Formula: TypeAlias = Callable[[_Sheet, Age, int | None], arb]


def _summed(part: str, total: str) -> dict[str, Formula]:
    return {f"summed from the printed {part}": lambda t, x, n: t(part, x) + t(total, x, 1)}


def _for_life(top: str, bottom: str) -> dict[str, Formula]:
    cause = f"computed from the printed {top} and {bottom}"
    return {cause: lambda t, x, n: NAN if n else t(top, x) / t(bottom, x)}


# By kind: how it is found from the sheet t, at age x, for a term n. No two rest on each other alone.
_SHORTCUTS: dict[str, dict[str, Formula]] = {
    "survivors": {
        "rounded at each age, from the printed q": lambda t, x, n: t("l", x, -1) * (1 - t("q", x, -1)),
        "rounded at each age": lambda t, x, n: t("l", x, -1) * t.valuation.cohort.p(x - 1),
    },
    "death_probability": {"computed from the printed l": lambda t, x, n: 1 - t("l", x, n or 1) / t("l", x)},
    "survival": {
        "computed from the printed q": lambda t, x, n: NAN if n else 1 - t("q", x),
        "computed from the printed l": lambda t, x, n: t("l", x, n or 1) / t("l", x),
    },
    "deaths": {
        "computed from the printed l": lambda t, x, n: t("l", x) - t("l", x, n or 1),
        "computed from the printed l and q": lambda t, x, n: NAN if n else t("l", x) * t("q", x),
    },
    "D": {"computed from the printed l": lambda t, x, n: t("l", x) * t.v ** ball(x)},
    "C": {"computed from the printed d": lambda t, x, n: t("d", x) * t.v ** ball(x + 1)},
    "N": _summed("D", "N"),
    "M": _summed("C", "M")
    | {"computed from the printed D and N": lambda t, x, n: t("D", x) - (1 - t.v) * t("N", x)},
    "S": _summed("N", "S"),
    "R": _summed("M", "R"),
    "annuity_due": {
        "computed from the printed N and D": lambda t, x, n: (t("N", x) - t("N", x, n)) / t("D", x)
    },
    "annuity_immediate": {
        "computed from the printed N and D": lambda t, x, n: (t("N", x, 1) - t("N", x + 1, n)) / t("D", x)
    },
    "assurance": {
        "computed from the printed M and D": lambda t, x, n: (t("M", x) - t("M", x, n)) / t("D", x),
        "computed from the printed annuity": lambda t, x, n: NAN if n else 1 - (1 - t.v) * t("ä", x),
    },
    "endowment_assurance": {
        "computed from the printed M and D": lambda t, x, n: (
            (t("M", x) - t("M", x, n) + t("D", x, n)) / t("D", x)
        )
    },
    "pure_endowment": {"computed from the printed D": lambda t, x, n: t("D", x, n) / t("D", x)},
    "increasing_annuity_due": _for_life("S", "D"),
    "increasing_assurance": _for_life("R", "D"),
    "premium": _for_life("M", "N")
    | {"computed from the printed annuity": lambda t, x, n: NAN if n else 1 / t("ä", x) - 1 + t.v},
}

Redo: TypeAlias = Callable[[Entry, bool], tuple[arb, str | None]]
"""An entry computed again from the printed or the mended cells, and the slip among those, if any."""


def trace(ledger: Ledger, columns: Sequence[Placed], valuation: Valuation) -> None:
    """Go through `columns`, which are in the order of `KINDS`, and revise the wrong cells."""
    if not any(ruling.verdict == "wrong" for each in columns for ruling in ledger.rulings[each.series]):
        return
    sheet, plain = _Sheet(valuation), {}
    for each in columns:
        if (
            each.column == Column(each.column.kind, scale=each.column.scale)
            and each.column.kind.name not in plain
        ):
            plain[each.column.kind.name] = each
            pairs = zip(each.series.entries, ledger.rulings[each.series], strict=True)
            sheet.inputs[each.column.kind.name] = {e.age: _input(each, e, ruling) for e, ruling in pairs}
    rebuilt: dict[tuple[str, bool], Valuation] = {}
    for each in columns:
        inputs = sheet.inputs[each.column.kind.name] if each in plain.values() else {}
        for cause, redo in _routes(sheet, each, rebuilt):
            if any(
                r.verdict == "wrong" and not (r.cause or r.follows_from) for r in ledger.rulings[each.series]
            ):
                _revise(ledger, each, cause, redo, inputs)


def _input(placed: Placed, entry: Entry, ruling: Ruling) -> _Input:
    scale = arb(10) ** placed.column.scale
    if ruling.verdict != "wrong" or ruling.miss.reason:
        return _Input(entry.value / scale, entry.value / scale, None)
    meant = ruling.miss.true if ruling.intended is None else ruling.intended
    rounded = ((meant / entry.unit).mid() + 0.5).mid().floor() * entry.unit
    return _Input(entry.value / scale, rounded / scale, ruling.follows_from or label(placed.series, entry))


def _routes(
    sheet: _Sheet, placed: Placed, rebuilt: dict[tuple[str, bool], Valuation]
) -> Iterator[tuple[str, Redo]]:
    column = placed.column
    if column == Column(column.kind, column.term, scale=column.scale):
        for cause, formula in _SHORTCUTS.get(column.kind.name, {}).items():
            yield cause, _by_formula(sheet, column, formula)
    for symbol in ("l", "q") if isinstance(sheet.valuation.cohort, ByLaw) else ():
        kind = KINDS[_BY_SYMBOL[symbol]]
        if kind.name in sheet.inputs and column.kind is not kind:
            yield f"computed from the printed {symbol}", _by_base(sheet, column, symbol, rebuilt)


def _by_formula(sheet: _Sheet, column: Column, formula: Formula) -> Redo:
    def redo(entry: Entry, mended: bool) -> tuple[arb, str | None]:
        sheet.mended, sheet.roots = mended, []
        try:
            return formula(sheet, entry.age, column.term) * arb(10) ** column.scale, next(
                iter(sheet.roots), None
            )
        except (KeyError, InputError):
            return NAN, None

    return redo


def _by_base(sheet: _Sheet, column: Column, symbol: str, rebuilt: dict[tuple[str, bool], Valuation]) -> Redo:
    """The whole table computed again with the printed l or q in place of the law's."""
    base = sheet.inputs[_BY_SYMBOL[symbol]]
    slips = {age: each.root for age, each in base.items() if each.root}

    def redo(entry: Entry, mended: bool) -> tuple[arb, str | None]:
        if (symbol, mended) not in rebuilt:
            values = {age: each.mended if mended else each.printed for age, each in base.items()}
            rebuilt[symbol, mended] = _on_printed(sheet.valuation, symbol, values)
        nearest = min(slips, key=lambda age: (age < entry.age, abs(age - entry.age)), default=None)
        try:
            return rebuilt[symbol, mended].value(column, entry.age), None if nearest is None else slips[
                nearest
            ]
        except (InputError, PrecisionError):
            return NAN, None

    return redo


def _on_printed(valuation: Valuation, symbol: str, values: dict[Age, arb]) -> Valuation:
    law = valuation.cohort
    assert isinstance(law, ByLaw)
    if symbol == "q":
        chances = {age: 1 - q for age, q in values.items()}
    else:
        chances = {age: values[age + 1] / l for age, l in values.items() if age + 1 in values and l > 0}
    other = valuation.varied(cohort=ByLaw(law.law, law.end, {**law.replaced, **chances}, law.closed))
    first = min(values)
    return other.anchored({RADIX: values[first] / other.cohort.alive(first)}) if symbol == "l" else other


def _revise(ledger: Ledger, placed: Placed, cause: str, redo: Redo, inputs: dict[Age, _Input]) -> None:
    pairs = list(zip(placed.series.entries, ledger.rulings[placed.series], strict=True))
    # Survivors are built up from the youngest age, sums from the oldest.
    pairs = pairs if placed.column.kind.name == "survivors" else pairs[::-1]
    found = [miss(entry, redo(entry, False)[0]) for entry, _ in pairs]
    # A slip goes round in no circle: it comes from the same column only if that is built up cell by cell.
    own = {label(placed.series, entry) for entry, _ in pairs}
    recursive = placed.column.kind.name in ("survivors", "N", "M", "S", "R")
    both = [(each, ruling.miss) for each, (_, ruling) in zip(found, pairs, strict=True) if not each.reason]
    gain = sum(each.rounds - before.rounds for each, before in both)
    is_method = gain >= _MIN_EVIDENCE and sum(_gives(each) for each, _ in both) >= 0.7 * len(both)
    for (entry, ruling), printed in zip(pairs, found, strict=True):
        if ruling.verdict == "last-digit" and is_method and printed.rounds:
            ruling.cause = cause
        if is_method and ruling.could_hide and not printed.reason and ruling.verdict != "wrong":
            ruling.could_hide += abs(ruling.miss.off - printed.off)
        if ruling.verdict != "wrong" or ruling.cause or ruling.follows_from or printed.reason:
            continue
        root, mended = redo(entry, False)[1], miss(entry, redo(entry, True)[0])
        if is_method and (_gives(mended) or (root is None and _gives(printed))):
            ruling.verdict, ruling.cause = "explained", cause
            ruling.could_hide = (ruling.could_hide or 0) + abs(ruling.miss.off)
            ledger.assume(placed.series, cause)
        elif (
            root
            and _removes_the_gap(printed, mended, ruling.miss)
            and (root not in own or (recursive and _gives(printed)))
        ):
            ruling.follows_from, ruling.cause = root, f"follows from the wrong {root}"
        if is_method and not mended.reason:
            ruling.intended = mended.true
        if entry.age in inputs:
            inputs[entry.age] = _input(placed, entry, ruling)


def _gives(found: Miss) -> bool:
    """Whether it is the printed number, rounded or truncated."""
    return abs(found.off) < 1


def _removes_the_gap(printed: Miss, mended: Miss, true: Miss) -> bool:
    left = abs(printed.off)
    return (left <= 1.5 or 4 * left < abs(true.off)) and 2 * left < abs(mended.off)
