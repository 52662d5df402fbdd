"""Each sum, year by year, as a polynomial in one input with a small error: a lemma for `interval` each.

Nothing here is trusted. These numbers only propose the lemmas, and Coq refuses a false one.
"""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb, arb_series

from verify.certify.enclosure import ARB, ball
from verify.certify.proofs.cohorts import year_of
from verify.certify.proofs.coq.statement import LETTERS, Statement, makeham_of, within, year_text
from verify.certify.proofs.coq.text import formula, number
from verify.certify.proofs.forms import fraction_of
from verify.recheck.claims import Ranges
from verify.recheck.formulas import tree_of
from verify.recheck.mortality import Rate, Year

DEGREE = 14
SERIES_LENGTH = DEGREE + 9
# Below this relative error, the machine's floats no longer serve. Under Makeham's law that comes sooner, as
# Coq's exp loses some twelve bits on c^x.
_FLOATS, _FLOATS_BY_MAKEHAM = 2e-13, 1e-11


class TooCurved(Exception):
    """A polynomial of `DEGREE` does not follow a sum over the whole range of that input."""


@dataclass(frozen=True)
class Fact:
    """A lemma: a value lies within `radius` of a polynomial."""

    proof: str
    series: arb_series
    radius: float
    least: float


def _rounded(value: arb, unit: Fraction) -> Fraction:
    return round(fraction_of(value.mid()) / unit) * unit


def _power_of_ten(size: float) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(size))


class Chains:
    """The lemmas for one box, about sums that vary with one real input at most."""

    def __init__(self, statement: Statement, box: Ranges, error: float, prefix: str) -> None:
        self.statement, self.claim, self.box, self.error = statement, statement.claim, box, error
        self.arguments, self.prefix = statement.arguments(box), prefix
        self.lines: list[str] = []
        self._facts: dict[Hashable, Fact] = {}
        self._lists: dict[tuple[str, str], str] = {}
        self._bits = 25 - math.floor(math.log2(error))
        finest = _FLOATS if self.claim.mortality else _FLOATS_BY_MAKEHAM
        self._precision = [f"i_prec {self._bits}"] * (error < finest)
        self._hazards: dict[tuple[str, str], str] = {}

    def varying(self, *names: str) -> list[str]:
        return [
            n for n in names if n in self.box and len(set(self.box[n])) > 1 and not self.claim.is_whole(n)
        ]

    def premises(self, names: list[str]) -> str:
        return "".join(
            f" ({LETTERS[n]} : R) (H{LETTERS[n]} : {within(LETTERS[n], *self.box[n])})" for n in names
        )

    def tactic(self, names: list[str], degree: int | None, hazards: str = "") -> str:
        """By Taylor models of that degree, or without one by derivatives."""
        options = [f"i_bisect {LETTERS[name]}" for name in names] + self._precision
        for u in map(LETTERS.__getitem__, names[:1]):
            options += [f"i_taylor {u}, i_degree {degree}" if degree else f"i_autodiff {u}", "i_depth 40"]
        return f"unfolded. {hazards}interval" + f" with ({', '.join(options)})" * bool(options) + "."

    def _input(self, name: str) -> arb_series:
        low, high = self.box[name]
        return arb_series([ball((low + high) / 2), int(low < high)])

    def discount(self, rate: str) -> Callable[[Fraction | int], arb_series]:
        delta = (1 + self._input(rate)).log()
        return lambda t: (delta * -ball(t)).exp()

    @cached_property
    def constants(self) -> tuple[arb, arb, arb]:
        """Makeham's A, B and ln c."""
        return makeham_of(self.claim).constants(ARB)

    def ageing(self, t: Fraction | int) -> arb_series:
        _, B, log_c = self.constants
        return (self._input("age") * log_c).exp() * (B * (log_c * ball(t)).expm1() / log_c)

    def survival(self, t: Fraction | int) -> arb_series:
        return (-self.ageing(t) - self.constants[0] * ball(t)).exp()

    def force(self, t: int) -> arb_series:
        """That of Woolhouse's third term."""
        A, B, log_c = self.constants
        if self.claim.estimates_force:
            return (self.ageing(t + 1) - self.ageing(t - 1)) / 2 + A
        return ((self._input("age") + t) * log_c).exp() * B + A

    def _sizes(self, series: arb_series | int, names: list[str]) -> list[float]:
        """How large each term can be on the box."""
        reach = sum(float(high - low) / 2 for low, high in map(self.box.__getitem__, names))
        return [float(abs(c)) * reach**k for k, c in enumerate(arb_series(series).coeffs())] or [0.0]

    def fitted(self, series: arb_series, names: list[str]) -> tuple[int, float]:
        """The degree at which to cut the series, and an error that leaves Coq room to prove it."""
        parts = self._sizes(series, names)
        slack = self.error * max(sum(parts), 1e-30 if self._precision else 0.25)
        degree = next(d for d in range(len(parts)) if 8 * sum(parts[d + 1 :]) < slack)
        if degree > DEGREE:
            raise TooCurved(names[0])
        return degree, slack

    def _fact(
        self,
        term: str,
        rate: str,
        own: arb_series,
        factor: arb_series | int,
        earlier: list[Fact],
        steps: str,
        hazards: str = "",
    ) -> Fact:
        """The lemma for `term`, which `steps` turn into own + factor times the sum of the earlier values."""
        names = self.varying("age", rate)
        low, high = self.box[names[0]] if names else (Fraction(0), Fraction(0))
        reach = float(high - low) / 2
        exact = own + factor * sum((fact.series for fact in earlier), arb_series(0))
        degree, slack = self.fitted(exact, names)
        kept = [_rounded(exact[k], _power_of_ten(slack / 100 / reach**k)) for k in range(degree + 1)]
        radius = 1.001 * sum(self._sizes(factor, names)) * sum(fact.radius for fact in earlier) + slack
        stated = math.ceil(Fraction(radius) / (unit := _power_of_ten(radius / 1000))) * unit
        name = f"{self.prefix}_{len(self._facts)}"
        z = f"({LETTERS[names[0]]} - {number((low + high) / 2)})" if names else "0"
        uses = "".join(f"use {fact.proof}. " for fact in earlier)
        self.lines.append(
            f"Lemma {name}{self.premises(names)} :\n"
            f"  near ({term}) (poly [{'; '.join(map(number, kept))}] {z}) {number(stated)}.\n"
            f"Proof. {steps}{uses}{self.tactic(names, degree + 2, hazards)} Qed."
        )
        series = arb_series([ball(c) for c in kept])
        ends = (sum(float(c) * (side * reach) ** k for k, c in enumerate(kept)) for side in (-1, 1))
        proof = f"({name}{''.join(f' {LETTERS[n]} H{LETTERS[n]}' for n in names)})"
        return Fact(proof, series, float(stated), min(map(abs, ends)))

    def term(self, name: str, parameter: int | None, rate: str, age: int | None, years: int | None) -> str:
        """One of the statement's values."""
        words = (name, parameter, self.arguments["age"] if age is None else age, years, self.arguments[rate])
        return " ".join(str(word) for word in words if word is not None)

    def forwards(self, name: str, parameter: int | None, rate: str, years: int) -> Fact:
        """Under Makeham's law: a partial sum from the one before it."""
        v, k, ageing, survival = self.discount(rate), parameter or 0, self.ageing, self.survival

        def paid(t: int) -> arb_series:
            if name == "annuity_m":
                return sum(v(t + Fraction(j, k)) * survival(t + Fraction(j, k)) for j in range(k)) / k
            if name == "linearised":
                return v(t) * (-self.constants[0] * t).exp() * (1 - ageing(t))
            weight = math.comb(t if name == "coefficient" else t + k, k)
            return weight * (
                v(t + 1) * (survival(t) - survival(t + 1)) if name == "cover" else v(t) * survival(t)
            )

        for n in range(1, years + 1):
            if (key := (name, k, rate, n)) not in self._facts:
                now, before = (self.term(name, parameter, rate, None, t) for t in (n, n - 1))
                earlier = [self._facts[name, k, rate, n - 1]] if n > 1 else []
                steps = f"rewrite (next_term _ {n - 1} : {now} = {before} + _). " * (n > 1)
                self._facts[key] = self._fact(now, rate, paid(n - 1), 1, earlier, steps)
        return self._facts[name, k, rate, years]

    def named(self, years: list[Year], age: int) -> list[str]:
        """A name for the list of the years from each on."""
        names = ["[]"]
        for t in reversed(range(len(years))):
            if (key := (year_text(years[t], age + t), names[-1])) not in self._lists:
                self._lists[key] = f"{self.prefix}_years_{len(self._lists)}"
                self.lines.append(f"Definition {self._lists[key]} : list year := {key[0]} :: {key[1]}.")
            names.append(self._lists[key])
        return names[::-1]

    def hazards(self, year: Year, m: int = 0) -> str:
        """Under a formula: steps that put numbers for the force's integrals, to m dates and to the end."""
        if isinstance(year, Rate):
            return ""
        [(start, _, text)], steps = year.pieces, []
        force, size = f"(fun x => {formula(tree_of(text))})", _power_of_ten(self.error / 10)
        enclosed = year_of(year, 2)
        for time, t in [*((f"{j} / {m}", Fraction(j, m)) for j in range(m)), ("1", Fraction(1))]:
            if (key := (force, end := f"{start} + {time}")) not in self._hazards:
                self._hazards[key] = name = f"{self.prefix}_hazard_{len(self._hazards)}"
                value = _rounded(-(enclosed.p if t == 1 else enclosed.survival(t)).log(), size / 100)
                options = f"i_fuel 1000, i_prec {self._bits}"
                self.lines.append(
                    f"Lemma {name} : near (hazard {force} {start} ({end})) {number(value)} {number(size)}.\n"
                    f"Proof. unfold near, hazard. replace ({end}) with {number(start + t)} by lra. "
                    + (
                        f"integral with ({options}). Qed."
                        if t
                        else "rewrite RInt_point. unfolded. interval. Qed."
                    )
                )
            steps.append(f"use_unfolded {self._hazards[key]}. ")
        return "".join(steps)

    def level_pay(self, name: str, m: int | None, rate: str) -> str:
        i = self.arguments[rate]
        pays = {"annuity": "(fun _ : year => 1)", "annuity_m": f"(instalments {m} {i})"}
        return pays.get(name, f"(paid_along {name} {m} {i})")

    def backwards(self, name: str, parameter: int | None, rate: str, years: list[Year], age: int) -> Fact:
        """On a table or a formula: the value at an age from those a year later.

        `name` is a value of the statement, or the "lowest" or "highest" that annuity_m can be.
        """
        lists, v, i, k = self.named(years, age), self.discount(rate), self.arguments[rate], parameter or 0
        is_graded = name in ("increasing", "cover", "coefficient")
        offset, yearly = k * (name != "coefficient"), v(1)
        family = (name, offset, rate)
        for t in reversed(range(len(years))):
            for r in range(k + 1 if is_graded else 1):
                if (family, r, lists[t]) in self._facts:
                    continue
                year = year_of(
                    years[t],
                    2,
                    name if name in ("lowest", "highest") else "lowest" if self.statement.is_open else None,
                )
                if is_graded:
                    pay = f"(fun y => v {i} 1 * (1 - p y))" if name == "cover" else "(fun _ => 1)"
                    shift = f"(real {offset})" if name != "coefficient" else "0"
                    term, rule = (
                        f"graded {shift} {r} {pay} {lists[t]} {i}",
                        "graded_step" if r else "graded_first",
                    )
                    own = math.comb(offset, r) * (yearly * (1 - year.p) if name == "cover" else arb_series(1))
                else:
                    term, rule = (
                        f"value (fun _ => {self.level_pay(name, k, rate)}) {lists[t]} {i}",
                        "level_step",
                    )
                    later = (v(Fraction(j, k)) * year.survival(Fraction(j, k)) for j in range(1, k))
                    own = sum(later, arb_series(1)) / max(k, 1)
                orders = range(r, max(r - 2, -1), -1) if t + 1 < len(years) else ()
                earlier = [self._facts[family, j, lists[t + 1]] for j in orders]
                steps = f"unfold {lists[t]}. rewrite {rule}. "
                self._facts[family, r, lists[t]] = self._fact(
                    term,
                    rate,
                    own,
                    yearly * year.p,
                    earlier,
                    steps,
                    self.hazards(years[t], k * (name == "annuity_m")),
                )
        return self._facts[family, k * is_graded, lists[0]]
