"""The Taylor coefficients of a formula, in intervals, by the usual recurrences (lemma 18)."""

from fractions import Fraction
from typing import TypeAlias

from verify.recheck.formulas import Tree, tree_of
from verify.recheck.intervals import ONE, UNIT, ZERO, Interval, TooWide, exp, hull, interval, log

Terms: TypeAlias = list[Interval]
"""Coefficients from the constant on. Those that are left out at the end are zero."""


def _dot(a: Terms, b: Terms, k: int, first: int = 0) -> Interval:
    """The sum of a[j] b[k - j] from j = first on."""
    return sum((a[j] * b[k - j] for j in range(max(first, k - len(b) + 1), min(k + 1, len(a)))), ZERO)


def _at(a: Terms, k: int) -> Interval:
    return a[k] if k < len(a) else ZERO


def _slope(a: Terms) -> Terms:
    return [a[k] * k for k in range(1, len(a))]


def _times(a: Terms, b: Terms, n: int) -> Terms:
    return [_dot(a, b, k) for k in range(min(n, len(a) + len(b) - 1))]


def _over(a: Terms, b: Terms, n: int) -> Terms:
    if b[0].a <= 0 <= b[0].b:
        raise TooWide
    result: Terms = []
    for k in range(n if len(b) > 1 else min(n, len(a))):
        result.append((_at(a, k) - _dot(b, result, k, 1)) / b[0])
    return result


def _exp(a: Terms, n: int) -> Terms:
    slope, result = _slope(a), [exp(a[0])]
    for k in range(1, n if slope else 1):
        result.append(_dot(slope, result, k - 1) / k)
    return result


def _ln(a: Terms, n: int) -> Terms:
    return [log(a[0]), *(term / k for k, term in enumerate(_over(_slope(a), a, n - 1), 1))]


def _turned(z: Interval) -> tuple[Interval, Interval]:
    """Cosine and sine: a series at a small fraction of the middle, then the angle doubled back."""
    middle = ((z.a + z.b) / 2).a
    if abs(middle).b > 2**30:
        raise TooWide
    small, parts, term = middle / 2**40, [ZERO, ZERO], ONE
    for k in range(24):
        parts[k % 2] += term if k % 4 < 2 else -term
        term *= small / (k + 1)
    cosine, sine = (part + UNIT * term for part in parts)
    for _ in range(40):
        cosine, sine = cosine**2 - sine**2, 2 * cosine * sine
    return cosine + UNIT * (z - middle), sine + UNIT * (z - middle)


def _waves(a: Terms, n: int) -> tuple[Terms, Terms]:
    slope, (cosine, sine) = _slope(a), ([value] for value in _turned(a[0]))
    for k in range(1, n):
        cosine.append(-_dot(slope, sine, k - 1) / k)
        sine.append(_dot(slope, cosine[:k], k - 1) / k)
    return cosine, sine


def _power(a: Terms, power: Fraction, n: int) -> Terms:
    if power.denominator == 1 and abs(power) <= 100:
        result = [ONE]
        for _ in range(abs(int(power))):
            result = _times(result, a, n)
        return result if power >= 0 else _over([ONE], result, n)
    if n == 1 and power > 0 and a[0].a <= 0 <= a[0].b:
        size = abs(a[0]).b
        return [hull(ZERO, exp(interval(power) * log(size))) if size > 0 else ZERO]
    return _exp([term * interval(power) for term in _ln(a, n)], n)


def _terms(tree: Tree, x: Interval, n: int) -> Terms:
    if isinstance(tree, Fraction):
        return [interval(tree)]
    sign, *parts = tree
    if sign == "x":
        return [x, ONE][:n]
    a = _terms(parts[0], x, n)
    if sign in ("cos", "sin"):
        return _waves(a, n)[sign == "sin"]
    if sign in ("exp", "ln"):
        return _exp(a, n) if sign == "exp" else _ln(a, n)
    if sign == "^" and isinstance(parts[1], Fraction):
        return _power(a, parts[1], n)
    b = _terms(parts[1], x, n)
    if sign in "+-":
        return [_at(a, k) + _at(b, k) * (1 if sign == "+" else -1) for k in range(max(len(a), len(b)))]
    if sign == "^":
        return _exp(_times(_ln(a, n), b, n), n)
    return _times(a, b, n) if sign == "*" else _over(a, b, n)


def force_terms(text: str, ages: Interval, n: int) -> Terms:
    """The first n coefficients of the force, which hold at each of the ages."""
    terms = _terms(tree_of(text), ages, n)
    return [_at(terms, k) for k in range(n)]


def survival_terms(force: Terms) -> Terms:
    """Those of survival, one more than there are of the force."""
    result = [ONE]
    for k in range(len(force)):
        result.append(-_dot(force, result, k) / (k + 1))
    return result
