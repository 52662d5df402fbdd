"""What a reader of the file must check: the definitions, and the claim in their terms."""

from fractions import Fraction
from math import factorial

from references.laws.makeham import Makeham
from verify.certify.proofs.coq.text import comment, formula, number
from verify.certify.proofs.force_texts import makeham_texts
from verify.recheck.claims import CONSTANTS, Claim, Ranges
from verify.recheck.formulas import tree_of
from verify.recheck.mortality import Formula, Rate, Table, Year

LETTERS = {"age": "x", "term": "n", "interest": "i", "new_interest": "i'"}

_BASICS = """\
Definition real (n : nat) : R := IZR (Z.of_nat n).
Coercion real : nat >-> R.

(* f 0 + f 1 + ... + f (n - 1) *)
Fixpoint sum (n : nat) (f : nat -> R) : R := match n with O => 0 | S k => sum k f + f k end.

(* The force of interest, and the value of 1 that is due after t years. *)
Definition delta (i : R) := ln (1 + i).
Definition v (i t : R) := exp (- t * delta i)."""

_CHOOSE = """\
(* The binomial coefficient t (t - 1) ... (t - k + 1) / k! *)
Fixpoint choose (t : R) (k : nat) : R := match k with O => 1 | S j => choose t j * (t - j) / (j + 1) end."""

_VALUE = """\
(* The value of a payment for each year that is begun alive; pay t y is what year y, the t-th, is worth at
   its start. It is this year's payment, and the discounted rest for those who survive. *)
Fixpoint value (pay : nat -> year -> R) (years : list year) (i : R) : R :=
  match years with
  | [] => 0
  | y :: later => pay O y + v i 1 * p y * value (fun t => pay (S t)) later i
  end.
Definition endowment_of (years : list year) (i : R) :=
  v i (length years) * fold_right (fun y rest => p y * rest) 1 years."""

_ALPHA = """\
(* alpha = i d / (i(m) d(m)) and beta = (i - i(m)) / (i(m) d(m)), as sums that also hold at i = 0. The
   theorem alpha_and_beta below proves that they are those quotients. *)
Definition beta (m : nat) (i : R) := sum m (fun j => j / m * v i (j / m - 1)) / m.
Definition alpha (m : nat) (i : R) := sum m (fun j => v i (j / m)) / m + beta m i * (1 - v i 1)."""

_ADMISSIBLE = """\
(* A curve l of survivors that passes through the table, and whose force does not fall but at the ages in
   falls: between those ages, ln l is concave. *)
Definition admissible (l : R -> R) :=
  0 < l first_year
  /\\ (forall y : nat, (first_year <= y <= last_year)%nat -> l (y + 1) = p y * l y)
  /\\ (forall a b, a <= b -> 0 <= l b <= l a)
  /\\ (forall a b c, first_year <= a -> a < b < c -> c <= last_year + 1 -> 0 < l c ->
      (forall y : nat, In y falls -> ~ a < y < c) ->
      (c - b) * ln (l a) + (b - a) * ln (l c) <= (c - a) * ln (l b))."""

_WITHIN = {
    "udd": ("1 - s * q", "q"),
    "constant-force": ("exp (s * ln (1 - q))", "- ln (1 - q)"),
    "balducci": ("(1 - q) / (1 - (1 - s) * q)", "q / (1 - q)"),
}
_MEANINGS = {
    "annuity": "The yearly annuity-due.",
    "annuity_m": "The annuity-due of 1 a year, paid in m parts.",
    "increasing": "The annuity a(r) of order r.",
    "cover": "The death cover A(r) of order r, paid at the end of the year.",
    "coefficient": "Coefficient k of the change-of-interest series.",
    "linearised": "Iff's approximation: the part of survival that ages, exp y, is replaced by 1 + y.",
}
_PARAMETERS = {
    "annuity_m": "(m : nat) ",
    "increasing": "(r : nat) ",
    "cover": "(r : nat) ",
    "coefficient": "(k : nat) ",
}
_BY_YEARS = {
    "annuity": "fun _ _ => 1",
    "annuity_m": "fun _ => instalments m i",
    "increasing": "fun t _ => choose (t + r) r * 1",
    "cover": "fun t y => choose (t + r) r * (v i 1 * (1 - p y))",
    "coefficient": "fun t _ => choose (t + 0) k * 1",
}
_BY_MAKEHAM = {
    "annuity": "v i t * survival x t",
    "annuity_m": "sum m (fun j => v i (t + j / m) * survival x (t + j / m)) / m",
    "increasing": "choose (t + r) r * v i t * survival x t",
    "cover": "choose (t + r) r * v i (t + 1) * (survival x t - survival x (t + 1))",
    "coefficient": "choose t k * v i t * survival x t",
    "linearised": "v i t * exp (- A * t) * (1 - ageing x t)",
}


def makeham_of(claim: Claim) -> Makeham:
    return Makeham(
        **{name: claim.ranges[name][0] for group in CONSTANTS for name in group if name in claim.ranges}
    )


def year_text(year: Year, age: int) -> str:
    if not isinstance(year, Rate):
        return f"Year (fun x => {formula(tree_of(year.pieces[0].force))}) {age}"
    if year.between == "any":
        return f"{age}%nat"
    return "Last" if year.is_last else f"Rate {number(year.q)}"


def _listed(items: list[str], first_age: int) -> str:
    lines = (f"\n  (* {age} *) {item}" for age, item in enumerate(items, first_age))
    return f"[{';'.join(lines)} ]"


def _years(years: list[Year], first_age: int) -> str:
    return _listed([year_text(year, age) for age, year in enumerate(years, first_age)], first_age)


class Statement:
    """The text of one claim. A value such as `("increasing", 2, "interest")` is a sum that it rests on."""

    def __init__(self, claim: Claim) -> None:
        self.claim, self.m = claim, claim.options.get("frequency", 1)
        self.values: dict[tuple[str, int | None, str], None] = {}
        self.life = "x n" if "term" in claim.ranges else "x"
        self.is_open, self.is_udd = (
            claim.kind == "between-ages",
            "udd" in (claim.kind, claim.options.get("approximation")),
        )
        self._binders = f"(x : {'nat' if claim.mortality else 'R'})" + " (n : nat)" * ("term" in claim.ranges)
        self.name = "ratio" if claim.is_inequality else "error"
        self._body = self._ratio() if claim.is_inequality else self._error()

    def _value(self, name: str, parameter: int | None = None, rate: str = "interest") -> str:
        self.values[name, parameter, rate] = None
        curve = " l" * (self.is_open and name == "annuity_m")
        return f"{name}{curve}{'' if parameter is None else f' {parameter}'} {self.life} {LETTERS[rate]}"

    def _error(self) -> str:
        claim, temporary, lets = self.claim, "term" in self.claim.ranges, ""
        if claim.kind == "iff":
            true, near = self._value("annuity"), self._value("linearised")
        elif claim.kind == "iff-series":
            true, lets = (
                self._value("annuity", None, "new_interest"),
                "let u := (1 + i) / (1 + i') - 1 in\n  ",
            )
            terms = (f"u ^ {k} * {self._value('coefficient', k)}" for k in range(claim.options["terms"]))
            near = "\n    + ".join(terms)
        else:
            true, yearly, m = self._value("annuity_m", self.m), self._value("annuity"), self.m
            lost = " * (1 - endowment x n i)" * temporary
            near = f"{yearly} - (1 - 1 / {m}) / 2{lost}"
            if self.is_udd:
                near = f"alpha {m} i * {yearly} - beta {m} i{lost}"
            if claim.uses_force:
                later = " - endowment x n i * (mu x n + delta i)" * temporary
                near += f"\n    - (1 - 1 / {m} ^ 2) / 12 * (mu x 0 + delta i{later})"
        return (
            f"{lets}let approximation := {near} in\n  Rabs ({true} - approximation)"
            + f" / {true}" * claim.relative
        )

    def _ratio(self) -> str:
        claim, name = self.claim, self.claim.kind.rpartition(".")[2]
        r, k = claim.options.get("order", 0), sum(claim.splits)

        def a(order: int) -> str:
            return "1" if order < 0 else self._value("cover" if name == "56b" else "increasing", order)

        def product(factors: list[str]) -> str:
            return f"({' * '.join(factors)})"

        def below() -> str:
            return f"{a(r)} / {a(0)} ^ {r + 1}"

        def above() -> str:
            return f"{a(0)} ^ {r + 1} / {factorial(r + 1)} / {a(r)}"

        ratios = {
            "56": lambda: f"{a(r)} ^ 2 / ({r + 1} / {r} * {a(r + 1)} * {a(r - 1)})",
            "61": lambda: f"{a(r)} / {product([*(a(j - 1) for j in claim.splits), a(r - k)])}",
            "62": below,
            "63": lambda: f"{a(r)} / Rpower {product([a(j) for j in range(r)])} (2 / {r})",
            "67": lambda: f"{product([f'({a(0)} + {j})' for j in range(r)])} / {factorial(r)} / {a(r - 1)}",
            "68": above,
            "69": lambda: f"Rmax ({above()}) ({below()})",
            "de": lambda: f"{self._value('linearised')} / {self._value('annuity')}",
        }
        return ratios[name[:2]]()

    def definitions(self) -> list[str]:
        claim, names = self.claim, dict.fromkeys(name for name, _, _ in self.values)
        parts = [_BASICS, *[_CHOOSE] * self.is_graded]
        parts += self._by_years(claim.mortality) if claim.mortality else self._by_makeham()
        for name in names:
            curve = "(l : R -> R) " * (self.is_open and name == "annuity_m")
            body = f"sum n (fun t => {_BY_MAKEHAM[name]})"
            if claim.mortality:
                pay = _BY_YEARS[name].replace("instalments", "instalments l" if curve else "instalments")
                body = f"value ({pay}) (life {self.life}) i"
            head = f"Definition {name} {curve}{_PARAMETERS.get(name, '')}{self._binders} (i : R)"
            parts.append(f"{comment(_MEANINGS[name])}\n{head} :=\n  {body}.")
        if "term" in claim.ranges:
            body = "endowment_of (life x n) i" if claim.mortality else "v i n * survival x n"
            parts.append(
                f"(* The pure endowment. *)\nDefinition endowment {self._binders} (i : R) := {body}."
            )
        rates = " ".join(LETTERS[name] for name in ("interest", "new_interest") if name in claim.ranges)
        head = f"Definition {self.name} {'(l : R -> R) ' * self.is_open}{self._binders} ({rates} : R)"
        return [*parts, *[_ALPHA] * self.is_udd, f"{head} :=\n  {self._body}."]

    @property
    def is_graded(self) -> bool:
        return any(name in ("increasing", "cover", "coefficient") for name, _, _ in self.values)

    def _by_makeham(self) -> list[str]:
        A, B, log_c = (formula(tree_of(text)) for text in makeham_texts(makeham_of(self.claim)))
        parts = [
            "(* The force of mortality is A + B c^x, and L = ln c. Survival is from age x for t years. *)\n"
            f"Definition A := {A}.\nDefinition B := {B}.\nDefinition L := {log_c}.\n"
            "Definition ageing (x t : R) := B * exp (L * x) * ((exp (L * t) - 1) / L).\n"
            "Definition survival (x t : R) := exp (- A * t - ageing x t)."
        ]
        force = (
            "- ln (survival (x + t - 1) 2) / 2" if self.claim.estimates_force else "A + B * exp (L * (x + t))"
        )
        return parts + [self._mu("R", force)] * self.claim.uses_force

    def _mu(self, age: str, force: str) -> str:
        kind = "estimated" if self.claim.estimates_force else "exact"
        return (
            f"(* The {kind} force, t years after entry. *)\nDefinition mu (x : {age}) (t : nat) := {force}."
        )

    def _by_years(self, mortality: Table | Formula) -> list[str]:
        claim = self.claim
        first = mortality.start if isinstance(mortality, Table) else int(mortality.pieces[0].start)
        if isinstance(mortality, Table) and self.is_open:
            parts, default = self._open_table(mortality), "O"
        else:
            parts, default = (
                self._year_type(mortality),
                "Last" if isinstance(mortality, Table) else "(Year id 0)",
            )
            if mortality.select:
                own = {x: mortality.life(x)[: mortality.select_years(x)] for x in mortality.select}
                cases = "".join(f"\n  | {x}%nat => {_years(years, x)}" for x, years in own.items())
                parts.append(
                    "(* By age at selection, the years before the table below takes over. *)\n"
                    f"Definition select (x : nat) : list year :=\n  match x with{cases}\n  | _ => []\n  end."
                )
            rest = (
                f"skipn (x - {first} + length (select x)) table"
                if mortality.select
                else f"skipn (x - {first}) table"
            )
            parts.append(
                f"Definition table : list year := {_years(mortality.common_years(), first)}.\n"
                f"Definition lifetime (x : nat) := {'select x ++ ' * bool(mortality.select)}{rest}."
            )
        years = "firstn n (lifetime x)" if "term" in claim.ranges else "lifetime x"
        parts += [f"(* The years of age that count. *)\nDefinition life {self._binders} := {years}.", _VALUE]
        if any(name == "annuity_m" for name, _, _ in self.values):
            alive = "(l (real y + j / m) / l (real y))" if self.is_open else "alive y (j / m)"
            parts.append(
                "(* One year's m payments. *)\n"
                f"Definition instalments {'(l : R -> R) ' * self.is_open}(m : nat) (i : R) (y : year) :=\n"
                f"  sum m (fun j => v i (j / m) * {alive}) / m."
            )
        now, before = (f"(nth {t} (lifetime {x}) {default})" for t, x in (("t", "x"), ("t", "(x - 1)")))
        force = f"\n  - ln (p {before} * p {now}) / 2" if claim.estimates_force else f"force {now}"
        return parts + [self._mu("nat", force)] * claim.uses_force

    def _year_type(self, mortality: Table | Formula) -> list[str]:
        meaning = (
            "alive y s is survival through its first part s, p through all of it, and force is at its start."
        )
        if isinstance(mortality, Formula):
            return [
                comment(f"A year of age: the force of mortality, and the age at its start. Then {meaning}")
                + "\n"
                "Inductive year := Year (mu : R -> R) (age : R).\n"
                "Definition hazard (mu : R -> R) (a b : R) : R := RInt mu a b.\n"
                "Definition alive (y : year) (s : R) := let (mu, x) := y in exp (- hazard mu x (x + s)).\n"
                "Definition p (y : year) := alive y 1.\n"
                "Definition force (y : year) := let (mu, x) := y in mu x."
            ]
        alive, force = _WITHIN[mortality.between]
        return [
            comment(f"A year of age has a rate q < 1, or is the last, with q = 1. Then {meaning}") + "\n"
            "Inductive year := Rate (q : R) | Last.\n"
            f"Definition alive (y : year) (s : R) := match y with Rate q => {alive} | Last => 1 - s end.\n"
            "Definition p (y : year) := match y with Rate q => 1 - q | Last => 0 end.\n"
            f"Definition force (y : year) := match y with Rate q => {force} | Last => 1 end."
        ]

    def _open_table(self, table: Table) -> list[str]:
        return [
            f"Definition rates : list R := {_listed([number(q) for q in table.q], table.start)}.\n"
            f"Definition first_year := {table.start}%nat.\n"
            f"Definition last_year := {table.start + len(table.q) - 1}%nat.\n"
            f"Definition falls : list nat := [{'; '.join(map(str, table.falls))}]%nat.",
            "(* A year is known by its age; p is survival through it. *)\n"
            "Notation year := nat (only parsing).\n"
            "Definition p (y : year) := 1 - nth (y - first_year) rates 1.\n"
            "Definition lifetime (x : nat) := seq x (S last_year - x).",
            _ADMISSIBLE,
        ]

    def arguments(self, ranges: Ranges) -> dict[str, str]:
        """For each input its letter, or its value if it is fixed."""
        given = {name: ranges[name] for name in LETTERS if name in ranges}
        return {name: LETTERS[name] if low < high else number(low) for name, (low, high) in given.items()}

    def measured(self, arguments: dict[str, str]) -> str:
        return f"{self.name} {'l ' * self.is_open}{' '.join(arguments.values())}"

    def quantified(self, ranges: Ranges, conclusion: str) -> str:
        """The conclusion for all values of the inputs that vary."""
        binders, premises = ["(l : R -> R)"] * self.is_open, ["admissible l"] * self.is_open
        for name, text in self.arguments(ranges).items():
            if text == LETTERS[name]:
                is_whole = self.claim.is_whole(name)
                binders.append(f"({text} : {'nat' if is_whole else 'R'})")
                premises.append(
                    f"({within(text, *ranges[name])})%nat" if is_whole else within(text, *ranges[name])
                )
        return (
            f"forall {' '.join(binders)},\n  {' -> '.join([*premises, conclusion])}"
            if binders
            else conclusion
        )


def within(letter: str, low: Fraction, high: Fraction) -> str:
    return f"{number(low)} <= {letter} <= {number(high)}"
