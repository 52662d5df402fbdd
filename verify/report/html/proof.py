"""The page of a proof: the true error under the bound that was proved."""

import math
from itertools import cycle
from typing import Any

from references.exact import spelled
from verify.certify.proofs import Proof, proof_curves
from verify.report.html.figures import AMBER, BLUE, INK, RED, data_url, figure, logarithmic
from verify.report.view import View

# The error passes through zero, which would stretch a logarithmic axis without end.
_DEPTH = 1e-6


def context(view: View[Proof]) -> dict[str, Any]:
    proof = view.result
    axes = [name for name, (low, high) in proof.claim.ranges.items() if low < high]
    return {"plots": [plot for axis in axes if (plot := _plot(proof, axis))]}


def _plot(proof: Proof, axis: str) -> tuple[str, str] | None:
    curves = proof_curves(proof, axis)
    sizes = [value for value in curves.values if 0 < value < math.inf]
    if not sizes:
        return None
    inequality = proof.claim.is_inequality
    with figure(7.5, 3.4) as drawn:
        axes = drawn.add_axes((0.11, 0.14, 0.66, 0.82), xlabel=axis)
        axes.set_ylabel("smaller side over larger" if inequality else "size of the error")
        for (name, values), dashes in zip(curves.friedli.items(), cycle(("--", "-.", ":"))):
            axes.plot(curves.points, values, dashes, color=AMBER, linewidth=1, label=f"Friedli's {name}")
        places = [place for start, end, _ in curves.steps for place in (start, end)]
        bounds = [bound for *_, bound in curves.steps for _ in range(2)]
        axes.plot(places, bounds, color=BLUE, linewidth=1.5, label="proved, box by box")
        axes.plot(curves.points, curves.values, color=INK, linewidth=1, label="true")
        if proof.tolerance:
            axes.axhline(float(proof.tolerance), color=RED, linestyle="--", linewidth=1, label="tolerance")
        if not inequality:
            highest = axes.dataLim.ymax
            top = 10 * min(max(highest, float(proof.tolerance or 0)), max(sizes) / _DEPTH**2)
            axes.set_ylim(max(min(sizes) / 3, max(sizes) * _DEPTH), max(top, 3 * max(sizes)))
            axes.set_yscale("log")
            logarithmic(axes.yaxis)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        held = [
            f"{name} = {spelled(value)}"
            for name, value in curves.held.items()
            if len(set(proof.claim.ranges[name])) > 1
        ]
        return f"Along {axis}" + (f", at {', '.join(held)}" if held else ""), data_url(drawn)
