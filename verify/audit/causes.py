"""Name the likely slip in each wrong cell, and say once what a run of them or a row has in common."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from flint import arb

from verify.audit.comparing import Miss, Model, Placed, agreeing_digits, miss, missed, runs
from verify.audit.layout import Entry
from verify.audit.ledger import Ledger, Ruling, ages_of, plain_age
from verify.audit.slips import likely_slip
from verify.certify.enclosure import Enclosure

CHILDHOOD = 15
_SHORTEST_RUN = 3


def name_causes(ledger: Ledger, models: dict[Placed, Model], against: str, blame: bool = True) -> None:
    """`against` names the basis. Without `blame`, a column that disagrees throughout is left unchecked."""
    order = sorted(models, key=lambda placed: placed.series.index)
    rows: dict[tuple[int, str], list[Ruling]] = defaultdict(list)
    for position, placed in enumerate(order):
        entries, rulings = placed.series.entries, ledger.rulings[placed.series]
        beside = [order[j] for j in (position - 1, position + 1) if 0 <= j < len(order)]
        shifts: list[str | None] = [None] * len(entries)
        for index, (entry, ruling) in enumerate(zip(entries, rulings, strict=True)):
            if _is_open(ruling) and not ruling.miss.reason:
                shifts[index] = _shifted_row(placed, index, models[placed]) or _shifted_column(
                    ledger, entry, beside
                )
        for cause, run in runs(shifts):
            finding = None
            if len(run) >= _SHORTEST_RUN:
                finding = ledger.find(placed.series, f"{ages_of(entries[run[0]], entries[run[-1]])}: {cause}")
            for index in run:
                rulings[index].cause, rulings[index].finding = cause, finding
                if finding is None:
                    rows[entries[index].row, (cause or "").partition(":")[0]].append(rulings[index])
        _name_slips(ledger, placed, against, blame)
    for (row, cause), shifted in rows.items():
        if len(shifted) >= _SHORTEST_RUN:
            message = (
                f"{cause} in {len(shifted)} cells of the row of age {plain_age(ledger.layout.ages[row])}"
            )
            finding = ledger.find(None, message)
            for ruling in shifted:
                ruling.finding = finding


def name_childhood(ledger: Ledger, columns: Sequence[Placed], against: str) -> None:
    """Laws seldom hold for children. If the first column shows that, it is said once for all columns."""
    if not columns:
        return
    first = columns[0].series
    stretches = runs(map(_is_open, ledger.rulings[first]))
    run = stretches[0][1] if stretches else range(0)
    if len(run) < 2 or run[0] > 0 or first.entries[0].age >= CHILDHOOD or 2 * len(run) > len(first.entries):
        return
    ages, last = ages_of(first.entries[0], first.entries[run[-1]]), first.entries[run[-1]].age
    advice = f"if they follow none, leave them out with --age {plain_age(first.entries[run.stop].age)}.."
    finding = ledger.find(first if len(columns) == 1 else None, f"{ages} disagree with {against}; {advice}")
    for placed in columns:
        for entry, ruling in zip(placed.series.entries, ledger.rulings[placed.series], strict=True):
            if entry.age <= last and _is_open(ruling):
                ruling.cause, ruling.finding = f"{ages} do not follow {against}", finding


def _is_open(ruling: Ruling) -> bool:
    return ruling.verdict == "wrong" and ruling.cause is None


def _shows(entry: Entry, other: Miss) -> bool:
    """Whether the entry is that other number, to more digits than chance would give."""
    return other.gap <= 0.5 and agreeing_digits(entry, other) >= 2


def _shifted_row(placed: Placed, index: int, model: Model) -> str | None:
    entries = placed.series.entries
    entry = entries[index]
    for step, where in ((1, "next"), (-1, "previous")):
        # Past the end of the table, the step between its last two rows is taken again.
        inside = 0 <= index + step < len(entries)
        age = (
            entries[index + step].age
            if inside
            else 2 * entry.age - entries[(index - step) % len(entries)].age
        )
        other = replace(entry, age=age)
        found = missed(model, placed.column, other)
        # A wide ball holds the neighbour's value for no good reason.
        if _shows(entry, found) and found.spread < max(abs(missed(model, placed.column, entry).off) / 4, 1):
            return f"shifted row: the value of the {where} age"
    return None


def _shifted_column(ledger: Ledger, entry: Entry, beside: Sequence[Placed]) -> str | None:
    for placed in beside:
        index = placed.series.positions.get(entry.age)
        if index is not None:
            true = ledger.rulings[placed.series][index].miss.true
            if _shows(entry, miss(entry, true + arb(0, 0.5) * placed.series.entries[index].unit)):
                return f"shifted column: the value of {placed.series.header}"
    return None


def _name_slips(ledger: Ledger, placed: Placed, against: str, blame: bool) -> None:
    entries, rulings = placed.series.entries, ledger.rulings[placed.series]
    open_ones = [index for index, ruling in enumerate(rulings) if _is_open(ruling)]
    stretches = [run for _, run in runs(map(_is_open, rulings)) if len(run) >= _SHORTEST_RUN]
    checked = sum(ruling.verdict != "unchecked" for ruling in rulings)
    if len(open_ones) >= max(checked / 2, _SHORTEST_RUN) and stretches:
        finding = ledger.find(placed.series, f"{len(open_ones)} of {checked} cells disagree with {against}")
        for index in open_ones:
            cause = f"the column disagrees with {against}"
            if not blame:
                rulings[index] = Ruling.unchecked(cause)
            rulings[index].cause, rulings[index].finding = cause, finding
        return
    for index in open_ones:
        rulings[index].cause = slip_in(entries[index], rulings[index])
    for run in stretches:
        # Within a run, a number is now and then one digit from the truth by chance.
        if 3 * sum(rulings[index].cause is not None for index in run) < 2 * len(run):
            ages = ages_of(entries[run[0]], entries[run[-1]])
            finding = ledger.find(placed.series, f"{ages} disagree with {against}")
            for index in run:
                rulings[index].cause, rulings[index].finding = f"{ages} all disagree", finding


def slip_in(entry: Entry, ruling: Ruling) -> str | None:
    """The slip that leads to the printed number from the truth or, if that is a little wide, from near it."""
    true = ruling.miss.true if ruling.intended is None else ruling.intended
    if not true.is_finite() or not 1e-300 < abs(true / entry.unit).mid() < 1e300:
        return None
    printed = entry.printed
    middle = Fraction(Enclosure.of(true.mid(), entry.figures + 20).lower)
    reach = round(ruling.miss.spread) if ruling.miss.spread < abs(ruling.miss.off) / 8 else 0
    for units in sorted(range(-min(reach, 5), min(reach, 5) + 1), key=abs):
        if slip := likely_slip(printed, str(middle + units * printed.unit)):
            return slip
    return None
