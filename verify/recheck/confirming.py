"""Everything that must be true of a certificate, checked in order of cost."""

import hashlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal

from verify.recheck import cohorts, wording
from verify.recheck.certificate import MAX_BYTES, Box, Certificate, parsed
from verify.recheck.claims import MAX_LEVEL, Claim, Point, Ranges, halves, status_of
from verify.recheck.intervals import Interval, TooWide, interval, iv
from verify.recheck.numbers import Malformed, written
from verify.recheck.quantities import measured

DEFAULT_BUDGET = 1_800
_MAX_CUTS_A_BOX = 200
# One more than the prover has, so that its finest bounds can be confirmed too.
_FINEST_LEVEL = MAX_LEVEL + 1
_ANYTHING = iv.mpf(["-inf", "inf"])


@dataclass(frozen=True)
class Recheck:
    """What the checker found. `statement` is made from the data that it checked, not copied from the file."""

    verdict: Literal["confirmed", "rejected", "unconfirmed"]
    """`rejected`: a part is false or does not fit the rest. `unconfirmed`: the checker could not decide."""
    problem: str | None
    statement: str
    assumptions: tuple[str, ...]
    status: str
    """The certificate's own; a refutation can be confirmed too."""
    bound: Fraction | None
    boxes: int
    sha256: str


class _Rejected(Exception):
    pass


class _Unconfirmed(Exception):
    pass


def recheck(
    path: Path | str, *, budget: float = DEFAULT_BUDGET, progress: Callable[[int, int], None] | None = None
) -> Recheck:
    """Check the certificate in a file, as docs/certify.md describes. Raises `Malformed` if it is unreadable.

    After about `budget` seconds the verdict is `unconfirmed`. `progress` is told how many boxes are
    confirmed, and of how many.
    """
    try:
        with open(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
        c = parsed(content)
    except OSError as error:
        raise Malformed(f"cannot read {path}: {error.strerror}") from None
    except Malformed as error:
        raise Malformed(f"{path}: {error}") from None
    statement = wording.statement(c.claim, c.status, c.bound, c.attained, c.tolerance)
    assumptions = wording.assumptions(c.claim)
    verdict: Literal["confirmed", "rejected", "unconfirmed"] = "confirmed"
    problem = None
    try:
        _require(c.statement == statement, "the statement in the file does not say what its data say")
        _require(c.assumptions == assumptions, "the assumptions in the file are not those of its claim")
        _confirm_conclusion(c)
        deadline = time.monotonic() + budget
        _confirm_cover(c.claim, c.boxes, deadline)
        _Recomputation(c, deadline).confirm(progress or (lambda done, total: None))
    except (_Rejected, _Unconfirmed) as error:
        verdict, problem = "rejected" if isinstance(error, _Rejected) else "unconfirmed", str(error)
    digest = hashlib.sha256(content).hexdigest()
    return Recheck(verdict, problem, statement, tuple(assumptions), c.status, c.bound, len(c.boxes), digest)


def _require(holds: bool, problem: str) -> None:
    if not holds:
        raise _Rejected(problem)


def _require_time(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise _Unconfirmed("the budget of time ran out")


def _confirm_conclusion(c: Certificate) -> None:
    justified = status_of(c.claim, c.bound, c.attained, c.tolerance)
    _require(c.status == justified, f"the status is {c.status}, but the numbers make it {justified}")
    for index, box in enumerate(c.boxes, 1):
        within = c.bound is None or (box.bound is not None and box.bound <= c.bound)
        _require(within, f"the bound of box {index} is above the bound of the whole")
    if c.attained is None:
        _require(c.witness is None, "there is a witness, but no value that it attains")
    else:
        _require(c.bound is None or c.attained <= c.bound, "the bound is below the value said to be attained")
        point, ranges = c.witness or {}, c.claim.ranges
        _require(point.keys() == ranges.keys(), "the witness does not give each input of the claim")
        for name, value in point.items():
            inside = ranges[name][0] <= value <= ranges[name][1]
            whole = value.denominator == 1 or not c.claim.is_whole(name)
            _require(inside and whole, f"the witness's {name} is not in the range")


def _confirm_cover(claim: Claim, boxes: list[Box], deadline: float) -> None:
    """The boxes must be what is left of the whole range after cutting it in half again and again."""
    pending = [(claim.ranges, [box.ranges for box in boxes])]
    while pending:
        _require_time(deadline)
        region, inside = pending.pop()
        if inside == [region]:
            continue
        for name in _varying(region):
            parts = [(half, _lying_in(half, name, inside)) for half in halves(claim, region, name)]
            if all(own for _, own in parts) and sum(len(own) for _, own in parts) == len(inside):
                pending += parts
                break
        else:
            raise _Rejected(f"the boxes do not cover {wording.place(region)} exactly once")


def _lying_in(region: Ranges, name: str, boxes: list[Ranges]) -> list[Ranges]:
    low, high = region[name]
    return [box for box in boxes if low <= box[name][0] and box[name][1] <= high]


def _varying(ranges: Ranges) -> list[str]:
    return [name for name, (low, high) in ranges.items() if low < high]


def _at_most(value: Interval, limit: Fraction) -> bool:
    return bool(value.b <= interval(limit).a)


class _Recomputation:
    def __init__(self, certificate: Certificate, deadline: float) -> None:
        self.certificate, self.claim, self.deadline = certificate, certificate.claim, deadline

    def confirm(self, progress: Callable[[int, int], None]) -> None:
        c = self.certificate
        if c.attained is not None and c.witness is not None:
            self._confirm_witness(c.witness, c.attained)
        for index, box in enumerate(c.boxes, 1):
            if box.bound is not None:
                self._confirm_box(box, box.bound, f"box {index} ({wording.place(box.ranges)})")
            progress(index, len(c.boxes))

    def _measure(self, ranges: Ranges, level: int, witness: bool = False) -> Interval:
        _require_time(self.deadline)
        try:
            if self.claim.mortality:
                on_time = partial(_require_time, self.deadline)
                return cohorts.measured(self.claim, ranges, level, self.certificate.degree, witness, on_time)
            return measured(self.claim, ranges, level, self.certificate.degree)
        except TooWide:
            return _ANYTHING

    def _confirm_witness(self, point: Point, attained: Fraction) -> None:
        for level in range(_FINEST_LEVEL + 1):
            value = self._measure(wording.at(point), level, witness=True)
            if _at_most(-value, -attained):
                return
            _require(
                value.b >= interval(attained).a, f"the value at the witness is below {written(attained)}"
            )
        raise _Unconfirmed(f"the value at the witness could not be shown to reach {written(attained)}")

    def _confirm_box(self, box: Box, bound: Fraction, name: str) -> None:
        """Our intervals are not the prover's, so a box may need to be cut up further."""
        pending = [(self._measure(box.ranges, box.level), box.ranges, box.level)]
        for _ in range(_MAX_CUTS_A_BOX):
            pending = sorted((part for part in pending if not _at_most(part[0], bound)), key=lambda p: p[0].b)
            if not pending:
                return
            value, ranges, level = pending.pop()
            axes = [axis for axis in _varying(ranges) if not self.claim.is_listed(axis)]
            point = {axis: halves(self.claim, ranges, axis)[0][axis][1] for axis in axes}
            centre = self._measure({**ranges, **wording.at(point)}, level)
            _require(centre.a <= interval(bound).b, f"the bound of {name} is exceeded within it")
            blurred = centre is not _ANYTHING and (4 * centre.delta).b > (value.b - centre.a).a
            if blurred and level < _FINEST_LEVEL:
                pending.append((self._measure(ranges, level + 1), ranges, level + 1))
            elif blurred or not axes:
                break
            else:
                cuts = [
                    [(self._measure(half, level), half, level) for half in halves(self.claim, ranges, axis)]
                    for axis in sorted(axes, key=lambda axis: -self._share(ranges, axis))
                ]
                pending += min(cuts, key=lambda cut: (cut[0][0].b + cut[1][0].b).b)
        raise _Unconfirmed(f"the bound of {name} could be neither confirmed nor refuted")

    def _share(self, ranges: Ranges, axis: str) -> Fraction:
        (low, high), (least, most) = ranges[axis], self.claim.ranges[axis]
        return (high - low) / (most - least)
