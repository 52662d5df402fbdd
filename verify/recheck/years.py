"""One year of age in intervals: survival, and the moments of its payments (lemmas 17, 18 and 21)."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, lru_cache
from math import comb
from typing import Any

from verify.recheck.intervals import ONE, UNIT, ZERO, Interval, TooWide, exp, hull, interval, iv, log
from verify.recheck.mortality import SLIVER, Rate, Stretch
from verify.recheck.series import force_terms, survival_terms

_MAX_TRIES = 6_000


class Year:
    """`alive(t)` is survival to 0 < t < 1, and `integral(k)` that of t^k times survival over the year."""

    def __init__(
        self,
        p: Interval,
        force: Interval,
        alive: Callable[[Fraction], Interval],
        integral: Callable[[int], Interval],
    ) -> None:
        self.p, self.force, self._alive, self._integral = p, force, cache(alive), integral
        self.moment = cache(self._moment)
        self.is_uniform = False
        self.slopes: list[tuple[Interval, Interval | None]] = []
        """Under a formula: on each panel the force, and its derivative if that is bounded."""

    def _moment(self, period: Fraction, k: int) -> Interval:
        if not period:
            return self._integral(k)
        m = period.denominator
        later = sum((self._alive(j * period) * j**k for j in range(1, m)), ZERO)
        return (later + int(k == 0)) / m ** (k + 1)


def _uniform(q: Fraction) -> Year:
    year = Year(
        interval(1 - q),
        interval(q),
        lambda t: interval(1 - t * q),
        lambda k: (k + 2 - (k + 1) * interval(q)) / ((k + 1) * (k + 2)),
    )
    year.is_uniform = True
    return year


def _balducci(q: Fraction) -> Year:
    odds = interval(q / (1 - q))

    @cache
    def integral(k: int) -> Interval:
        if 20 * q < 1:
            return sum(((-odds) ** j / (k + j + 1) for j in range(30)), UNIT * odds**30)
        return (ONE / k - integral(k - 1)) / odds if k else log(1 + odds) / odds

    return Year(interval(1 - q), odds, lambda t: interval((1 - q) / (1 - (1 - t) * q)), integral)


def _decaying(force: Interval, end: Interval, k: int) -> Interval:
    """The integral of t^k exp(-force t) from 0 to `end`, by a series of positive terms."""
    z, total, term = force * end, ZERO, ONE / (k + 1)
    size = abs(z).b
    for j in range(k + 2, 100_000):
        total, term = total + term, term * z / j
        if j > 2 * size and (term * 2**130).b <= total.a:
            return (total + 2 * UNIT * term) * exp(-z) * end ** (k + 1)
    raise TooWide


def _two_forces(q: Fraction, first: Interval, second: Interval | None) -> Year:
    """ln l is the lower of two lines, one through each end of the year."""
    p = interval(1 - q)
    if second is None:
        return Year(p, first, lambda t: exp(-first * interval(t)), lambda k: _decaying(first, ONE, k))
    meeting = (second + log(p)) / (second - first)

    def alive(t: Fraction) -> Interval:
        left, right = exp(-first * interval(t)), p * exp(second * interval(1 - t))
        return iv.mpf([min(left.a, right.a), min(left.b, right.b)])

    def integral(k: int) -> Interval:
        late = _decaying(second, ONE, k) - _decaying(second, meeting, k)
        return _decaying(first, meeting, k) + p * exp(second) * late

    return Year(p, first, alive, integral)


def hazard(q: Fraction | None) -> Interval:
    return -log(interval(1 - q)) if q else ZERO


def _of_rate(rate: Rate, curve: str) -> Year:
    q, between, before, after = rate
    if between == "udd" or not q:
        return _uniform(q)
    if between == "balducci":
        return _balducci(q)
    if q == 1 and curve == "lowest":
        return Year(ZERO, ZERO, lambda t: ZERO, lambda k: ZERO)
    if q == 1:
        return _two_forces(q, hazard(before), None)
    if between != "any" or curve == "lowest" or q in (before, after) or (curve == "bent" and after == 1):
        return _two_forces(q, hazard(q), None)
    first, second = hazard(before), None if after in (None, 1) else hazard(after)
    if curve == "bent":
        first = first if before is None else (first + hazard(q)) / 2
        second = None if second is None else (second + hazard(q)) / 2
    return _two_forces(q, first, second)


def _value(polynomial: list[Interval], t: Interval) -> Interval:
    value = ZERO
    for coefficient in reversed(polynomial):
        value = value * t + coefficient
    return value


def _panel(text: str, age: Fraction, width: Fraction, alive: Interval, level: int) -> tuple[Any, ...] | None:
    """Survival as a polynomial, its value at the end, the force and its slope; None if not accurate."""
    n, w, goal = 12 + 6 * level, interval(width), ONE / 10 ** (15 + 5 * level)
    ages = hull(interval(age), interval(age + width))
    try:
        force = force_terms(text, ages, 1)[0]
        anywhere = exp(-force * hull(ZERO, w))
    except TooWide:
        return None
    slope = None
    try:
        terms = force_terms(text, ages, n)
        slope, rest = terms[1], alive * anywhere * survival_terms(terms)[n]
        if (abs(rest) * w**n).b < goal.a:
            near = survival_terms(force_terms(text, interval(age), n - 1))
            polynomial = [alive * term for term in near] + [rest]
            return polynomial, _value(polynomial, w), force, slope
    except TooWide:
        pass
    if (alive * anywhere.delta).b < goal.a:
        return [alive * anywhere], alive * exp(-force * w), force, slope
    return None


def _of_stretch(stretch: Stretch, level: int) -> Year:
    origin, last = stretch.pieces[0].start, stretch.pieces[-1].end - SLIVER * stretch.is_last
    panels, slopes, alive, tries = [], [], ONE, 0
    for age, end, text in stretch.pieces:
        width = end - age
        while age < min(end, last):
            if (tries := tries + 1) > _MAX_TRIES or width * 2**110 < 1:
                raise TooWide
            width = min(width, min(end, last) - age)
            if (found := _panel(text, age, width, alive, level)) is None:
                width /= 2
                continue
            panels.append((age - origin, width, found[0]))
            slopes.append(found[2:])
            alive, age, width = found[1], age + width, width * Fraction(5, 4)
    if stretch.is_last:
        panels.append((last - origin, SLIVER, [hull(ZERO, alive)]))
        alive = ZERO

    def survival(t: Fraction) -> Interval:
        held = (_value(p, interval(t - start)) for start, width, p in panels if start <= t < start + width)
        return next(held, ZERO)

    @cache
    def about_start(index: int, j: int) -> Interval:
        _, width, polynomial = panels[index]
        w = interval(width)
        return w ** (j + 1) * _value([c / (i + j + 1) for i, c in enumerate(polynomial)], w)

    def integral(k: int) -> Interval:
        total = ZERO
        for index, (start, _, _) in enumerate(panels):
            binomial = [about_start(index, k - j) * comb(k, j) for j in range(k + 1 if start else 1)]
            total += _value(binomial, interval(start))
        return total

    year = Year(alive, force_terms(stretch.pieces[0].force, interval(origin), 1)[0], survival, integral)
    year.slopes = slopes
    return year


@lru_cache(maxsize=20_000)
def enclosed(data: Rate | Stretch, level: int, curve: str = "") -> Year:
    return _of_rate(data, curve) if isinstance(data, Rate) else _of_stretch(data, level)
