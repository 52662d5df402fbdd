"""What a column of a file of policies holds, by its heading and a sample of its numbers."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, product
from statistics import median
from typing import NamedTuple

import numpy as np
from flint import arb

from references.errors import InputError, PrecisionError
from references.laws.tabulated import Tabulated
from verify.audit.cells.model import Entry, spaced
from verify.audit.policies.portfolio import Indices
from verify.audit.policies.values import Meaning, Values
from verify.audit.recognise.ranking import CLEARLY_BETTER, EVIDENCE, HEADED_SHARE, NEAR_DIGITS
from verify.audit.truth.comparison import agreeing_digits, beside
from verify.quantities.columns import KINDS, Column

_SAMPLE, _OF_EACH_SORT, _PROBES = 16, 3, 4
_NEAR_A_POWER = 0.01
"""In decades: one of the probes must be so near a power of ten times a meaning, for it to be looked at."""
_GREATEST_SCALE = 6
_USUAL = (
    "annuity_due annuity_immediate endowment_assurance assurance pure_endowment premium term_premium reserve "
    "term_reserve death_probability survival curtate_expectancy"
)
_FREQUENCIES = (12, 4, 2, math.inf)
_METHODS = ("woolhouse-2", "udd")


class Trial(NamedTuple):
    meaning: Meaning
    share: float
    """Of the sample, the cells that it gives."""
    digits: float
    """The leading digits that agree in a typical cell."""
    evidence: float
    """Those that agree in all different numbers."""
    miss: float
    """The mean number of digits that it misses."""
    is_named: bool

    @property
    def is_believed(self) -> bool:
        return self.share >= HEADED_SHARE and self.evidence >= (
            NEAR_DIGITS - 1 if self.is_named else EVIDENCE
        )

    @property
    def is_near(self) -> bool:
        return self.evidence >= EVIDENCE and (self.digits >= NEAR_DIGITS or self.share >= HEADED_SHARE / 2)


def sample_of(values: Values, rows: Indices) -> list[int]:
    """From all over, and some of each sort that tells meanings apart, however rare that is."""
    each = values.policies
    for_life = np.isinf(each.term[rows])
    sorts = rows[for_life], rows[~for_life], rows[each.duration[rows] > 0], rows[each.amount[rows] != 1]
    found = [*spaced(rows, _SAMPLE), *(row for sort in sorts for row in spaced(sort, _OF_EACH_SORT))]  # type: ignore[arg-type]
    return list(dict.fromkeys(map(int, found)))


def recognised(
    values: Values,
    entries: Sequence[Entry],
    named: Sequence[Column],
    is_stated: bool,
    known: Sequence[Meaning],
) -> Trial | None:
    """The best meaning, if any is near. `known` are those of other policies in the same column."""
    usual = [] if is_stated else [Column(KINDS[name]) for name in _USUAL.split()]
    kinds = {column.kind for column in named} | {meaning.column.kind for meaning in known}
    columns = [column for column in (*named, *usual) if not column.kind.counts_lives]
    often = (
        replace(column, frequency=frequency)
        for frequency in (() if is_stated else _FREQUENCIES)
        for column in columns
        if "frequency" in column.kind.takes and column.frequency == 1
    )
    meanings = chain(known, (m for column in chain(columns, often) for m in _meanings(values, column)))
    leader = None
    for meaning in meanings:
        # Integrals are dear, so they are the last resort.
        if leader and leader.is_believed and meaning.column.frequency == math.inf:
            break
        trial = _tried(values, entries, meaning, meaning.column.kind in kinds, is_stated)
        if trial and (
            leader is None or (-trial.share, trial.miss + CLEARLY_BETTER) < (-leader.share, leader.miss)
        ):
            leader = trial
            if trial.is_believed and trial.miss == 0:
                break
    return leader


def _meanings(values: Values, column: Column) -> Iterator[Meaning]:
    each, basis = values.policies, next(filter(None, values.bases))
    has_duration, attained = bool(each.duration.any()), each.roles.is_attained
    if column.kind.name.endswith("reserve") and not (has_duration or each.has("duration") or column.duration):
        return
    views = [(False, False), (False, True), (True, False), (True, True)]
    views = views[:1] if not has_duration else views[2:] + views[1:2] if attained else views
    # A life table says nothing of the time between whole ages, so its user's method is as true as any.
    is_open = column.frequency != 1 and isinstance(basis.law, Tabulated) and not each.spec.assumption
    for method, select, last, for_life, (is_attained, at_entry) in product(
        (None, *_METHODS[: 2 * is_open]),
        dict.fromkeys((bool(basis.select), column.select)),
        dict.fromkeys((column.last, each.has("second_age"))),
        (False, True) if each.has("term") and column.kind.term == "life" and not column.term else (False,),
        views[:2] if attained is False else views,
    ):
        yield Meaning(
            replace(column, select=select, last=last), is_attained, at_entry, for_life, False, method
        )


def _tried(
    values: Values, entries: Sequence[Entry], meaning: Meaning, is_named: bool, is_stated: bool
) -> Trial | None:
    def truth(meaning: Meaning, entry: Entry) -> arb:
        try:
            return values.exact(meaning, entry.row)
        except (InputError, PrecisionError):
            return arb("nan")

    probes = spaced([entry for entry in entries if entry.whole], _PROBES)
    trials = []
    for times in (True, False) if values.policies.has("sum_assured") else (False,):
        scaled = _scaled(meaning._replace(times_amount=times), probes, truth, is_stated)
        pairs = [(entry, beside(entry, truth(scaled, entry))) for entry in entries] if scaled else []
        if scaled and (pairs := [(entry, found) for entry, found in pairs if not found.reason]):
            digits = {entry.cell.number: agreeing_digits(entry, found) for entry, found in pairs}
            share = sum(found.fits for _, found in pairs) / len(pairs)
            miss = sum(math.log10(max(2 * abs(found.off), 1)) for _, found in pairs) / len(pairs)
            evidence = sum(count for count in digits.values() if count >= NEAR_DIGITS - 1)
            trials.append(Trial(scaled, share, median(digits.values()), evidence, miss, is_named))
    return min(
        trials, key=lambda trial: (-trial.share, trial.miss, abs(trial.meaning.column.scale)), default=None
    )


def _scaled(
    meaning: Meaning, probes: Sequence[Entry], truth: Callable[[Meaning, Entry], arb], is_stated: bool
) -> Meaning | None:
    """With the power of ten that the probes show. Only the user's own word stands without one."""
    ratios = ((float(entry.value / truth(meaning, entry)), entry) for entry in probes)
    sizes = ((math.log10(ratio), entry) for ratio, entry in ratios if 0 < ratio < math.inf)
    # Rounding alone moves a short number far.
    near = (size for size, entry in sizes if abs(size - round(size)) < _NEAR_A_POWER + 3 * 0.1**entry.figures)
    powers = Counter(round(size) for size in near if abs(size) <= _GREATEST_SCALE + 1)
    if is_stated or not powers:
        return meaning if is_stated else None
    power = max(powers, key=lambda power: (powers[power], power == 0))
    return meaning._replace(column=replace(meaning.column, scale=meaning.column.scale + power))
