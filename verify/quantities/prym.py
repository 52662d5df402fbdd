"""Prym's functions."""

from references.domains import Domain, LogUniform, Uniform
from verify.quantities.declaration import Quantity, Region

_ORDERS = Uniform(-6, 6, also=(-5, -4, -3, -2, "-1.5", -1, "-0.5", 0, "0.5", 1, 2, 4))

_REGIONS = (
    Region("life tables", Domain(lam=LogUniform("1e-6", "1e3", also=(1, 4)), k=_ORDERS)),
    Region(
        "switch of methods", Domain(lam=Uniform(2, 8, also=(4,)), k=Uniform(-35, 10, also=(-30, "0.5", 4)))
    ),
    Region("tiny limit", Domain(lam=LogUniform("1e-300", "1e-6"), k=_ORDERS)),
    Region(
        "huge limit",
        Domain(lam=LogUniform(500, "1e12", also=("709.78", "745.13")), k=Uniform(-100, 100, also=(0,))),
    ),
    Region(
        "large order", Domain(lam=LogUniform("0.01", 1000), k=Uniform(-200, 200, also=(-30, 25, "171.62")))
    ),
)


def _order_near_limit(highest: int) -> Region:
    """Where series and fraction both converge slowest."""
    return Region(
        "order near limit",
        Domain(lam=LogUniform(4, highest), ratio=Uniform("0.8", "1.2", also=(1,))),
        lambda point: {"lam": point["lam"], "k": point["lam"] * point["ratio"]},
    )


# P and Q themselves overflow there from about 170 on.
QUANTITIES = tuple(
    Quantity(name, "prym", 1, (*_REGIONS, _order_near_limit(highest)), example={"lam": "0.5", "k": "-0.42"})
    for name, highest in (("prym_p", 180), ("prym_q", 180), ("prym_q_scaled", 10_000))
)
