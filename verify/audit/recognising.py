"""What each column holds: the heading proposes, and the numbers decide."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import pairwise
from statistics import fmean, median

from flint import arb

from references.exact import exact
from verify.audit.age_groups import heading_readings
from verify.audit.anchors import anchored, anchored_on
from verify.audit.comparing import Miss, Placed, agreeing_digits, miss, misses, secant, spaced
from verify.audit.layout import Entry, Layout, Series, declared_as
from verify.audit.spec import SKIP, Spec
from verify.quantities.columns import KINDS, Column, Valuation, column_named
from verify.quantities.columns.methods import EXACT, METHODS
from verify.quantities.columns.valuation import RADIX

_SAMPLE = 14
_TERMS = (10, 20, 5, 15, 25, 30, 35, 40, 1, 2, 3)
_FREQUENCIES = (12, math.inf, 4, 2)
_CUSTOMARY_STEP = Fraction(1, 800)
_RATE_STEPS = ("0.01", "0.0025", "0.00125", "0.0005", "0.0001", "0.00001")


@dataclass(frozen=True)
class Proposal:
    """What is said of a column before its numbers are looked at."""

    columns: tuple[Column, ...] = ()
    """The likeliest first; none if there is no heading, or it means nothing."""
    stated: bool = False
    """Whether the user or the file's own declaration says so."""
    refusal: str | None = None
    """Why the column is not to be audited."""


@dataclass(frozen=True)
class Match:
    """How well a column's values agree with a sample of the printed ones."""

    column: Column
    digits: float
    """The mean number of digits that agree."""
    share: float
    """Of the cells that tell something, those within 1.5 units."""
    steady: float
    """The mean number of digits that stay from one cell to the next, and so agree for no good reason."""

    @property
    def score(self) -> float:
        """A wrong reading with a tail or a rate to suit can gain digits, but not the last ones."""
        return self.digits + self.share

    @property
    def convincing(self) -> bool:
        return self.share >= 0.6 or self.digits >= max(3, self.steady + 2)


def proposal(layout: Layout, series: Series, spec: Spec) -> Proposal:
    stated, declared = declared_as(layout.raw, series.index, spec), layout.raw.declared
    if stated == SKIP:
        return Proposal(refusal="skipped, as --column asks")
    if stated:
        found = [column_named(stated)]
    elif declared is None:
        found = heading_readings(layout, series.header) if series.headed else []
    elif declared.quantity is None:
        return Proposal(refusal=f"the file holds no life table, but: {declared.content}")
    else:
        duration = declared.durations[series.index]
        column = replace(column_named(declared.quantity), scale=declared.scaling)
        found = [column if duration is None else replace(column, select=True, duration=duration)]
    if series.entries and series.entries[0].cell.mark.endswith(("%", "‰")):
        found = [replace(column, scale=0) for column in found]
    return Proposal(tuple(found), bool(stated or declared))


def sample(series: Series) -> list[Entry]:
    """Cells from all over the column, and its last ones, which tell of the tail."""
    telling = [entry for entry in series.entries if entry.figures >= 3] or series.entries
    whole = [entry for entry in telling if isinstance(entry.age, int)]
    telling = whole if len(whole) >= _SAMPLE else telling
    return list(dict.fromkeys([*spaced(telling[:-3], _SAMPLE - 3), *telling[-3:]]))


def free_radix(valuation: Valuation) -> Valuation:
    free = valuation.anchored({})
    free.anchors = {key: size for key, size in valuation.anchors.items() if key != RADIX}
    return free


def matched(valuation: Valuation, column: Column, entries: Sequence[Entry], rescale: bool = True) -> Match:
    """The match at the column's own scale, or at another power of ten if that is clearly better."""
    if column.kind.counts_lives and RADIX in valuation.anchors:
        shared = _match(
            column, entries, misses(anchored(valuation, [(column, entries)]).value, column, entries)
        )
        if shared.share >= 0.6:
            return shared
    free = free_radix(valuation)
    found = misses(anchored(free, [(column, entries)]).value, column, entries)
    best = _match(column, entries, found)
    if rescale and not column.kind.counts_lives and 2 * sum(each.wrong for each in found) > len(found):
        ratios = [float(entry.value / each.true) for entry, each in zip(entries, found, strict=True)]
        sizes = [math.log10(ratio) for ratio in ratios if 0 < ratio < math.inf]
        size = median(sizes) if sizes else 0
        # An open end leaves the values, and so their ratio, uncertain until the scale is right.
        margin = 0.2 if valuation.cohort.law else 0.9
        for power in sorted({math.floor(size), math.ceil(size)} - {0}, key=lambda power: abs(size - power)):
            if abs(size - power) < margin and abs(column.scale + power) <= 12:
                scaled = matched(
                    valuation, replace(column, scale=column.scale + power), entries, rescale=False
                )
                if scaled.digits > max(best.digits + 1, 1.5):
                    return scaled
    return best


def _match(column: Column, entries: Sequence[Entry], found: Sequence[Miss]) -> Match:
    digits = [agreeing_digits(entry, each) for entry, each in zip(entries, found, strict=True)]
    # A wide ball fits anything, and a column of one number fits too much.
    telling = [
        (entry.digits, each.fits)
        for entry, each, count in zip(entries, found, digits, strict=True)
        if each.wrong or count >= 1.5
    ]
    varied = len({printed for printed, fits in telling if fits}) >= 3
    steady = [agreeing_digits(entry, miss(entry, later.value)) for entry, later in pairwise(entries)]
    share = fmean(fits for _, fits in telling) if varied else 0
    return Match(column, fmean(digits), share, fmean(steady or [0]))


def best_match(valuation: Valuation, columns: Iterable[Column], entries: Sequence[Entry]) -> Match | None:
    """The best of `columns`. A later one must be clearly better; a perfect one ends the search."""
    best = None
    for column in columns:
        found = matched(valuation, column, entries)
        if best is None or found.score > best.score + 0.02:
            best = found
        if best is found and found.share == 1 and found.digits >= 2.5:
            break
    return best


@cache
def usual_columns(select_period: int = 0) -> tuple[Column, ...]:
    """What a column without a heading is compared with: the commonest and the cheapest first."""
    plain = [Column(kind) for kind in KINDS.values() if kind.term != "needed"]
    yearly = [column for column in plain if not column.between_ages]
    second = [replace(column, moment=2) for column in yearly if "moment" in column.kind.takes]
    valued = [Column(KINDS[name]) for name in ("annuity_due", "annuity_immediate", "assurance")]
    with_term = ("pure_endowment", "annuity_due", "endowment_assurance", "assurance", "annuity_immediate")
    return (
        *yearly,
        *second,
        *(
            Column(KINDS[name], term)
            for term in _TERMS
            for name in with_term
            if term > 1 or name == with_term[0]
        ),
        *(
            Column(KINDS[name], term)
            for term in (5, 10)
            for name in ("death_probability", "survival", "deaths")
        ),
        *(
            replace(column, gap=gap)
            for gap in (0, 10, 5)
            for column in (*valued, replace(valued[2], moment=2))
        ),
        *(replace(c, select=True, duration=years) for years in range(select_period) for c in yearly),
        *(replace(column, duration=select_period) for column in yearly if select_period),
        *(column for column in plain if column.between_ages),
        *(replace(c, frequency=m, term=n) for m in _FREQUENCIES for n in (None, 10, 20) for c in valued),
        *(replace(valued[2], frequency=m, moment=2) for m in _FREQUENCIES[:2]),
    )


def searched(valuation: Valuation, series: Series, with_interest: bool) -> Match | None:
    """The usual column that convincingly matches the numbers, if there is one."""
    select = valuation.basis.select
    usual = usual_columns(math.ceil(select.period) if select else 0)
    if valuation.cohort.law is None:
        usual = tuple(column for column in usual if not column.select)
    entries = sample(series)
    found = best_match(valuation, (c for c in usual if with_interest or not c.kind.discounted), entries)
    return found if found and found.convincing and len(entries) >= 3 else None


def recognised(valuation: Valuation, series: Series, said: Proposal, with_interest: bool) -> Placed | None:
    """The reading of the heading that the numbers favour; without one, what the numbers alone say."""
    if not said.columns:
        found = searched(valuation, series, with_interest)
        return Placed(series, found.column, tentative=True) if found else None
    entries = sample(series)
    usable = [column for column in said.columns if with_interest or not column.kind.discounted]
    found = best_match(valuation, usable, entries)
    between_ages = [column for column in usable if column.between_ages]
    if found and found.share < 0.9 and 0 < len(between_ages) < len(usable):
        # Else a complete expectation that rests on uniform deaths may lose to the curtate one.
        uniform = best_match(_by_some_method(valuation), between_ages, entries)
        found = uniform if uniform and uniform.score > found.score else found
    if not said.stated and not (found and found.share >= 0.6):
        closer = best_match(valuation, _unmarked(valuation, usable), entries)
        if closer and closer.convincing and (found is None or closer.digits > found.digits + 0.5):
            found = closer
    if found is None or (len(usable) < len(said.columns) and not found.convincing):
        return Placed(series, next(column for column in said.columns if column not in usable))
    if found.digits < 2 and not found.convincing:
        # Nothing agrees, so the heading's first reading stands unless it is out of all proportion.
        first = matched(valuation, usable[0], entries)
        found = first if first.digits > min(found.digits - 0.5, 0.5) else found
    column = found.column
    is_settled = found.share >= 0.6 and (found.digits >= 2.5 or not valuation.cohort.is_sparse)
    # An open end lets a curtate expectation pass for a complete one in all but a few rows.
    if valuation.cohort.law is None and (not is_settled or 0 < len(between_ages) < len(usable)):
        valuation = _by_some_method(valuation)
        # Unless ages are missing, a reading that confirms less escapes only because no tail suits it.
        least = -math.inf if valuation.cohort.is_sparse else found.digits - 0.5
        close = [each for each in usable if matched(valuation, each, entries).digits > least]
        column = _least_refuted(valuation, column, close, series.entries)
    return Placed(series, column, rivals=[] if is_settled else [each for each in usable if each != column])


def _by_some_method(valuation: Valuation) -> Valuation:
    return valuation.varied(method=METHODS["udd"]) if valuation.method is EXACT else valuation


def _least_refuted(
    valuation: Valuation, closest: Column, readings: Sequence[Column], entries: Sequence[Entry]
) -> Column:
    """Where a table leaves ages out, the right reading may confirm no digit, and a wrong one a few."""

    def refuted(column: Column) -> float:
        found = misses(anchored(valuation, [(column, entries)]).value, column, entries)
        return sum(each.wrong for each in found) if any(not each.reason for each in found) else math.inf

    most = refuted(closest)
    return next((each for each in readings if most and 4 * refuted(each) < most), closest)


def _unmarked(valuation: Valuation, columns: Sequence[Column]) -> Iterator[Column]:
    """The readings of a heading that has lost a bracket or a bar."""
    for column in columns:
        if valuation.basis.select and not column.select and column.gap is None:
            yield replace(column, select=True)
    for column in columns:
        if "frequency" in column.kind.takes and column.frequency == 1:
            yield replace(column, frequency=math.inf)


def implied_rate(valuation: Valuation, column: Column, series: Series) -> Fraction | None:
    """The round rate of interest at which the column matches, if there is one."""
    entries = sample(series)
    if len(entries) < 3:
        return None
    free = free_radix(valuation)
    for target, partner in ((entries[1], entries[-2]), (entries[len(entries) // 2], entries[-1])):

        def excess(rate: arb, target: Entry = target, partner: Entry = partner) -> arb:
            if not -0.1 < rate < 1:
                return arb("nan")
            trial = anchored_on(free.varied(interest=exact(float(rate))), column, partner)
            return (trial.value(column, target.age).mid() / target.value).log()

        solved = secant(excess, arb(0.03), arb(0.04), 1e-9)
        if solved is None:
            continue
        rate = exact(float(solved[0]))
        trials = dict.fromkeys(round(rate / exact(step)) * exact(step) for step in _RATE_STEPS)
        found = [
            (matched(free.varied(interest=trial), column, entries, rescale=False), trial) for trial in trials
        ]
        most = max(match.digits for match, _ in found)
        match, trial = next(pair for pair in found if pair[0].digits > most - 0.1)
        if match.convincing:
            return trial
    return None


def table_rate(valuation: Valuation, proposals: dict[Series, Proposal]) -> Fraction | None:
    """The rate of interest that the most telling column implies."""
    unheaded = [Column(KINDS[name]) for name in ("annuity_due", "assurance", "D", "annuity_immediate", "N")]
    unheaded.append(replace(unheaded[0], gap=0))
    found: list[tuple[Match, Fraction]] = []
    for series, said in sorted(proposals.items(), key=lambda pair: not pair[1].columns)[:12]:
        candidates = [column for column in said.columns or unheaded if column.kind.discounted]
        if valuation.cohort.is_sparse:
            # Over ages that are left out, a sum is so uncertain that many rates would suit it.
            candidates = [column for column in candidates if column.kind.name in ("D", "pure_endowment")]
        free = [column for column in said.columns or usual_columns()[:4] if not column.kind.discounted]
        without = best_match(valuation, free, sample(series)) if candidates else None
        for column in () if without and without.convincing else candidates:
            rate = implied_rate(valuation, column, series)
            match = None if rate is None else matched(valuation.varied(interest=rate), column, sample(series))
            if match is None or rate is None or not _is_pinned(valuation, match, series, rate):
                continue
            # Where few cells agree to the last digit, only a customary rate is believed.
            if match.share >= 0.8 or rate % _CUSTOMARY_STEP == 0:
                found.append((match, rate))
                if match.share >= 0.9 and match.digits >= 3.5 and rate % _CUSTOMARY_STEP == 0:
                    return rate
    best = max(
        found, key=lambda pair: (pair[1] % _CUSTOMARY_STEP == 0, round(pair[0].score, 1)), default=None
    )
    return best and best[1]


def _is_pinned(valuation: Valuation, match: Match, series: Series, rate: Fraction) -> bool:
    """Without a law, the balls may be so wide that the rates on either side do as well."""
    if valuation.cohort.law or match.digits >= 3.5:
        return True
    beside = (
        matched(valuation.varied(interest=rate + step), match.column, sample(series), rescale=False)
        for step in (2 * _CUSTOMARY_STEP, -2 * _CUSTOMARY_STEP)
    )
    return all(match.score > each.score + 0.4 for each in beside)
