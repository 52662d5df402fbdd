"""A proof over a range."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from verify.certify.proofs.result import Proof, text_of
from verify.recheck import wording
from verify.recheck.mortality import Table as Rates
from verify.recheck.numbers import written
from verify.report.document import JSON, Block, Bullets, Case, Heading, Paragraph, Table
from verify.report.view import View

_BOXES_SHOWN = 10
_UP, _DOWN = Context(3, ROUND_CEILING), Context(3, ROUND_FLOOR)


class ProofView(View[Proof]):
    def title(self) -> str:
        claim, tolerance = self.result.claim, self.result.tolerance
        # A true inequality can miss a tolerance, and must not be called refuted for that.
        within = f" with a ratio of at most {text_of(tolerance)}" * (
            claim.is_inequality and tolerance is not None
        )
        return f"{claim.kind}{within}: {self.result.status}"

    def blocks(self) -> list[Block]:
        proof = self.result
        blocks: list[Block] = [Paragraph(proof.statement), Table(["", "value", "meaning"], self._figures())]
        if proof.reason:
            worst = [
                [wording.place(box.ranges), text_of(box.bound) or "none"] for box in proof.left[:_BOXES_SHOWN]
            ]
            blocks += [
                Heading("What is left"),
                Paragraph(
                    f"The search ended because {proof.reason}. Open boxes: {len(proof.left):,}. The worst:"
                ),
                Table(["box", "bound"], worst),
            ]
        if proof.friedli:
            rows = [
                [f.name, str(text_of(_UP.plus(f.largest))), self._times(f.largest)] for f in proof.friedli
            ]
            headers = ["bound", "largest in the range", "times ours"]
            blocks += [Heading("Friedli's bounds of the same error"), Table(headers, rows, headers[1:])]
        return [*blocks, Heading("Assumptions"), Bullets(proof.assumptions)]

    def _figures(self) -> list[list[str]]:
        proof = self.result
        rows = [["bound", text_of(proof.bound) or "none", "no value in the range is larger"]]
        if proof.witness:
            where = wording.place(wording.at(proof.witness))
            rows.append(["attained", str(text_of(proof.attained)), f"reached or passed at {where}"])
        if proof.claim.kind == "between-ages" and proof.bound and proof.attained is not None:
            share = text_of(_DOWN.divide(100 * proof.attained, proof.bound))
            rows.append(["sharpness", f"{share}%", "one such curve attains this share of the bound"])
        if proof.margin is not None and proof.margin > 0:
            meaning = "the smaller side falls short of the larger by at least this share"
            rows.append(["margin", str(text_of(_DOWN.plus(proof.margin))), meaning])
        return [*rows, ["boxes", f"{len(proof.boxes):,}", "each with a bound of its own"]]

    def _times(self, largest: Decimal) -> str:
        bound = self.result.bound
        return str(text_of(_DOWN.divide(largest, bound))) if bound else ""

    def data(self) -> JSON:
        proof, table = self.result, self.result.claim.mortality
        return {
            **proof.summary(),
            "margin": text_of(proof.margin),
            **({"falls_at": table.falls} if isinstance(table, Rates) and table.between == "any" else {}),
            "box_count": len(proof.boxes),
            "reason": proof.reason,
            "left": [proof.box_data(box) for box in proof.left],
            "friedli": {bound.name: text_of(bound.largest) for bound in proof.friedli},
        }

    def records(self) -> Table:
        names = list(self.result.claim.ranges)
        rows = [
            [*(written(end) for name in names for end in box.ranges[name]), text_of(box.bound) or ""]
            for box in self.result.boxes
        ]
        headers = [*(f"{name}_{end}" for name in names for end in ("from", "to")), "bound"]
        return Table(headers, rows, headers)

    def cases(self) -> list[Case]:
        proof = self.result
        return [Case("certify", proof.subject, failure=None if proof.status == "proved" else proof.statement)]
