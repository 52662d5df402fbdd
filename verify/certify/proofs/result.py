"""The outcome of a proof, and its certificate."""

import json
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any

from verify.files import write_whole
from verify.recheck import wording
from verify.recheck.claims import Claim, Point, Ranges, Status
from verify.recheck.numbers import written
from verify.results import Result

METHOD = (
    "Branch and bound over boxes. On each box the remainder is enclosed by a Taylor model; "
    "quadrature errors, Euler-Maclaurin remainders and tails are bounded as in docs/lemmas.md."
)
METHOD_BY_YEARS = (
    "Branch and bound over boxes. On each box, values are built backwards year by year for every whole age "
    "and term, as Taylor models in the rate of interest; see docs/lemmas.md."
)


@dataclass(frozen=True)
class Box:
    ranges: Ranges
    bound: Decimal | None
    """None: no finite bound was found."""
    level: int
    """How accurately sums and integrals were taken; a hint for the checker."""


@dataclass(frozen=True)
class FriedliBound:
    """Friedli's bound I, II or III of the same error."""

    name: str
    largest: Decimal
    """Its largest value over the range, to 1%."""


@dataclass(frozen=True)
class Proof(Result):
    """What was proved of an error, or of the ratio of an inequality's smaller side to its larger one."""

    claim: Claim
    status: Status
    bound: Decimal | None
    """No value in the range is larger. None if the search ended before every box had a finite bound."""
    attained: Decimal | None
    """The value at `witness` is at least this."""
    witness: Point | None
    tolerance: Fraction | None
    boxes: tuple[Box, ...]
    degree: int
    """Of the Taylor models; a hint for the checker."""
    left: tuple[Box, ...] = ()
    """If `undecided`, the boxes whose bound is still too high, the worst first."""
    reason: str | None = None
    """If `undecided`, why the search ended."""
    friedli: tuple[FriedliBound, ...] = ()

    @property
    def subject(self) -> str:
        """What is bounded, in words."""
        return wording.subject(self.claim)

    @property
    def statement(self) -> str:
        """The claim and its outcome in one sentence."""
        return wording.statement(
            self.claim, self.status, _exact(self.bound), _exact(self.attained), self.tolerance
        )

    @property
    def assumptions(self) -> list[str]:
        return wording.assumptions(self.claim)

    @property
    def margin(self) -> Decimal | None:
        """Of an inequality: the smaller side falls short by at least this share of the larger."""
        if self.bound is None or not self.claim.is_inequality:
            return None
        return decimal_of(1 - Fraction(self.bound))

    def summary(self) -> dict[str, Any]:
        """The certificate without its boxes."""
        claim = self.claim
        return {
            "format_version": claim.format_version,
            "statement": self.statement,
            "status": self.status,
            "bound": text_of(self.bound),
            "attained": text_of(self.attained),
            "witness": self.witness and {name: written(value) for name, value in self.witness.items()},
            "tolerance": text_of(self.tolerance),
            "claim": {
                "kind": claim.kind,
                "options": dict(claim.options),
                "relative": claim.relative,
                "ranges": {name: list(map(written, ends)) for name, ends in claim.ranges.items()},
                **({"mortality": claim.mortality.data()} if claim.mortality else {}),
            },
            "assumptions": self.assumptions,
            "method": METHOD_BY_YEARS if claim.mortality else METHOD,
        }

    def box_data(self, box: Box) -> dict[str, Any]:
        """A box as JSON, without the inputs that the claim fixes."""
        varying = [name for name, (low, high) in self.claim.ranges.items() if low < high]
        ranges = {name: list(map(written, box.ranges[name])) for name in varying}
        return {"ranges": ranges, "bound": text_of(box.bound), "level": box.level}

    def certificate(self) -> str:
        """The JSON text that `verify recheck` reads, with one box to a line."""
        head = self.summary() | {"degree": self.degree}
        lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
        boxes = ",\n".join(f"    {json.dumps(self.box_data(box))}" for box in self.boxes)
        return "{\n" + ",\n".join([*lines, f'  "boxes": [\n{boxes}\n  ]']) + "\n}\n"

    def save(self, path: Path | str) -> None:
        """Write the certificate."""
        write_whole(path, self.certificate())

    def coq(self) -> str:
        """The text of a file for Coq: the claim from the definitions, and its proof by `interval`.

        It needs a claim whose sums are finite; docs/certify.md lists them. Any other raises `InputError`.

        >>> from verify.certify import prove
        >>> proof = prove("woolhouse", "table:q=0.3;0.5;1,start=98", age="98..99", interest="0%..8%")
        >>> "Theorem everywhere_holds" in proof.coq()
        True
        """
        from verify.certify.proofs.coq.script import coq_script

        return coq_script(self)


def _exact(value: Decimal | None) -> Fraction | None:
    return None if value is None else Fraction(value)


def decimal_of(value: Fraction) -> Decimal:
    """A rational that has a finite decimal, unchanged."""
    return Decimal(written(value))


def text_of(value: Decimal | Fraction | None) -> str | None:
    return None if value is None else written(Fraction(value))
