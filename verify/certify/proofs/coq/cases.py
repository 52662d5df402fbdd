"""The last step for one whole age and term: polynomials in place of the sums, then `interval`."""

from itertools import product

from verify.certify.proofs.coq.chains import DEGREE, Chains, Fact


class _Case:
    """One whole age and term on one box: the steps that put polynomials in place of its sums."""

    def __init__(self, chains: Chains, age: int | None, term: int | None) -> None:
        self.chains, self.statement, self.claim = chains, chains.statement, chains.claim
        self.age, self.term, self.steps = age, term, list[str]()
        self.used: list[tuple[Fact, float]] = []
        """Each with the factor by which its error can move the claim's."""
        claim, statement = self.claim, self.statement
        self.life = " ".join(str(part) for part in (age, term) if part is not None)
        self.years = claim.mortality.life(age or 0)[:term] if claim.mortality else []
        """Those whose survival stands in the last step."""
        if claim.mortality and claim.estimates_force and term:
            earlier = claim.mortality.year_before(age or 0)
            self.years = [earlier, *claim.mortality.life(age or 0)[: term + 1]] if earlier else []
        self.steps.append(f"unfold {statement.name}; cbv zeta.")
        if statement.is_open:
            rule, i = "between_relative" if claim.relative else "between", chains.arguments["interest"]
            self.steps.append(
                f"apply ({rule} _ _ _ _ _ (enclosed l Hl p_positive {statement.m} {i} (life {self.life}) "
                f"ltac:(lia) (in_table (life {self.life}) eq_refl)))."
            )
        for name, parameter, rate in statement.values:
            for each in ("lowest", "highest") if statement.is_open and name == "annuity_m" else (name,):
                self._replace(each, parameter, rate)
        if (
            claim.mortality
            and term
            and claim.mortality.life(age or 0)[:term][-1].is_last
            and claim.estimates_force
        ):
            ended = f"endowment {self.life} {chains.arguments['interest']}"
            self.steps.append(f"replace ({ended}) with 0 by (unfolded; ring). rewrite Rmult_0_l.")
        if claim.kind.endswith("69b"):
            self.steps.append("rewrite max_by_abs.")

    def _replace(self, name: str, parameter: int | None, rate: str) -> None:
        chains, mortality, age, term = self.chains, self.claim.mortality, self.age, self.term
        weight, text = 1.0, chains.term(name, parameter, rate, age, term)
        if name == "coefficient":
            ends = product(chains.box["interest"], chains.box["new_interest"])
            weight = float(max(abs((1 + i) / (1 + new) - 1) for i, new in ends)) ** (parameter or 0)
        if mortality is None or age is None:
            self._use(chains.forwards(name, parameter, rate, term or 0), weight)
            return
        years, i = mortality.life(age), chains.arguments[rate]
        if name in ("lowest", "highest"):
            text = f"value (fun _ => {chains.level_pay(name, parameter, rate)}) (life {self.life}) {i}"
        if term is None or term >= len(years) or name in ("increasing", "cover", "coefficient"):
            self._use(chains.backwards(name, parameter, rate, years[:term], age), weight, text)
            return
        # As a difference of two sums to the table's end, which all ages and terms share.
        lists, pay = chains.named(years, age), chains.level_pay(name, parameter, rate)
        self.steps.append(
            f"rewrite (temporary {pay} (life {self.life}) {lists[term]} {lists[0]} {i} eq_refl : {text} = _)."
        )
        self._use(chains.backwards(name, parameter, rate, years, age), 1)
        growth = float(1 + chains.box[rate][0]) ** -term
        self._use(chains.backwards(name, parameter, rate, years[term:], age + term), growth)

    def _use(self, fact: Fact, weight: float, text: str | None = None) -> None:
        self.steps.append(f"use ({fact.proof} : near ({text}) _ _)." if text else f"use {fact.proof}.")
        self.used.append((fact, weight))

    def spoiled(self) -> float:
        """Roughly, by how much the polynomials' errors can move the measure."""
        if self.claim.is_inequality:
            powers = self.claim.options.get("order", 0) + 2
            return powers * sum(fact.radius / fact.least for fact, _ in self.used)
        # An annuity-due is worth at least its first payment.
        scale = self.statement.m if self.claim.relative else 1
        return 2 * scale * sum(fact.radius * weight for fact, weight in self.used)


def by_chains(chains: Chains, names: list[str], age: int | None, term: int | None) -> tuple[list[str], float]:
    """The steps, and how far their polynomials can be off. `names` holds the one real input, if any."""
    case, claim = _Case(chains, age, term), chains.claim
    # Coq's Taylor model of a quotient magnifies the unknown small numbers in its denominator.
    degree = None if claim.is_inequality or claim.relative else DEGREE + 2
    tactic = chains.tactic(names, degree, "".join(map(chains.hazards, case.years)))
    if chains.statement.is_open:
        tactic = tactic.replace("unfolded. ", "unfolded; repeat split; ")
    return [*case.steps, tactic], case.spoiled()
