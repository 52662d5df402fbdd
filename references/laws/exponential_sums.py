"""Exponential polynomials with rational constants: exact calculus, values, and where they keep their sign.

For real roots r1 <= r2 <= ..., f(x + u) is the sum of c_j(x) E_j(u), where c_j = (D - r1)...(D - rj) f and
E_j(u) > 0 is a divided difference of exp(r u). So f stays positive from x on if every c_j(x) is, and that
test is as sharp for nearly equal roots as for distinct ones.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from mpmath import mp, mpf

from references.errors import PrecisionError
from references.precision import MAX_EXTRA_BITS, real

_ZERO = Fraction(0)
_FIRST_GUARD = 24
_MAX_STRIDES = 600
_SHORTEST_STRIDE = Fraction(1, 2**24)
_MAX_TAYLOR_TERMS = 80


def cancelling_sum(parts: Callable[[], Sequence[Any]], extra: int = _FIRST_GUARD) -> Any:
    """The sum of `parts()`, evaluated with more guard bits than it cancels. It must not be zero."""
    while extra <= MAX_EXTRA_BITS:
        with mp.extraprec(extra):
            found = parts()
            total = mp.fsum(found)
        lost = max(map(mp.mag, found)) - mp.mag(total) if total else extra
        if lost <= extra - _FIRST_GUARD // 2:
            return +total
        extra *= 3
    raise PrecisionError(f"the terms cancel by more than {MAX_EXTRA_BITS // 3} bits")


class Term(NamedTuple):
    """x^power exp(root x) (cosine cos(imaginary x) + sine sin(imaginary x))."""

    root: Fraction
    power: int
    imaginary: Fraction
    cosine: Fraction
    sine: Fraction = _ZERO


@dataclass(frozen=True)
class ExponentialSum:
    terms: tuple[Term, ...]
    """Distinct and not zero; the one that lasts longest comes last."""

    @classmethod
    def of(cls, terms: Iterable[Term]) -> "ExponentialSum":
        merged: dict[tuple[Fraction, int, Fraction], list[Fraction]] = defaultdict(lambda: [_ZERO, _ZERO])
        for root, power, imaginary, cosine, sine in terms:
            weights = merged[root, power, abs(imaginary)]
            weights[0] += cosine
            weights[1] += sine * ((imaginary > 0) - (imaginary < 0))
        return cls(tuple(Term(*key, *weights) for key, weights in sorted(merged.items()) if any(weights)))

    def __neg__(self) -> "ExponentialSum":
        return ExponentialSum(tuple(t._replace(cosine=-t.cosine, sine=-t.sine) for t in self.terms))

    def reduced(self, root: Fraction) -> "ExponentialSum":
        """f' - root f."""
        terms = []
        for p, n, q, a, b in self.terms:
            terms.append(Term(p, n, q, (p - root) * a + q * b, (p - root) * b - q * a))
            terms.append(Term(p, n - 1, q, n * a, n * b))
        return self.of(terms)

    @cached_property
    def slope(self) -> "ExponentialSum":
        return self.reduced(_ZERO)

    def envelope(self, side: int) -> "ExponentialSum":
        """A sum with real roots that lies above (side 1) or below (side -1) this one for x >= 0."""
        return self.of(
            Term(p, n, _ZERO, side * (abs(a) + abs(b)) if q else a) for p, n, q, a, b in self.terms
        )

    @cached_property
    def real_parts(self) -> tuple[Fraction, ...]:
        """The real parts of the roots in rising order, each once more than its highest power."""
        highest = {term.root: term.power for term in self.terms}
        return tuple(root for root, power in highest.items() for _ in range(power + 1))

    def newton_coefficients(self, roots: Sequence[Fraction]) -> tuple["ExponentialSum", ...]:
        """The c_j of the module's heading, for `roots` that include this sum's own."""
        found = [self]
        for root in roots[:-1]:
            found.append(found[-1].reduced(root))
        return tuple(found)

    def vanishes_at(self, x: Fraction) -> bool:
        """Decided exactly: by Lindemann and Weierstrass, different exponentials never cancel at x > 0."""
        parts = (Term(p * x, 0, q * x, a * x**n, b * x**n) for p, n, q, a, b in self.terms)
        return not self.of(parts).terms

    @cached_property
    def _rounded(self) -> dict[int, list[tuple[mpf, int, mpf, mpf, mpf]]]:
        return {}

    def _parts(self, x: Fraction) -> list[mpf]:
        if mp.prec not in self._rounded:
            self._rounded[mp.prec] = [(real(p), n, real(q), real(a), real(b)) for p, n, q, a, b in self.terms]
        at, parts = real(x), []
        for p, n, q, a, b in self._rounded[mp.prec]:
            size = at**n * mp.exp(p * at)
            if q:
                # The two added parts cancel. They show the size to which a rounded angle is relative.
                cosine, sine = mp.cos_sin(q * at)
                amplitude = size * (abs(a) + abs(b))
                parts += [size * (a * cosine + b * sine), amplitude, -amplitude]
            else:
                parts.append(size * a)
        return parts

    def at(self, x: Fraction) -> mpf:
        """The value at x >= 0, good to the working precision however the terms cancel."""
        with mp.extraprec(_FIRST_GUARD):
            parts = self._parts(x)
            total = mp.fsum(parts)
        if total and max(map(mp.mag, parts)) - mp.mag(total) <= _FIRST_GUARD // 2:
            return total
        return mpf(0) if self.vanishes_at(x) else cancelling_sum(lambda: self._parts(x), 3 * _FIRST_GUARD)

    def first_doubt(self, start: Fraction, end: Fraction | None) -> Fraction | None:
        """None if f >= 0 from `start` to `end` (None: for ever); else the age up to which that was shown."""
        floor = self.envelope(-1)
        lasting = floor.newton_coefficients(floor.real_parts)
        x, stride = start, Fraction(16)
        with mp.workprec(64):
            for _ in range(_MAX_STRIDES):
                if x == end or all(coefficient.at(x) >= 0 for coefficient in lasting):
                    return None
                right = x + stride if end is None else min(x + stride, end)
                if self._is_positive_between(x, right):
                    x, stride = right, 2 * stride
                elif stride < _SHORTEST_STRIDE:
                    break
                else:
                    stride /= 2
        return x

    def _is_positive_between(self, left: Fraction, right: Fraction) -> bool:
        """Whether Taylor's formula, with a bound of its remainder, shows it."""
        if not self.terms:
            return False
        if self.vanishes_at(left):
            return self.slope._is_positive_between(left, right)
        if self.vanishes_at(right):
            return (-self.slope)._is_positive_between(left, right)
        middle, radius = (left + right) / 2, real((right - left) / 2)
        # A sixteenth is kept back for rounding.
        margin, derivative, factor = self.at(middle) * 15 / 16, self, mpf(1)
        for order in range(1, _MAX_TAYLOR_TERMS):
            if margin <= 0:
                break
            derivative, factor = derivative.slope, factor * radius / order
            if factor * derivative._largest_between(left, right) < margin:
                return True
            margin -= factor * abs(derivative.at(middle))
        return False

    def _largest_between(self, left: Fraction, right: Fraction) -> mpf:
        return mp.fsum(
            real((abs(a) + abs(b)) * right**n) * mp.exp(real(max(p * left, p * right)))
            for p, n, _, a, b in self.terms
        )
