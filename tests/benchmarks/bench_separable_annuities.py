"""How much faster the twins of annuities-certain and the normal form are than their references."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from references.basis import Basis
from references.laws.samples import ALBRECHT, EXPONENTIAL, STANDARD
from verify.quantities import quantities

POINTS = 10_000
REFERENCE_POINTS = 50


def seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def speedup(name: str, first: Any, second: np.ndarray, terms: np.ndarray, **options: Any) -> float:
    """For a function of `first` (unless None), an array and the terms."""
    quantity, fixed = quantities()[name], [] if first is None else [first]
    pairs = list(zip(second.tolist(), terms.tolist(), strict=True))[:REFERENCE_POINTS]
    slow = seconds(lambda: [quantity.reference(*fixed, *pair, **options) for pair in pairs])
    fast = min(seconds(lambda: quantity.twin(*fixed, second, terms, **options)) for _ in range(2))
    return slow * POINTS / REFERENCE_POINTS / fast


def main() -> None:
    random = np.random.default_rng(0)
    deltas, ages, terms = (random.uniform(0, top, POINTS) for top in (0.1, 80, 40))
    roots = [-0.01, -0.03, -0.07]
    rows = {
        "annuity_certain": {"order 2": (None, deltas, {"order": 2})},
        "normal_form_factor": {
            "3 real roots": (roots, deltas, {}),
            "a pair and a real root": (roots[:2], deltas, {"imaginary": [0.2]}),
        },
        "separable_annuity": {
            "Albrecht": (Basis(ALBRECHT, "4%"), ages, {}),
            "complex roots": (Basis(EXPONENTIAL, "4%"), ages, {}),
        },
    }
    for name, cases in rows.items():
        for label, (first, second, options) in cases.items():
            yearly, continuous = (
                speedup(name, first, second, terms, **options, frequency=m) for m in (1, math.inf)
            )
            print(f"{name}, {label}: {yearly:.0f} times its reference yearly, {continuous:.0f} continuously")
    ratio = speedup("makeham_limit_annuity", Basis(STANDARD, "4%"), ages, terms)
    print(f"makeham_limit_annuity: {ratio:.0f} times its reference")


if __name__ == "__main__":
    main()
