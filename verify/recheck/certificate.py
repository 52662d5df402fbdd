"""Reading a certificate. It is data: JSON is parsed, and nothing in it is executed."""

import json
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, get_args

from verify.recheck.claims import (
    FORMAT_VERSION,
    MAX_BOXES,
    MAX_DEGREE,
    MAX_LEVEL,
    Claim,
    Malformed,
    Point,
    Ranges,
    Status,
    number,
    shown,
)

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
    if version != FORMAT_VERSION:
        raise Malformed(f"format_version is {shown(version)}; this checker reads {FORMAT_VERSION} only")
    stated = _field(data, "claim", dict)
    if unknown := stated.keys() - {"kind", "options", "ranges", "relative"}:
        raise Malformed(f"the claim has an unknown part, {shown(min(unknown))}")
    claim = Claim(
        _field(stated, "kind", str),
        _field(stated, "options", dict),
        _ranges(stated),
        _field(stated, "relative", bool),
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
