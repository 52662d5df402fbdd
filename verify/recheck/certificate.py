"""Reading a certificate. It is data: JSON is parsed, and nothing in it is executed."""

import json
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, get_args

from verify.recheck.claims import (
    FORMAT_VERSIONS,
    MAX_BOXES,
    MAX_DEGREE,
    MAX_LEVEL,
    Claim,
    Point,
    Ranges,
    Status,
)
from verify.recheck.mortality import MAX_RATE_LENGTH, Formula, Mortality, Piece, Table
from verify.recheck.numbers import Malformed, number, shown

MAX_BYTES = 20_000_000
_TYPES = {dict: "an object", list: "a list", str: "text", int: "a whole number", bool: "true or false"}


@dataclass(frozen=True)
class Box:
    ranges: Ranges
    bound: Fraction | None
    level: int


@dataclass(frozen=True)
class Certificate:
    claim: Claim
    statement: str
    assumptions: list[Any]
    status: Status
    bound: Fraction | None
    attained: Fraction | None
    witness: Point | None
    tolerance: Fraction | None
    degree: int
    boxes: list[Box]


def parsed(content: bytes) -> Certificate:
    """The certificate, well formed but not yet believed."""
    if len(content) > MAX_BYTES:
        raise Malformed(f"a certificate may have at most {MAX_BYTES} bytes")
    try:
        data = json.loads(content, parse_float=str, parse_constant=str, object_pairs_hook=_without_repeats)
    except Malformed:
        raise
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise Malformed(f"not a certificate: the JSON is damaged{where}") from None
    version = _field(data, "format_version", int)
    if version not in FORMAT_VERSIONS:
        raise Malformed(f"format_version is {shown(version)}; this checker reads 1 and 2 only")
    stated = _field(data, "claim", dict)
    _require_known(
        stated, "the claim", "kind", "options", "ranges", "relative", *["mortality"] * (version > 1)
    )
    claim = Claim(
        _field(stated, "kind", str),
        _field(stated, "options", dict),
        _ranges(stated),
        _field(stated, "relative", bool),
        _mortality(_field(stated, "mortality", dict)) if version > 1 else None,
    )
    if (status := _field(data, "status", str)) not in get_args(Status):
        raise Malformed(f"status must be proved, refuted or undecided, not {shown(status)}")
    if len(boxes := _field(data, "boxes", list)) > MAX_BOXES:
        raise Malformed(f"a certificate may have at most {MAX_BOXES} boxes")
    witness = None if _field(data, "witness") is None else _field(data, "witness", dict)
    tolerance = _optional(data, "tolerance")
    if tolerance is not None and (tolerance < 0 or (claim.is_inequality and tolerance > 1)):
        # Else the status could be `proved` while the inequality is not.
        raise Malformed("tolerance must be at least 0, and for an inequality at most 1")
    return Certificate(
        claim,
        _field(data, "statement", str),
        _field(data, "assumptions", list),
        status,
        _optional(data, "bound"),
        _optional(data, "attained"),
        witness and {name: number(value, "the witness") for name, value in witness.items()},
        tolerance,
        _within(data, "degree", 1, MAX_DEGREE),
        [_box(box, index, claim) for index, box in enumerate(boxes, 1)],
    )


def _require_known(data: dict[str, Any], name: str, *keys: str) -> None:
    if unknown := data.keys() - set(keys):
        raise Malformed(f"{name} has an unknown part, {shown(min(unknown))}")


def _mortality(data: dict[str, Any]) -> Mortality:
    select = _field(data, "select", dict)
    if not all(re.fullmatch("0|[1-9][0-9]{0,2}", age) for age in select):
        raise Malformed("the keys of select must be whole ages")
    if "q" in data:
        _require_known(data, "the table", "start", "between", "q", "select")
        own = {int(age): _rates(select, age) for age in select}
        return Table(_field(data, "start", int), _rates(data, "q"), _field(data, "between", str), own)
    _require_known(data, "the law", "force", "select", "dies_out", "tail")
    first = {int(age): _pieces(select, age) for age in select}
    return Formula(_pieces(data, "force"), _field(data, "dies_out", bool), _optional(data, "tail"), first)


def _rates(data: Any, key: str) -> tuple[Fraction, ...]:
    return tuple(number(rate, "a rate", MAX_RATE_LENGTH) for rate in _field(data, key, list))


def _pieces(data: Any, key: str) -> tuple[Piece, ...]:
    pieces = _field(data, key, list)
    if any(type(piece) is not list or len(piece) != 3 or type(piece[2]) is not str for piece in pieces):
        raise Malformed("a piece of a force must be a list of two ages and a formula")
    return tuple(Piece(number(start, "an age"), number(end, "an age"), text) for start, end, text in pieces)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # A reader of the file and this checker must not see different values.
    data = dict(pairs)
    if len(data) < len(pairs):
        raise Malformed("a key stands twice in one object")
    return data


def _field(data: Any, key: str, kind: type | None = None) -> Any:
    if not isinstance(data, dict) or key not in data:
        raise Malformed(f"{key} is missing")
    if kind and type(data[key]) is not kind:
        raise Malformed(f"{key} must be {_TYPES[kind]}")
    return data[key]


def _optional(data: Any, key: str) -> Fraction | None:
    return None if _field(data, key) is None else number(data[key], key)


def _within(data: Any, key: str, least: int, most: int) -> int:
    if not least <= _field(data, key, int) <= most:
        raise Malformed(f"{key} must be from {least} to {most}")
    return data[key]


def _ranges(data: Any) -> Ranges:
    ranges = {}
    for name, ends in _field(data, "ranges", dict).items():
        if type(ends) is not list or len(ends) != 2:
            raise Malformed(f"the range of {shown(name)} must be a list of two numbers")
        ranges[name] = (number(ends[0], shown(name)), number(ends[1], shown(name)))
    return ranges


def _box(data: Any, index: int, claim: Claim) -> Box:
    """An input that a box does not list has the claim's whole range."""
    try:
        ranges = _ranges(data)
        if unknown := ranges.keys() - claim.ranges.keys():
            raise Malformed(f"the claim has no input {shown(min(unknown))}")
        return Box({**claim.ranges, **ranges}, _optional(data, "bound"), _within(data, "level", 0, MAX_LEVEL))
    except Malformed as error:
        raise Malformed(f"box {index}: {error}") from None
