"""An error that varies with two real inputs, as one polynomial in both.

Coq's Taylor models have one variable. But every error is made by +, - and * of parts that have one, such as a
discount factor and a chance of survival. So `interval` gives each part a polynomial, and these are combined
exactly. As in `chains`, nothing here is trusted.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from operator import add, mul

from flint import arb_series

from verify.certify.enclosure import ball
from verify.certify.proofs.coq.chains import Chains, Fact
from verify.certify.proofs.coq.statement import LETTERS
from verify.certify.proofs.coq.text import number
from verify.certify.proofs.forms import fraction_of

BASE = 2**64  # as in lemmas/planes.v
_COEFFICIENTS = 300  # about the most that a polynomial has; shortening costs a unit for each


@dataclass(frozen=True)
class Sheet:
    """A polynomial that follows a value: how Coq computes it, and the proof that it does."""

    data: str
    proof: str
    size: float
    radius: float
    depth: int = 1

    def _with(self, other: "Sheet", rule: str, size: float, radius: float, depth: int) -> "Sheet":
        data, proof = f"({rule} {self.data} {other.data})", f"(by_{rule} {self.proof} {other.proof})"
        return Sheet(data, proof, size, radius, depth)

    def __add__(self, other: "Sheet", rule: str = "added") -> "Sheet":
        return self._with(
            other, rule, self.size + other.size, self.radius + other.radius, max(self.depth, other.depth)
        )

    def __sub__(self, other: "Sheet") -> "Sheet":
        return self.__add__(other, "less")

    def __mul__(self, other: "Sheet") -> "Sheet":
        radius = self.size * other.radius + self.radius * (other.size + other.radius)
        return self._with(other, "times", self.size * other.size, radius, self.depth + other.depth)


class Plane:
    """The lemmas for one box. Each expression has the very shape that it has in the statement."""

    def __init__(self, chains: Chains, names: list[str]) -> None:
        self.chains, self.names, self.claim = chains, names, chains.claim
        self._known: dict[str, Sheet] = {}
        middles = {name: number(sum(chains.box[name]) / Fraction(2)) for name in names}
        self._scaled = [f"(({LETTERS[n]} - {middles[n]}) / {number(self._reach(n))})" for n in names]

    def _reach(self, name: str) -> Fraction:
        return (self.chains.box[name][1] - self.chains.box[name][0]) / 2

    def _lemma(self, text: str, data: str, steps: str, sheet: Sheet) -> Sheet:
        name = f"{self.chains.prefix}_sheet_{len(self._known)}"
        self.chains.lines.append(
            f"Definition {name} := {data}.\n"
            f"Lemma {name}_holds{self.chains.premises(self.names)} :\n"
            f"  holds {' '.join(self._scaled)} ({text}) {name}.\nProof. {steps} Qed."
        )
        given = "".join(f" {LETTERS[n]} H{LETTERS[n]}" for n in self.names)
        self._known[text] = Sheet(name, f"({name}_holds{given})", sheet.size, sheet.radius, sheet.depth)
        return self._known[text]

    def _part(
        self, text: str, value: arb_series | Fraction | int, name: str = "", fact: Fact | None = None
    ) -> Sheet:
        """A value that varies with the input `name` at most."""
        if text in self._known:
            return self._known[text]
        chains, names = self.chains, self.chains.varying(name)
        series = value if isinstance(value, arb_series) else arb_series(ball(value))
        degree, slack = chains.fitted(series, names)
        reach = self._reach(name) if names else Fraction(1)
        terms = [round(fraction_of(series[k].mid()) * reach**k * BASE) for k in range(degree + 1)]
        radius = math.ceil((slack + 1.001 * (fact.radius if fact else 0)) * BASE) + degree + 1
        axis = "z" if name == self.names[0] else "w"
        data = f"along_{axis} [{'; '.join(map(str, terms))}]%Z {radius}"
        use = f"use ({fact.proof} : near ({text}) _ _). " if fact else ""
        steps = f"apply by_{axis}. {use}{chains.tactic(names, degree + 2)}"
        return self._lemma(text, data, steps, Sheet("", "", sum(map(abs, terms)) / BASE, radius / BASE))

    def _computed(self, text: str, sheet: Sheet) -> Sheet:
        steps = f"refine (by_computing _ {sheet.proof} _). vm_compute. reflexivity."
        return self._lemma(text, f"Eval vm_compute in {sheet.data}", steps, sheet)

    def _paid(self, time: str, t: Fraction | int, rate: str) -> Sheet:
        chains = self.chains
        discount = self._part(f"v {chains.arguments[rate]} {time}", chains.discount(rate)(t), rate)
        return discount * self._alive(time, t)

    def _alive(self, time: str, t: Fraction | int) -> Sheet:
        return self._part(f"survival {self.chains.arguments['age']} {time}", self.chains.survival(t), "age")

    def _year(self, name: str, k: int, rate: str, t: int) -> Sheet:
        chains, v = self.chains, f"v {self.chains.arguments[rate]} {t}"
        if name == "annuity_m":
            parts = (self._paid(f"({t} + {j} / {k})", t + Fraction(j, k), rate) for j in range(k))
            return reduce(add, parts, self._part("0", 0)) * self._part(f"/ {k}", Fraction(1, k))
        if name == "coefficient":
            weight = self._part(f"choose {t} {k} * {v}", math.comb(t, k) * chains.discount(rate)(t), rate)
            return weight * self._alive(str(t), t)
        if name == "linearised":
            certain = self._part(
                f"{v} * exp (- A * {t})", chains.discount(rate)(t) * (-chains.constants[0] * t).exp(), rate
            )
            return certain * self._part(
                f"1 - ageing {chains.arguments['age']} {t}", 1 - chains.ageing(t), "age"
            )
        return self._paid(str(t), t, rate)

    def _sum(self, name: str, parameter: int | None, rate: str, age: int | None, term: int | None) -> Sheet:
        chains, mortality = self.chains, self.claim.mortality
        if len(names := chains.varying("age", rate)) < 2:
            if mortality and age is not None:
                fact = chains.backwards(name, parameter, rate, mortality.life(age)[:term], age)
            else:
                fact = chains.forwards(name, parameter, rate, term or 0)
            return self._part(
                chains.term(name, parameter, rate, age, term), fact.series, "".join(names), fact
            )
        total = self._part("0", 0)
        for t in range(term or 0):
            text = chains.term(name, parameter, rate, None, t + 1)
            total = self._known.get(text) or self._computed(
                text, total + self._year(name, parameter or 0, rate, t)
            )
        return total

    def _conversion(self, yearly: Sheet, n: int) -> Sheet:
        """Woolhouse's formula or udd, under Makeham's law."""
        chains, m, part = self.chains, self.chains.statement.m, self._part
        v, endowment = chains.discount("interest"), self._paid(str(n), n, "interest")
        lost = part("1", 1) - endowment
        if chains.statement.is_udd:
            beta = sum(v(Fraction(j, m) - 1) * j for j in range(m)) / m**2
            alpha = sum(v(Fraction(j, m)) for j in range(m)) / m + beta * (1 - v(1))
            return (
                part(f"alpha {m} i", alpha, "interest") * yearly
                - part(f"beta {m} i", beta, "interest") * lost
            )
        near = yearly - part(f"(1 - 1 / {m}) / 2", Fraction(m - 1, 2 * m)) * lost
        if not self.claim.uses_force:
            return near
        delta = part("delta i", -v(1).log(), "interest")
        start, end = (part(f"mu x {t}", chains.force(t), "age") + delta for t in (0, n))
        return near - part(f"(1 - 1 / {m} ^ 2) / 12", Fraction(m * m - 1, 12 * m * m)) * (
            start - endowment * end
        )

    def _series(self, coefficients: list[Sheet]) -> Sheet:
        chains, one = self.chains, self._part("1", 1)
        old = self._part(f"1 + {chains.arguments['interest']}", chains.discount("interest")(-1), "interest")
        new = self._part(
            f"/ (1 + {chains.arguments['new_interest']})", chains.discount("new_interest")(1), "new_interest"
        )
        powers = (
            reduce(lambda power, u: mul(u, power), [old * new - one] * k, one)
            for k in range(len(coefficients))
        )
        return reduce(add, map(mul, powers, coefficients))

    def case(self, age: int | None, term: int | None) -> tuple[list[str], float]:
        """The steps for a whole age and term, and how far their polynomial can be off."""
        chains, claim = self.chains, self.claim
        true, *others = (self._sum(*value, age, term) for value in chains.statement.values)
        near = self._series(others) if claim.kind == "iff-series" else others[0]
        error = true - (near if claim.kind.startswith("iff") else self._conversion(near, term or 0))
        (z, w), steps = self._scaled, ["unfold error; cbv zeta."]
        steps.append(f"assert (Hz : -1 <= {z} <= 1) by lra. assert (Hw : -1 <= {w} <= 1) by lra.")
        unit = math.ceil(chains.error * BASE / 10)
        for sheet, pattern in [(error, "Rabs ?y")] + [(true, "_ / ?y <= _")] * claim.relative:
            steps.append(
                f"let short := eval vm_compute in (shortened {unit} {sheet.data}) in\n"
                f"  match short with (?p, ?r, ?n) => match goal with |- context [{pattern}] =>\n"
                f"    use (flattened y {unit} p r n {sheet.proof}\n"
                "      ltac:(vm_cast_no_check (eq_refl short)) Hz Hw)\n"
                "  end end."
            )
        precision = ", i_prec 60" * (error.depth * BASE.bit_length() > 950)
        steps.append(
            f"revert Hz Hw. generalize {z} {w}. intros z w Hz Hw.\n"
            f"  unfolded. interval with (i_bisect z, i_bisect w, i_autodiff z, i_depth 80{precision})."
        )
        spoiled = error.radius + _COEFFICIENTS * unit / BASE
        return steps, 2 * spoiled * (chains.statement.m if claim.relative else 1)
