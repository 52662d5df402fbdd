"""Laws whose l(x) solves a linear differential equation with constant coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from mpmath import mp, mpf

from references.errors import InputError
from references.exact import MAX_YEARS, Arithmetic, Number, bounded, exact, spelled, whole, years
from references.laws.base import Hazard, Law, Time
from references.laws.exponential_sums import ExponentialSum, Term
from references.laws.makeham import Makeham
from references.precision import MPMATH, expm1, log_of, real

__all__ = ["Albrecht", "ExponentialPolynomial"]

MAX_TERMS = 24
MAX_POWER = 12
MAX_ROOT = 1000
MAX_ALBRECHT_POWER = 1_000_000
_DECIDING_BITS = 256
_APPROACH_DIGITS = 30


def listed(values: Sequence[Any], name: str) -> list[Any]:
    """`values` as a list. One number, or text that would be read letter by letter, is refused."""
    if isinstance(values, str) or not hasattr(values, "__len__"):
        raise InputError(f"{name} must be a list of numbers, not {type(values).__name__}")
    return list(values)


def root_part(value: Number, name: str) -> Fraction:
    """The real or imaginary part of a characteristic root."""
    return bounded(value, name, above=-MAX_ROOT, below=MAX_ROOT)


@dataclass(frozen=True, init=False)
class ExponentialPolynomial(Law):
    """l(x) = the sum of weights[j] x^powers[j] exp(roots[j] x). Source: Rufener (1955), (3).

    A repeated root appears with several `powers`. For the complex roots roots[j] +- i imaginary[j], the
    weight becomes weights[j] cos(imaginary[j] x) + sine_weights[j] sin(imaginary[j] x).

    The law is refused unless l is shown to be positive and not to rise from age `start` to age `end`.
    If l(end) is exactly 0 the lives die out there; otherwise the law merely stops, as an open table does.
    Without an `end`, the term that lasts longest must not oscillate.

    >>> print(ExponentialPolynomial(weights=[1, "0.05"], roots=["-0.05", "-0.05"], powers=[0, 1]))
    exponential:weights=1;0.05,roots=-0.05;-0.05,powers=0;1
    >>> ExponentialPolynomial(weights=[2, -1], roots=["-0.02", "-0.01"])
    Traceback (most recent call last):
    references.errors.InputError: l(x) must be positive, but is not shown to be past age 69.3147; ...
    """

    l: ExponentialSum
    start: Fraction
    end: Fraction | None

    def __init__(
        self,
        weights: Sequence[Number],
        roots: Sequence[Number],
        powers: Sequence[Number] | None = None,
        imaginary: Sequence[Number] | None = None,
        sine_weights: Sequence[Number] | None = None,
        start: Number = 0,
        end: Number | None = None,
    ) -> None:
        count = len(listed(weights, "weights"))
        given = {"roots": roots, "powers": powers, "imaginary": imaginary, "sine_weights": sine_weights}
        columns = [[0] * count if values is None else listed(values, name) for name, values in given.items()]
        if not 0 < count <= MAX_TERMS or any(len(column) != count for column in columns):
            raise InputError(f"weights, roots and any other lists must have one length, 1 to {MAX_TERMS}")
        terms = [
            Term(
                root_part(root, "roots"),
                whole(power, "powers", at_most=MAX_POWER),
                root_part(wave, "imaginary"),
                exact(weight, "weights"),
                exact(sine, "sine_weights"),
            )
            for weight, root, power, wave, sine in zip(weights, *columns, strict=True)
        ]
        if any(term.sine and not term.imaginary for term in terms):
            raise InputError("sine_weights must be 0 where imaginary is 0")
        object.__setattr__(self, "l", ExponentialSum.of(terms))
        object.__setattr__(self, "start", years(start, "start"))
        object.__setattr__(self, "end", None if end is None else years(end, "end"))
        self._require_survival_function()

    def _require_survival_function(self) -> None:
        if self.end is not None and self.end <= self.start:
            raise InputError(f"end must be greater than the start {spelled(self.start)}")
        if self.l.at(self.start) <= 0:
            raise InputError(f"l(x) must be positive at the start, age {spelled(self.start)}")
        last = self.l.terms[-1]
        if self.end is None and last.imaginary:
            raise InputError("the term of l(x) that lasts longest oscillates; give an end")
        age = self.deaths.first_doubt(self.start, self.end)
        if age is None and (last.cosine if self.end is None else self.l.at(self.end)) >= 0:
            return
        zero = self.l.first_doubt(self.start, self.end)
        rule = "fall, but is not shown to"
        if age is None or (zero is not None and zero <= age):
            age, rule = zero or self.start, "be positive, but is not shown to be"
        raise InputError(f"l(x) must {rule} past age {float(age):.6g}; give a start or end to avoid it")

    @cached_property
    def deaths(self) -> ExponentialSum:
        """-l'(x)."""
        return -self.l.slope

    @cached_property
    def force_ratios(self) -> tuple[tuple[ExponentialSum, ExponentialSum], ...]:
        """Pairs (d, n). If at some age each n > 0 and d >= m n for an m >= 0, the force stays >= m.

        They are the Newton coefficients of a sum below -l' and of one above l, so d - m n are those of a
        sum below -l' - m l. Where nothing oscillates, the two sums are exact and m may be negative.
        """
        sums = self.deaths.envelope(-1), self.l.envelope(1)
        return tuple(zip(*(f.newton_coefficients(self.l.real_parts) for f in sums), strict=True))

    @property
    def first_age(self) -> Fraction:
        return self.start

    @property
    def last_age(self) -> Fraction | None:
        return self.end

    @cached_property
    def dies_out(self) -> bool:
        return self.end is not None and self.l.vanishes_at(self.end)

    def reach(self, age: Fraction, term: Fraction | None) -> Fraction | None:
        if self.end is not None and not self.dies_out and (term is None or age + term > self.end):
            raise InputError(f"term must end by age {spelled(self.end)}, where the law stops with l(x) > 0")
        return super().reach(age, term)

    def force(self, age: Time) -> mpf:
        return self.deaths.at(exact(age)) / self.l.at(exact(age))

    def hazard_from(self, age: Fraction) -> Hazard:
        alive = self.l.at(age)

        def hazard(t: Time) -> mpf:
            if not t or not self.deaths.terms:
                return mpf(0)
            later, extra = age + exact(t), 0
            value = mp.log(alive / self.l.at(later))
            # Beside 1 the ratio's rounding is all that the logarithm sees.
            while not value or -mp.mag(value) > extra + 12:
                extra = 2 * extra + 32
                with mp.extraprec(extra):
                    value = mp.log(self.l.at(age) / self.l.at(later))
            return value

        return hazard

    def least_force(self, age: Fraction) -> mpf:
        pairs = [(deaths.at(age), alive.at(age)) for deaths, alive in self.force_ratios]
        if any(alive <= 0 or deaths < 0 for deaths, alive in pairs):
            return mpf(0)
        return min(deaths / alive for deaths, alive in pairs)

    def final_force(self) -> mpf:
        return -real(self.l.terms[-1].root) if self.end is None else mp.inf

    def __str__(self) -> str:
        roots, powers, imaginary, weights, sines = zip(*self.l.terms, strict=True)
        optional = {"powers": powers, "imaginary": imaginary, "sine_weights": sines}
        optional |= {"start": (self.start,), "end": (self.end,)}
        shown = {"weights": weights, "roots": roots} | {k: v for k, v in optional.items() if any(v)}
        parts = (f"{name}={';'.join(spelled(Fraction(v)) for v in values)}" for name, values in shown.items())
        return "exponential:" + ",".join(parts)


@dataclass(frozen=True, init=False)
class Albrecht(Law):
    """l(x) = s^x (1 + alpha c^x)^power, whose roots ln s + n ln c are evenly spaced.

    Albrecht's own law has power 2. Give `alpha`, or for c > 1 the age `omega` at which the lives die out:
    alpha = -c^-omega. A negative `alpha` with c > 1 has such an age too, but no exact one, so that law
    stops at the last whole age before it. The force must not be negative. Source: Rufener (1955),
    section 1, case c.

    >>> print(Albrecht(s="0.999", c="1.07", power=4, omega=112))
    albrecht:s=0.999,c=1.07,power=4,omega=112
    """

    s: Fraction
    c: Fraction
    power: int
    alpha: Fraction | None
    omega: Fraction | None

    def __init__(
        self,
        s: Number,
        c: Number,
        power: Number = 2,
        alpha: Number | None = None,
        omega: Number | None = None,
    ) -> None:
        if (alpha is None) == (omega is None):
            raise InputError("Albrecht's law needs exactly one of alpha, omega")
        object.__setattr__(self, "s", bounded(s, "s", above=0))
        object.__setattr__(self, "c", bounded(c, "c", above=0 if omega is None else 1))
        object.__setattr__(self, "power", whole(power, "power", at_least=1, at_most=MAX_ALBRECHT_POWER))
        object.__setattr__(self, "alpha", None if alpha is None else bounded(alpha, "alpha", above=-1))
        limit = None if omega is None else bounded(omega, "omega", above=0, at_most=MAX_YEARS)
        object.__setattr__(self, "omega", limit)
        if self.c == 1 or self.alpha == 0:
            raise InputError("c must not be 1, nor alpha 0: that is a constant force")
        with mp.workprec(_DECIDING_BITS):
            if self.least_force(Fraction(0)) < -mp.ldexp(abs(log_of(self.s)), -_DECIDING_BITS // 2):
                raise InputError("l(x) must fall, but these constants give a negative force; lower s")

    @classmethod
    def approaching(cls, law: Makeham, power: int) -> "Albrecht":
        """The member with alpha = (ln g) / power, which tends to Makeham's `law` as the power grows.

        Its constants are rounded to 30 digits. An annuity errs by a multiple of 1 / power.
        """
        if not (isinstance(law, Makeham) and law.growth > 0):
            raise InputError("law must be Makeham's, with B > 0 and c > 1")
        with mp.workprec(_DECIDING_BITS):
            A, B, log_c = law.constants(MPMATH)
            omega = mp.log(whole(power, "power", at_least=1) * log_c / B) / log_c
            if omega <= 0:
                raise InputError(f"power must be greater than -ln g = {mp.nstr(B / log_c, 6)}, not {power}")
            s, c, limit = (mp.nstr(v, _APPROACH_DIGITS) for v in (mp.exp(-A), mp.exp(log_c), omega))
        return cls(s, c, power, omega=limit)

    def senescence(self, age: Fraction, arithmetic: Arithmetic = MPMATH) -> Any:
        """alpha c^age in the arithmetic given."""
        origin, size = (Fraction(0), exact(self.alpha)) if self.omega is None else (self.omega, Fraction(-1))
        return arithmetic.number(size) * arithmetic.exp(
            arithmetic.log(self.c) * arithmetic.number(age - origin)
        )

    def base(self, age: Fraction) -> mpf:
        """1 + alpha c^age, without cancellation."""
        if self.omega is not None:
            return -expm1(log_of(self.c) * real(age - self.omega))
        if exact(self.alpha) > 0:
            return 1 + self.senescence(age)
        with mp.extraprec(_DECIDING_BITS):
            return -expm1(log_of(-exact(self.alpha)) + log_of(self.c) * real(age))

    @cached_property
    def last_age(self) -> Fraction | None:
        if self.alpha is None or self.alpha > 0 or self.c < 1:
            return self.omega
        with mp.workprec(_DECIDING_BITS):
            zero = -log_of(-self.alpha) / log_of(self.c)
            return Fraction(int(min(zero * (1 - mp.ldexp(1, -_DECIDING_BITS // 2)), MAX_YEARS)))

    @property
    def dies_out(self) -> bool:
        return self.omega is not None

    def reach(self, age: Fraction, term: Fraction | None) -> Fraction | None:
        last = self.last_age
        if last is not None and not self.dies_out and (term is None or age + term > last):
            raise InputError(f"term must end by age {last}, before l(x) reaches 0; or give omega for alpha")
        return super().reach(age, term)

    def force(self, age: Time) -> mpf:
        x = exact(age)
        return -log_of(self.s) - self.power * log_of(self.c) * self.senescence(x) / self.base(x)

    def hazard_from(self, age: Fraction) -> Hazard:
        log_s, log_c, base = log_of(self.s), log_of(self.c), self.base(age)
        share = self.senescence(age) / base

        def hazard(t: Time) -> mpf:
            change = share * expm1(log_c * real(t))
            log_ratio = mp.log1p(change) if 2 * change > -1 else mp.log(self.base(age + exact(t)) / base)
            return -log_s * real(t) - self.power * log_ratio

        return hazard

    def least_force(self, age: Fraction) -> mpf:
        # The force is monotone: it falls if alpha > 0 and rises if not.
        return min(self.force(age), self.final_force())

    def final_force(self) -> mpf:
        if self.last_age is not None:
            return mp.inf
        return -log_of(self.s) - self.power * log_of(max(self.c, Fraction(1)))

    def __str__(self) -> str:
        name, value = ("omega", self.omega) if self.alpha is None else ("alpha", self.alpha)
        constants = f"s={spelled(self.s)},c={spelled(self.c)},power={self.power}"
        return f"albrecht:{constants},{name}={spelled(exact(value))}"
