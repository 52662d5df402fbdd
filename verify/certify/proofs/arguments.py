"""From what a person types to a well-formed claim."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from references.basis import Basis, parse_interest, parse_range
from references.errors import InputError
from references.exact import Number, bounded, exact, is_infinite, one_of, payments_a_year, whole
from references.laws.base import Law
from references.laws.makeham import Makeham
from references.laws.parsing import split_outside_brackets
from verify.certify.proofs.mortalities import Reach, mortality_of
from verify.certify.proofs.unoffered import offered_inequality
from verify.recheck.claims import CONSTANTS, LIMITS, Claim, Ranges
from verify.recheck.kinds import APPROXIMATIONS, KINDS, ON_ANY_MORTALITY, OTHER_AGES, WEIGHTS, Option
from verify.recheck.numbers import Malformed, number, written

Range: TypeAlias = Number | Sequence[Number]
"""One number, a pair of ends, or text such as "20..100"."""


def claim_of(
    kind: str,
    basis: Basis | Law | str,
    inputs: dict[str, Range | None],
    options: dict[str, Any],
    relative: bool,
) -> Claim:
    """The claim with its defaults filled in. An input or an option that is None was not given."""
    if kind == "iff" and inputs["new_interest"] is not None:
        kind = "iff-series"
    elif kind == "iff" and options.get("terms") is not None:
        raise InputError("terms belongs to the change-of-interest series, which needs a new interest")
    kind = offered_inequality(kind) if "." in str(kind) else one_of(kind, "the claim", APPROXIMATIONS)
    if is_infinite(inputs["term"]):
        inputs = inputs | {"term": None}
    given = {name: _range(value, name) for name, value in inputs.items() if value is not None}
    ranges = dict(given)
    if isinstance(basis, str) and has_ranges(basis):
        constants: Ranges | None = _law_ranges(basis)
        ranges.setdefault("interest", (Fraction(0), Fraction(0)))
    else:
        basis = basis if isinstance(basis, Basis) else Basis(basis)
        constants = _constants(basis)
        if "interest" not in ranges:
            name, rate = (
                ("delta", exact(basis.delta)) if basis.interest is None else ("interest", basis.interest)
            )
            ranges[name] = (rate, rate)
    if constants is None and kind not in ON_ANY_MORTALITY:
        raise InputError(
            f"{kind} is offered for the laws of Makeham and Gompertz only, without shift or selection; "
            "`verify certify --help` says what is offered on any mortality"
        )
    if "age" not in ranges:
        raise InputError(f"{kind} needs age")
    ranges |= constants or {}
    allowed = KINDS[kind].options
    chosen = {
        name: _option(value, name, allowed.get(name)) for name, value in options.items() if value is not None
    }
    if kind == "euler":
        chosen.setdefault("terms", whole(chosen.get("order", 0), "order") + 3)
    defaults = {name: _option(option.default, name, option) for name, option in allowed.items()}
    options, mortality = defaults | chosen, None
    try:
        if constants is None and isinstance(basis, Basis):
            known = {name: value for name, value in options.items() if name in allowed}
            mortality = mortality_of(basis, _reach(kind, known, ranges), kind == "between-ages")
        ordered = {name: ranges[name] for name in LIMITS if name in ranges}
        return Claim(kind, options, ordered, bool(relative), mortality)
    except Malformed as error:
        raise InputError(str(error)) from None


def other_lives(
    ages: Sequence[Range] | Number | None, weights: Sequence[Range] | Number | None
) -> dict[str, Range]:
    """The inputs that describe the lives after the first."""
    inputs: dict[str, Range] = {}
    for names, typed in ((OTHER_AGES, ages), (WEIGHTS, weights)):
        if len(values := _listed(typed)) > len(names):
            raise InputError(f"a claim has at most {len(names)} lives after the first, not {len(values)}")
        inputs.update(zip(names, values, strict=False))
    return inputs


def tolerance_of(claim: Claim, tolerance: Number | None) -> Fraction | None:
    if tolerance is None:
        return None
    value = bounded(tolerance, "tolerance", at_least=0, at_most=1 if claim.is_inequality else 10**100)
    try:
        return number(written(value), "tolerance")
    except ValueError:
        raise InputError("tolerance has too many digits or too small an exponent for a certificate") from None


def _listed(value: Any) -> list[Any]:
    if isinstance(value, str):
        return value.split(",")
    return list(value) if isinstance(value, Sequence) else [value] * (value is not None)


def _option(value: Any, name: str, option: Option | None) -> Any:
    """A value as the claim holds it. The claim itself refuses what is out of place."""
    if option is None or not option.numbers:
        return value
    if option.is_list:
        return [whole(part, name) for part in _listed(value)]
    if name == "frequency":
        return payments_a_year(value) or "inf"
    return "inf" if is_infinite(value) else whole(value, name)


def _range(value: Range, name: str) -> tuple[Fraction, Fraction]:
    reader: Callable[[Any, str], Fraction] = parse_interest if name.endswith("interest") else exact
    if isinstance(value, str):
        return parse_range(value, name, reader)
    ends = list(value) if isinstance(value, Sequence) and not isinstance(value, range) else [value, value]
    if len(ends) != 2:
        raise InputError(f"{name} must be a number or a pair of ends, not {len(ends)} numbers")
    low, high = (reader(end, name) if isinstance(end, str) else exact(end, name) for end in ends)
    return low, high


def has_ranges(text: str) -> bool:
    """Whether the text spells Makeham's law with a range for a constant."""
    name, _, rest = text.partition(":")
    return name.strip().lower() in ("makeham", "gompertz") and ".." in rest


def _constants(basis: Basis) -> Ranges | None:
    """Those of Makeham's law, where its own lemmas hold."""
    law = basis.law
    if basis.select is None and isinstance(law, Makeham) and law.growth > 0:
        return (
            {name: (value, value) for name, value in law.given}
            if LIMITS.keys() >= dict(law.given).keys()
            else None
        )
    return None


def _reach(kind: str, options: dict[str, Any], ranges: Ranges) -> Reach:
    youngest, oldest = ranges["age"]
    if not 0 <= youngest <= oldest < LIMITS["age"][1]:
        raise InputError(f"age must run from low to high, from 0 to below {LIMITS['age'][1]}, for a proof")
    if youngest.denominator * oldest.denominator > 1:
        raise InputError("age must be whole years, except under Makeham's plain law")
    forces = [float(ranges["delta"][0])] if "delta" in ranges else []
    rates = [rate for name in ("interest", "new_interest") for rate in ranges.get(name, ())]
    if not all(LIMITS["interest"][0] < rate < LIMITS["interest"][1] for rate in rates):
        raise InputError("interest must lie above -90% and below 1000% for a proof")
    forces += [math.log1p(rate) for rate in rates]
    # The series' remainder is bounded as if the change of rate worked against the discount.
    least = min(forces) - (max(forces) - min(forces)) * (kind == "iff-series")
    third_term = kind != "iff-series" and options.get("terms") == 3
    is_open = kind == "between-ages"
    years = max(math.ceil(ranges["term"][1]), 1) + (third_term or is_open) if "term" in ranges else None
    order = options.get("order", options.get("terms", 0) * (kind == "iff-series"))
    looks_back = is_open or options.get("force") == "estimated"
    return Reach(range(int(youngest), int(oldest) + 1), years, looks_back, least, min(order, 20))


def _law_ranges(text: str) -> Ranges:
    """The constants of a law such as `makeham:A=0.0002..0.0003,B=2.7e-6,c=1.124`."""
    law, _, rest = text.partition(":")
    law = law.strip().lower()
    ranges = {"A": (Fraction(0), Fraction(0))} if law == "gompertz" else {}
    allowed = [name for group in CONSTANTS[len(ranges) :] for name in group]
    for part in split_outside_brackets(rest.strip(), ","):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        if name == "shift":
            raise InputError("a law with a range of constants takes no shift; add the shift to the ages")
        if not equals or name in ranges:
            raise InputError(
                f"{law}: write each constant once, as NAME=VALUE or NAME=LOW..HIGH; not {part[:40]!r}"
            )
        ranges[one_of(name, f"a constant of {law}", allowed)] = parse_range(value, name)
    return ranges
