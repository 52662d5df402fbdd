"""From what a person types to a well-formed claim."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from references.basis import Basis, parse_interest, parse_range
from references.errors import InputError
from references.exact import Number, bounded, exact, is_infinite, one_of, payments_a_year, whole
from references.laws.base import Law
from references.laws.makeham import Makeham
from references.laws.parsing import EXAMPLES, split_outside_brackets
from verify.certify.proofs.unoffered import offered_inequality
from verify.recheck.claims import CONSTANTS, LIMITS, Claim, Malformed, Ranges, number, written
from verify.recheck.kinds import APPROXIMATIONS, KINDS, OTHER_AGES, WEIGHTS, Option

Range: TypeAlias = Number | Sequence[Number]
"""One number, a pair of ends, or text such as "20..100"."""

_ONLY_MAKEHAM = "the lemmas hold for the laws of Makeham and Gompertz only, without shift or selection"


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
    ranges = {**_ranges_of(basis), **given}
    if "interest" in given:
        ranges.pop("delta", None)
    elif "delta" not in ranges:
        ranges.setdefault("interest", (Fraction(0), Fraction(0)))
    allowed = KINDS[kind].options
    chosen = {
        name: _option(value, name, allowed.get(name)) for name, value in options.items() if value is not None
    }
    if kind == "euler":
        chosen.setdefault("terms", whole(chosen.get("order", 0), "order") + 3)
    defaults = {name: _option(option.default, name, option) for name, option in allowed.items()}
    try:
        return Claim(
            kind, defaults | chosen, {name: ranges[name] for name in LIMITS if name in ranges}, bool(relative)
        )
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


def _ranges_of(basis: Basis | Law | str) -> Ranges:
    if isinstance(basis, str):
        return _law_ranges(basis)
    if isinstance(basis, Makeham):
        return {name: (value, value) for name, value in basis.given}
    if not isinstance(basis, Basis) or basis.select is not None:
        raise InputError(_ONLY_MAKEHAM)
    name, rate = ("delta", exact(basis.delta)) if basis.interest is None else ("interest", basis.interest)
    return {**_ranges_of(basis.law), name: (rate, rate)}


def _law_ranges(text: str) -> Ranges:
    """The constants of a law such as `makeham:A=0.0002..0.0003,B=2.7e-6,c=1.124`."""
    law, _, rest = text.partition(":")
    law = law.strip().lower()
    if law not in ("makeham", "gompertz"):
        raise InputError(f"{_ONLY_MAKEHAM}; not {law[:40]!r}")
    if not rest.strip():
        raise InputError(f"{law} needs its constants, as in {law}:{EXAMPLES[law]}")
    ranges = {"A": (Fraction(0), Fraction(0))} if law == "gompertz" else {}
    allowed = [name for group in CONSTANTS[len(ranges) :] for name in group]
    for part in split_outside_brackets(rest.strip(), ","):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        if name == "shift":
            raise InputError(f"{_ONLY_MAKEHAM}; add the shift to the ages")
        if not equals or name in ranges:
            raise InputError(
                f"{law}: write each constant once, as NAME=VALUE or NAME=LOW..HIGH; not {part[:40]!r}"
            )
        ranges[one_of(name, f"a constant of {law}", allowed)] = parse_range(value, name)
    return ranges
