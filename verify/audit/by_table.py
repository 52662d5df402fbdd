"""The audit of a table against its own survivors or rates, whose rounding is carried through as intervals."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from itertools import islice

from flint import arb

from verify.audit.accounts import Account
from verify.audit.anchors import anchored
from verify.audit.base_slips import MAX_WITNESSES, Inquiry, Suspicion
from verify.audit.bases import Base, can_be_base, possible_bases
from verify.audit.causes import name_causes
from verify.audit.comparing import NAN, Model, Placed, miss, misses
from verify.audit.layout import Entry, Series
from verify.audit.ledger import Ledger, Ruling, label
from verify.audit.placing import NO_INTEREST, enter, for_column, percent, place_all, settle_radix
from verify.audit.recognising import Proposal, matched, sample, table_rate
from verify.audit.shortcuts import trace
from verify.audit.verdicts import Yardstick, judge_column
from verify.quantities.columns import Column, Valuation
from verify.quantities.columns.cohorts import Age
from verify.quantities.columns.methods import EXACT, METHODS, Method

NOTHING = "nothing to check it against; give --law or --fit"
_BY_TWO_SURVIVORS = ("death_probability", "survival", "deaths", "pure_endowment")
_SUMMED = {"N": "D", "S": "N", "M": "C", "R": "M"}
"""Sums that only repeat what their terms say, and repeat their slips."""
_MAX_POPULATIONS = 12
_MAX_UNHEADED_BASES = 5


def audit_by_table(ledger: Ledger, proposals: dict[Series, Proposal]) -> None:
    """A table may hold several populations side by side, such as men and women, each with its base."""
    firsts = Counter(said.columns[0] for said in proposals.values() if said.columns)
    several = any(count > 1 and can_be_base(column) for column, count in firsts.items())
    pending, names = dict(proposals), []
    for _ in range(_MAX_POPULATIONS if several else 1):
        group = _Group.best(ledger, pending)
        if group is None:
            break
        if several:
            group.keep_those_that_agree()
        names += group.audit()
        pending = {series: said for series, said in pending.items() if series not in ledger.rulings}
        pending = {series: said for series, said in pending.items() if said.columns}
    for series, said in pending.items():
        if said.columns:
            ledger.placed[series] = Placed(series, said.columns[0])
            ledger.pass_over(series, NOTHING)
    interest = ledger.interest or (ledger.spec.rate is not None and percent(ledger.spec.rate))
    ledger.basis = (
        f"its own {' and '.join(names)}" + f" at {interest}" * bool(interest) if names else "nothing"
    )


class _Group:
    """A base with the columns that are checked against it."""

    def __init__(self, ledger: Ledger, proposals: dict[Series, Proposal], first: Placed) -> None:
        self.ledger, self.proposals, self.rate = ledger, proposals, ledger.spec.rate
        method = METHODS.get(ledger.spec.assumption or "", EXACT)
        self.first = Base(first, self.rate or Fraction(0), method, ledger.spec.survivors)
        others = {series: said for series, said in proposals.items() if series is not first.series}
        if self.rate is None:
            self.rate = table_rate(self.first.valuation(self.first.despiked()), others)
            self.first.rate = self.rate or Fraction(0)
        self._rough = self.first.valuation(self.first.despiked())
        self.others = place_all(self._rough, others, self.rate is not None)

    @classmethod
    def best(cls, ledger: Ledger, proposals: dict[Series, Proposal]) -> "_Group | None":
        """On the base that a heading names or, failing that, the one that places most columns."""
        best = None
        for placed in islice(possible_bases(proposals, ledger.spec.rate is not None), _MAX_UNHEADED_BASES):
            group = cls(ledger, proposals, placed)
            if best is None or len(group.agreeing()) > len(best.agreeing()):
                best = group
            named = proposals[placed.series].columns[:1] == (placed.column,)
            if named or len(group.agreeing()) >= 0.75 * (len(proposals) - 1):
                return group if named else best
        return best

    def agreeing(self) -> list[Placed]:
        return [
            each for each in self.others if matched(self._rough, each.column, sample(each.series)).convincing
        ]

    def keep_those_that_agree(self) -> None:
        """One column for each quantity. A second is another population's, however like the first it is."""

        def closeness(placed: Placed) -> float:
            match = matched(self._rough, placed.column, sample(placed.series))
            return math.inf if match.share >= 0.6 else match.digits

        rivals = defaultdict(list)
        for each in self.agreeing():
            rivals[replace(each.column, scale=0)].append(each)
        rivals.pop(replace(self.first.placed.column, scale=0), None)
        self.others = [max(alike, key=closeness) for alike in rivals.values()]

    def audit(self) -> list[str]:
        """Judge the group's columns, and give the headers of its bases if they served as such."""
        ledger = self.ledger
        usable = [each for each in self.others if self.rate is not None or not each.column.kind.discounted]
        settle_radix(self._rough, usable)
        bases = [self.first, *self._second_base()]
        for placed in (self.first.placed, *self.others):
            enter(ledger, placed, self.proposals[placed.series], self.rate)
            ledger.pass_over(placed.series, NO_INTEREST)
        if self.rate is not None and ledger.spec.interest is None:
            ledger.interest = percent(self.rate)
            ledger.assume(None, f"interest of {ledger.interest}, as the numbers imply")
        columns = [self.first.placed, *usable]
        suspicions = self._inquire(bases, columns)
        valuations = {
            base.placed: base.anchored([each for each in columns if each is not base.placed])
            for base in bases
        }
        models = {}
        for placed in columns:
            others = [base for base in bases if base.placed is not placed]
            if not others:
                reason = "it is the basis of the audit; only a slip that other columns betray is seen"
                ledger.pass_over(placed.series, reason if usable else NOTHING)
                models[placed] = lambda column, age: NAN
            elif yardstick := self._yardstick(placed, others, [valuations[base.placed] for base in others]):
                judge_column(ledger, placed, yardstick)
                models[placed] = yardstick.model
                if yardstick.conjectured:
                    suspicions += self._inquire_again(bases, columns, placed, yardstick.valuation.method)
        for base, suspicion in suspicions:
            alike = [
                each.age
                for of, each in suspicions
                if of is base and each.mends.keys() == suspicion.mends.keys()
            ]
            self._record(base, suspicion, sorted(alike))
        for base in bases:
            self._record_impossible(base)
        trace(ledger, list(models), valuations[self.first.placed])
        names = [base.placed.series.header for base in bases]
        name_causes(ledger, models, f"the printed {names[0]}", blame=False)
        return names if usable else []

    def _second_base(self) -> list[Base]:
        """Rates beside survivors: the first are more precise at old ages, the second at young ones."""
        rates = (
            each for each in self.agreeing() if can_be_base(each.column) and not each.column.kind.counts_lives
        )
        found = islice(rates, self.first.counts_lives)
        return [replace(self.first, placed=each) for each in found]

    def _inquire(self, bases: list[Base], columns: list[Placed]) -> list[tuple[Base, Suspicion]]:
        found: list[tuple[Base, Suspicion]] = []
        known: set[Entry] = set()
        for base in bases:
            if base is not self.first:
                known |= self._mend_by_first(base)
            witnesses = self._witnesses(base, bases, columns)
            inquiry = Inquiry(base, witnesses, known)
            inquiry = self._loosened(inquiry, known)
            inquiry.fill_gaps()
            for suspicion in inquiry.suspicions():
                if suspicion.age in base.entries:
                    found.append((base, suspicion))
                    known |= {base.entries[suspicion.age], *(() if suspicion.certain else suspicion.mends)}
            impossible = {age for age, entry in base.entries.items() if base.is_impossible(entry)}
            base.dropped = impossible if len(impossible) < len(base.entries) else set()
        return found

    def _inquire_again(
        self, bases: list[Base], columns: list[Placed], placed: Placed, method: Method
    ) -> list[tuple[Base, Suspicion]]:
        """A column whose method was guessed bore no witness, so its lone slips may yet be the base's."""
        series, found = placed.series, []
        rulings = self.ledger.rulings[series]
        lone = {e for e, ruling in zip(series.entries, rulings, strict=True) if ruling.verdict == "wrong"}
        for base in bases if lone else ():
            guessing = replace(base, method=method)
            guessing.mended, guessing.dropped = dict(base.mended), base.dropped
            witnesses = [*self._witnesses(base, bases, columns), placed]
            for suspicion in Inquiry(guessing, witnesses, set(), only=lone).suspicions():
                if suspicion.age in base.entries:
                    found.append((base, suspicion))
                    doubted = label(base.placed.series, base.entries[suspicion.age])
                    for entry in suspicion.mends.keys() & lone:
                        rulings[series.positions[entry.age]] = Ruling.unchecked(f"it rests on {doubted}")
                        lone.remove(entry)
        return found

    def _mend_by_first(self, base: Base) -> set[Entry]:
        """Replace the rates that the survivors show to be wrong, and give their entries."""
        found = misses(self.first.valuation().value, base.placed.column, base.entries.values())
        pairs = zip(base.entries, found, strict=True)
        base.mended = {age: each.true for age, each in pairs if each.gap > base.slack + 1e-6}
        return {base.entries[age] for age in base.mended}

    def _witnesses(self, base: Base, bases: list[Base], columns: list[Placed]) -> list[Placed]:
        """The most precise columns that depend on nothing but the base, and were not made from the other."""

        def reproduced(by: Base, placed: Placed) -> float:
            entries = placed.series.entries
            model = anchored(by.valuation(), [(placed.column, entries)]).value
            return sum(each.rounds for each in misses(model, placed.column, entries)) / len(entries)

        present = {each.column.kind.name for each in columns}
        plain = [
            each
            for each in columns
            if each is not base.placed
            and each.radix is None
            and not (each.rivals and self._rough.cohort.is_sparse)
            and _SUMMED.get(each.column.kind.name) not in present
            and (base.method is not EXACT or not each.column.between_ages)
        ]
        headed = {other.placed for other in bases}
        plain.sort(
            key=lambda each: (each not in headed, -max(entry.figures for entry in each.series.entries))
        )
        rivals = [other for other in bases if other is not base]
        return [
            each
            for each in plain[:MAX_WITNESSES]
            if each in headed
            or not any(reproduced(rival, each) > 0.9 > 0.6 > reproduced(base, each) for rival in rivals)
        ]

    def _loosened(self, inquiry: Inquiry, known: set[Entry]) -> Inquiry:
        """If the base is truncated, or off in its last digit, half a unit is too little to allow it."""
        base = inquiry.base
        if inquiry.wrong >= 5:
            base.slack = 1.5
            looser = Inquiry(base, inquiry.witnesses, known)
            base.slack = 0.5
            if 4 * looser.wrong <= inquiry.wrong and not inquiry.one_slip_would_do():
                base.slack = 1.5
                message = "taken to be within 1.5 units, not half a unit: the other columns need that much"
                self.ledger.assume(base.placed.series, message)
                return looser
        return inquiry

    def _yardstick(self, placed: Placed, bases: list[Base], valuations: list[Valuation]) -> Yardstick | None:
        column, conjectured = placed.column, None
        valuations = [for_column(each, placed) for each in valuations]
        if column.between_ages and self.first.method is EXACT:
            # Between rows that are years apart, any method seems to agree.
            method = None if valuations[-1].cohort.is_sparse else _likely_method(valuations[-1], placed)
            conjectured = "it depends on mortality between whole ages; give --law, --fit or --assumption"
            if method is None:
                self.ledger.pass_over(placed.series, conjectured)
                return None
            self.ledger.assume(placed.series, f"checked by {method.title}, which most of its cells follow")
            valuations = [
                anchored(v.varied(method=method), [(column, placed.series.entries)]) for v in valuations
            ]
        headers = [base.placed.series.header for base in bases]
        alone = zip(headers, valuations, strict=True) if len(bases) > 1 else ()
        lacking = [_lacks(base, valuation, column) for base, valuation in zip(bases, valuations, strict=True)]
        return Yardstick(
            _narrowest([each.value for each in valuations]),
            valuations[0],
            self.rate is not None,
            f"the rounding of the printed {' and '.join(headers)}",
            possible=[
                Account("explained", f"computed from the printed {name}", each.value) for name, each in alone
            ],
            lacks=lambda entry: all(lacks(entry) for lacks in lacking),
            conjectured=conjectured,
        )

    def _record(self, base: Base, suspicion: Suspicion, ages: list[Age]) -> None:
        """`ages` are all those at which a slip would mend the same cells."""
        ledger, series, entry = self.ledger, base.placed.series, base.entries[suspicion.age]
        if suspicion.certain:
            found = miss(entry, suspicion.value)
            ledger.rulings[series][series.positions[entry.age]] = Ruling(
                found, "wrong", None, 1.5 + 2 * found.spread
            )
            return
        cells = [(series, entry), *((placed.series, other) for other, placed in suspicion.mends.items())]
        others = label(*cells[1]) + f" and {len(cells) - 2} more" * (len(cells) > 2)
        either = "".join(f" or {base.entries[age].age}" for age in ages[1:])
        doubted = label(series, base.entries[ages[0]]) + either
        message = f"{doubted} disagrees with {others}; the table does not show which is wrong"
        finding = ledger.find(series, message)
        for where, cell in cells if len(cells) == 2 else cells[:1]:
            ruling = ledger.rulings[where][where.positions[cell.age]] = Ruling.unchecked(message)
            ruling.finding = finding

    def _record_impossible(self, base: Base) -> None:
        series = base.placed.series
        for age in base.dropped:
            index = series.positions[base.entries[age].age]
            if self.ledger.rulings[series][index].verdict != "wrong":
                cause = (
                    "impossible: below 0" if base.entries[age].value < 0 else "impossible: a chance above 1"
                )
                self.ledger.rulings[series][index] = Ruling(miss(base.entries[age], NAN), "wrong", cause)


def _narrowest(models: Sequence[Model]) -> Model:
    """What all the models allow; if they contradict each other, what either does."""

    def both(first: arb, second: arb) -> arb:
        if not (first.is_finite() and second.is_finite()):
            return first if first.is_finite() else second
        return first.intersection(second) if first.overlaps(second) else first.union(second)

    return lambda column, age: reduce(both, (model(column, age) for model in models))


def _likely_method(valuation: Valuation, placed: Placed) -> Method | None:
    entries, best, most = sample(placed.series), None, 0.0
    for method in METHODS.values():
        trial = anchored(valuation.varied(method=method), [(placed.column, entries)])
        found = misses(trial.value, placed.column, entries)
        share = sum(each.gap <= 0.5 for each in found) / len(found)
        score = share + sum(each.rounds for each in found) / len(found) / 4
        if share >= 0.6 and score > most:
            best, most = method, score
        if most >= 1.2:
            break
    return best


def _lacks(base: Base, valuation: Valuation, column: Column) -> Callable[[Entry], bool]:
    """Whether an entry depends on ages that the base leaves out, or on a tail that no cells fix."""
    known = set(base.values())
    last = max(known)
    missing: list[Age] = [age for age in range(int(min(known)), int(last)) if age not in known]
    for_life = column.kind.looks_to_the_end and column.term is None
    by_its_ends = base.counts_lives and column.kind.name in _BY_TWO_SURVIVORS and column.gap is None

    def lacks(entry: Entry) -> bool:
        start = entry.age + column.offset + column.duration
        end = (
            start
            + max(column.gap or 0, 0)
            + (column.term or 1)
            - (not base.counts_lives)
            + 2 * column.between_ages
        )
        if by_its_ends:
            return start not in known or end not in known
        gap_ahead = missing[bisect_left(missing, start) :][:1]
        if start not in known or end > last or (gap_ahead and (for_life or gap_ahead[0] <= end)):
            return True
        probe = valuation.anchored({})
        probe.value(column, entry.age)
        return any(key not in valuation.anchors for key in probe.asked)

    return lacks
