"""From what a person types to a well-formed claim."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from references.basis import Basis, parse_interest, parse_range
from references.errors import InputError
from references.exact import Number, bounded, exact, is_infinite, one_of, whole
from references.laws.base import Law
from references.laws.makeham import Makeham
from references.laws.parsing import split_outside_brackets
from verify.recheck.claims import (
    APPROXIMATIONS,
    GROUPS,
    INEQUALITIES,
    KINDS,
    LIMITS,
    Claim,
    Malformed,
    Ranges,
    number,
    written,
)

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
    one_of(
        kind,
        "the inequality" if "." in str(kind) else "the claim",
        INEQUALITIES if "." in str(kind) else APPROXIMATIONS,
    )
    if is_infinite(inputs["term"]):
        inputs = inputs | {"term": None}
    given = {name: _range(value, name) for name, value in inputs.items() if value is not None}
    ranges = {**_ranges_of(basis), **given}
    if "interest" in given:
        ranges.pop("delta", None)
    elif "delta" not in ranges:
        ranges.setdefault("interest", (Fraction(0), Fraction(0)))
    chosen = {name: _option(value, name) for name, value in options.items() if value is not None}
    if kind == "euler":
        chosen.setdefault("terms", whole(chosen.get("order", 0), "order") + 3)
    defaults = {name: option.default for name, option in KINDS[kind].options.items()}
    try:
        return Claim(
            kind, defaults | chosen, {name: ranges[name] for name in LIMITS if name in ranges}, bool(relative)
        )
    except Malformed as error:
        raise InputError(str(error)) from None


def tolerance_of(claim: Claim, tolerance: Number | None) -> Fraction | None:
    if tolerance is None:
        return None
    value = bounded(tolerance, "tolerance", at_least=0, at_most=1 if claim.is_inequality else 10**100)
    try:
        return number(written(value), "tolerance")
    except ValueError:
        raise InputError("tolerance has too many digits or too small an exponent for a certificate") from None


def _option(value: Any, name: str) -> Any:
    if name in ("force", "expansion"):
        return value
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
    law, _, rest = (part.strip() for part in text.lower().partition(":")[:1] + text.partition(":")[1:])
    if law not in ("makeham", "gompertz"):
        raise InputError(f"{_ONLY_MAKEHAM}; not {law[:40]!r}")
    ranges = {"A": (Fraction(0), Fraction(0))} if law == "gompertz" else {}
    allowed = [name for group in GROUPS[-2 if ranges else -3 :] for name in group]
    for part in split_outside_brackets(rest, ","):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        if name == "shift":
            raise InputError(f"{_ONLY_MAKEHAM}; add the shift to the ages")
        if not equals or name in ranges:
            raise InputError(
                f"{law}: write each constant once, as NAME=VALUE or NAME=LOW..HIGH; not {part[:40]!r}"
            )
        ranges[one_of(name, f"a constant of {law}", allowed)] = parse_range(value, name)
    return ranges
