"""The endowment reserve under de Moivre's law."""

from typing import Any

from references.domains import Domain, LogUniform, Point, Uniform
from verify.quantities.declaration import Quantity, Region

_TERM = Uniform("0.5", 100, also=(20,))
_SHARE = Uniform(0, 1, also=("0.5",))
_DELTAS = {
    "customary interest": Uniform("-0.05", "0.2", also=(0,)),
    "next to no interest": LogUniform("1e-18", "1e-3"),
    "far interest": Uniform(-4, 4),
}


def _unscaled(point: Point) -> dict[str, Any]:
    """The duration is drawn as a share of the term, and each lam as a share of 1 / term."""
    term = point["term"]
    scales = {"duration": term, "lam": 1 / term, "other_lam": 1 / term}
    return {name: value * scales.get(name, 1) for name, value in point.items()}


def _regions(**axes: Uniform) -> tuple[Region, ...]:
    return tuple(
        Region(name, Domain(term=_TERM, delta=delta, **axes), _unscaled) for name, delta in _DELTAS.items()
    )


_EXAMPLE = {"duration": "5", "term": "20", "delta": "0.03"}
_MORTAL = Uniform("0.001", 1, also=("0.5",))

QUANTITIES = (
    Quantity(
        "moivre_reserve",
        "moivre_reserves",
        4,
        _regions(lam=_SHARE, duration=_SHARE),
        example={"lam": "0.025", **_EXAMPLE},
    ),
    Quantity("moivre_minimizer", "moivre_reserves", 4, _regions(duration=_SHARE), example=_EXAMPLE),
    Quantity("moivre_envelope", "moivre_reserves", 4, _regions(duration=_SHARE), example=_EXAMPLE),
    Quantity("moivre_pole", "moivre_reserves", 4, _regions(), example={"term": "20", "delta": "0.03"}),
    Quantity(
        "moivre_crossing",
        "moivre_reserves",
        4,
        (Region("all pairs", Domain(term=_TERM, lam=_MORTAL, other_lam=_MORTAL), _unscaled),),
        conditioned_on=("lam", "other_lam"),
        example={"lam": "1/50", "other-lam": "1/30", "term": "25"},
    ),
)
