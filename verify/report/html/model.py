"""The page on a user's model, with its map of errors in colour."""

import math
from typing import Any

from verify.crosscheck.model.places import Patch
from verify.report.views.model import SIGNS, ModelView, band

_SHADES = 4


def context(view: ModelView) -> dict[str, Any]:
    rows = view.result.map.patches if view.result.map else ()
    sizes = [math.log(abs(p.error)) for row in rows for p in row if p and p.outcome == "wrong"]
    low, high = min(sizes, default=0), max(sizes, default=0)

    def shade(patch: Patch) -> int:
        return (
            round((_SHADES - 1) * (math.log(abs(patch.error)) - low) / (high - low))
            if high > low
            else _SHADES - 1
        )

    return {"signs": SIGNS, "band": band, "shade": shade}
