"""The file for Coq: definitions, the claim, and its proof case by case."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from importlib.resources import files
from itertools import product

from flint import ctx

from references.errors import InputError
from verify.certify.enclosure import ball
from verify.certify.proofs.coq.cases import by_chains
from verify.certify.proofs.coq.chains import SERIES_LENGTH, Chains, TooCurved
from verify.certify.proofs.coq.planes import Plane
from verify.certify.proofs.coq.statement import LETTERS, Statement
from verify.certify.proofs.coq.text import comment, number
from verify.certify.proofs.forms import Unbounded
from verify.certify.proofs.lives import PRECISION
from verify.certify.proofs.measures import measures
from verify.certify.proofs.result import Proof
from verify.certify.proofs.search import resolution
from verify.certify.proofs.stretches import force_series, series_of_length
from verify.recheck import wording
from verify.recheck.claims import CONSTANTS, Claim, Ranges, closeness, halves
from verify.recheck.mortality import Formula, Table

MAX_LEMMAS = 20_000
_MAX_HALVINGS = 12
_KEPT = "Rplus Rminus Rmult Rdiv Ropp Rinv Rabs Rle Rlt IZR Q2R pow exp ln sin cos"
_FINEST = 1e-60


def _real_inputs(claim: Claim, box: Ranges) -> list[str]:
    """Those that have a range."""
    return [name for name in LETTERS if name in box and len(set(box[name])) > 1 and not claim.is_whole(name)]


def require_finite_sums(claim: Claim) -> None:
    """Refuse a claim for which no file can be written, and say what would serve."""
    mortality, varying = claim.mortality, {name for name, (low, high) in claim.ranges.items() if low < high}
    is_sum = (
        claim.is_yearly if claim.is_inequality else claim.period and claim.kind not in ("euler", "fraction")
    )
    reason = None
    if not is_sum:
        reason = "it rests on an integral, and Coq is offered for finite sums; give a finite frequency"
    elif "term" not in claim.ranges and not isinstance(mortality, Table):
        reason = "under a law, an annuity for life is no finite sum; give a term"
    elif "delta" in claim.ranges:
        reason = "it needs a rate of interest, not its force"
    elif any(name in varying for group in CONSTANTS for name in group):
        reason = "the constants of the law must be fixed"
    elif len(_real_inputs(claim, claim.ranges)) > 2 - claim.is_inequality:
        reason = (
            f"at most {'one' if claim.is_inequality else 'two'} of the age and the rates may have a range"
        )
    elif claim.kind == "between-ages" and mortality and mortality.select:
        reason = "on a select table, follow one life with --selected-at"
    elif isinstance(mortality, Formula):
        pieces = [piece for own in (mortality.pieces, *mortality.select.values()) for piece in own]
        if mortality.dies_out or any(piece.end.denominator > 1 for piece in pieces):
            reason = "within the term, the law must not die out, nor change its formula between whole ages"
        elif not all(force_series(text, ball(start), 2)[1].is_finite() for start, _, text in pieces):
            reason = "Coq cannot integrate a force that has no series at the youngest age; start a year later"
    if reason:
        raise InputError(f"no file for Coq can be written for this claim: {reason}")


def _lemmas(name: str) -> str:
    return files("verify.certify.proofs.coq").joinpath(f"lemmas/{name}.v").read_text().strip()


class _Theorem:
    """That the measure is on one side of a number, for all values in the ranges."""

    def __init__(
        self, statement: Statement, name: str, ranges: Ranges, value: Fraction, room: Fraction
    ) -> None:
        self.statement, self.claim, self.name, self.ranges = statement, statement.claim, name, ranges
        self._bound = value if name == "everywhere" else None
        self._relation = f"{number(value)} <= {{}}" if self._bound is None else f"{{}} <= {number(value)}"
        self._room, self.lemmas = float(room) / 2, list[str]()
        self._boxes = 0

    @property
    def text(self) -> str:
        arguments = self.statement.arguments(self.ranges)
        return self.statement.quantified(
            self.ranges, self._relation.format(self.statement.measured(arguments))
        )

    def _wholes(self, name: str) -> list[int | None]:
        if name not in self.ranges or not self.claim.is_whole(name):
            return [None]
        return list(range(int(self.ranges[name][0]), int(self.ranges[name][1]) + 1))

    def _varies(self, name: str) -> bool:
        return name in self.ranges and self.ranges[name][0] < self.ranges[name][1]

    def introduction(self) -> str:
        letters = ["l"] * self.statement.is_open + [LETTERS[name] for name in LETTERS if self._varies(name)]
        return f"intros {' '.join([*letters, *(f'H{letter}' for letter in letters)])}." if letters else ""

    def proof(self) -> str:
        return "\n  ".join([self.introduction(), *self._on(self.ranges, 0)]).strip()

    def _on(self, box: Ranges, depth: int) -> list[str]:
        try:
            return self._by_cases(box)
        except TooCurved as curved:
            [name] = curved.args
        if depth == _MAX_HALVINGS:
            raise InputError("no file for Coq can be written: the values vary too fast; try narrower ranges")
        lower, upper = halves(self.claim, box, name)
        cut = f"destruct (Rle_dec {LETTERS[name]} {number(lower[name][1])})."
        return [cut, *self._on(lower, depth + 1), *self._on(upper, depth + 1)]

    def _room_on(self, box: Ranges) -> float:
        """How far the polynomials may err. Most of a range lies well below the bound, and needs less work."""
        parts, names = [box], _real_inputs(self.claim, box)
        if self._bound is None or self.claim.mortality:
            return self._room
        for name in (names * 3)[:4]:
            parts = [half for part in parts for half in halves(self.claim, part, name)]
        try:
            terms = [{"term": (Fraction(n), Fraction(n))} for n in self._wholes("term") if n]
            found = (measures(self.claim, {**part, **term}, 0, 2) for part in parts for term in terms)
            highest = max(float(form.range.upper()) for forms in found for _, form in forms)
        except Unbounded:
            return self._room
        return max(self._room, (float(self._bound) - highest) / 2)

    def _by_cases(self, box: Ranges) -> list[str]:
        room = self._room_on(box)
        error, prefix = min(room / 100, 1e-6), f"{self.name}_{self._boxes}"
        places = list(product(self._wholes("age"), self._wholes("term")))
        names = _real_inputs(self.claim, box)
        while True:
            chains = Chains(self.statement, box, error, prefix)
            proving = Plane(chains, names).case if len(names) == 2 else partial(by_chains, chains, names)
            cases = [proving(age, term) for age, term in places]
            if (excess := max(spoiled for _, spoiled in cases) / room) <= 1:
                break
            if (error := error / (1.5 * excess)) < _FINEST:
                raise InputError("no file for Coq can be written: the error is too small beside the values")
        self._boxes += 1
        self.lemmas += chains.lines
        if len(self.lemmas) + len(cases) > MAX_LEMMAS:
            raise InputError(f"a file for Coq would need over {MAX_LEMMAS:,} lemmas; try narrower ranges")
        premises, proofs = " l (Hl : admissible l)" * self.statement.is_open + chains.premises(names), {}
        for k, (place, (steps, _)) in enumerate(zip(places, cases, strict=True)):
            whole = {key: str(n) for key, n in zip(("age", "term"), place, strict=True) if n is not None}
            goal = self._relation.format(self.statement.measured(chains.arguments | whole))
            body = "\n  ".join(steps)
            self.lemmas.append(f"Lemma {prefix}_case_{k}{premises} :\n  {goal}.\nProof.\n  {body}\nQed.")
            proofs[place] = f"apply {prefix}_case_{k}; (assumption || lra)."
        return list(self._enumerated(proofs))

    def _enumerated(self, proofs: dict[tuple[int | None, int | None], str]) -> Iterator[str]:
        def each(name: str) -> Iterator[tuple[int | None, str, str]]:
            """Each value, with the steps that come before and after its case."""
            values, x = self._wholes(name), LETTERS[name]
            if len(values) == 1:
                yield values[0], "", ""
                return
            listing = f"assert (C{x} : In {x} (seq {values[0]} {len(values)})) by (apply in_seq; lia). "
            for value in values:
                before = listing * (value == values[0]) + f"destruct C{x} as [<-|C{x}]. "
                yield value, before, f" destruct C{x}." * (value == values[-1])

        for age, opening, closing in each("age"):
            yield opening + "\n  ".join(a + proofs[age, term] + b for term, a, b in each("term")) + closing


def _exactly_zero(statement: Statement, theorem: _Theorem) -> str:
    """No interval shows that an error is 0, so this is algebra."""
    claim, table = statement.claim, statement.claim.mortality
    if not (claim.kind == "udd" and isinstance(table, Table) and table.between == "udd"):
        raise InputError("no file for Coq can be written: the error is exactly 0, which no interval can show")
    steps = ["unfold error, annuity_m, annuity" + ", endowment" * ("term" in claim.ranges) + "; cbv zeta."]
    steps.append("rewrite udd_is_exact by lia.")
    if "term" not in claim.ranges:
        x = statement.arguments(theorem.ranges)["age"]
        youngest, oldest = map(int, theorem.ranges["age"])
        each = f"assert (C : In {x} (seq {youngest} {oldest - youngest + 1})) by (apply in_seq; lia)"
        cases = (
            f"{each}; repeat (destruct C as [<-|C]; [reflexivity|]); destruct C"
            if x == "x"
            else "reflexivity"
        )
        steps.append(f"assert (E : life {x} = removelast (life {x}) ++ [Last]) by ({cases}).")
        steps.append("rewrite E, none_survive.")
    steps.append("rewrite Rminus_diag_eq, Rabs_R0 by ring. lra.")
    return "\n  ".join([theorem.introduction(), *steps]).strip()


def _helpers(statement: Statement) -> Iterator[str]:
    mortality = statement.claim.mortality
    yield _lemmas("near")
    unfolding = f"cbv -[{_KEPT}{' hazard' * isinstance(mortality, Formula)}]"
    yield f"Ltac unfolded := {unfolding}."
    if isinstance(mortality, Formula):
        yield (
            "Ltac use_unfolded H :=\n  match type of H with near ?y ?c ?r =>\n"
            f"    let z := eval {unfolding} in y in use (H : near z c r)\n  end."
        )
    if len(_real_inputs(statement.claim, statement.claim.ranges)) == 2:
        yield _lemmas("planes")
    if mortality:
        yield _lemmas("value")
    if mortality and statement.is_graded:
        yield _lemmas("graded")
    if statement.is_udd:
        yield _lemmas("alpha")
    if statement.is_udd and isinstance(mortality, Table) and mortality.between == "udd":
        yield _lemmas("uniform")
    if statement.is_open and isinstance(mortality, Table):
        yield f"Definition closes := {str(mortality.q[-1] == 1).lower()}."
        yield _lemmas("curves")
        yield _lemmas("rates")


def coq_script(proof: Proof) -> str:
    claim, theorems = proof.claim, []
    require_finite_sums(claim)
    statement, fineness = Statement(claim), resolution(claim, proof.tolerance)
    if proof.bound is not None:
        bound = Fraction(proof.bound)
        room = fineness * closeness(claim, bound)
        if proof.attained is not None and not statement.is_open:
            room = max(room, (bound - Fraction(proof.attained)) / 64)
        theorems.append(_Theorem(statement, "everywhere", claim.ranges, bound, room))
    if proof.attained and proof.witness and not statement.is_open:
        attained = Fraction(proof.attained)
        room = fineness * closeness(claim, attained)
        theorems.append(_Theorem(statement, "somewhere", wording.at(proof.witness), attained, room))
    if not theorems:
        raise InputError("no file for Coq can be written: the search found no bound to state")
    with ctx.workprec(PRECISION), series_of_length(SERIES_LENGTH):
        proofs = [_exactly_zero(statement, each) if proof.bound == 0 else each.proof() for each in theorems]
    libraries = "From Coquelicot Require Import Hierarchy RInt.\n" * isinstance(claim.mortality, Formula)
    parts = [
        comment(proof.statement),
        comment(
            "Check this file with coqc. A reader needs only the first part, which states the claim: Coq "
            "checks all of the second." + " What a curve attains is not stated here." * statement.is_open
        ),
        f"From Coq Require Import Reals Bool List Lia Lra.\n{libraries}From Interval Require Import Tactic.\n"
        "Import ListNotations.\nOpen Scope R_scope.",
        "(** * The claim *)",
        *statement.definitions(),
        *(f"Definition {each.name} : Prop :=\n  {each.text}." for each in theorems),
        "(** * The proof *)",
        *_helpers(statement),
        *(lemma for each in theorems for lemma in each.lemmas),
        *(
            f"Theorem {each.name}_holds : {each.name}.\nProof.\n  unfold {each.name}. {text}\nQed."
            for each, text in zip(theorems, proofs, strict=True)
        ),
    ]
    return "\n\n".join(parts) + "\n"
