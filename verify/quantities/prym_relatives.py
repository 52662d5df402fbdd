"""The function S, the exponential integral and Kramp's function."""

from references.domains import Domain, LogUniform, Uniform
from verify.quantities.declaration import Quantity, Region

_ORDERS = Uniform(-6, 6, also=(-2, -1, "-0.5", 0, "0.5", 1, 4))

QUANTITIES = (
    Quantity(
        "prym_s",
        "prym_relatives",
        4,
        (
            Region("life tables", Domain(lam=LogUniform("1e-6", 700, also=(1, 4)), k=_ORDERS)),
            Region("tiny limit", Domain(lam=LogUniform("1e-40", "1e-6"), k=_ORDERS)),
            Region("large order", Domain(lam=LogUniform("0.1", 1000), k=Uniform(-150, 150, also=(-30,)))),
        ),
        example={"lam": "0.12539", "k": "-0.3941925"},
    ),
    Quantity(
        "exponential_integral",
        "prym_relatives",
        1,
        (
            Region("life tables", Domain(lam=LogUniform("1e-6", 800, also=(1, 4)))),
            Region("tiny limit", Domain(lam=LogUniform("1e-300", "1e-6"))),
        ),
        example={"lam": "10"},
    ),
    Quantity(
        "kramp",
        "prym_relatives",
        16,
        (
            Region("both tails", Domain(z=Uniform(-10, 28, also=(0,)))),
            Region("beside zero", Domain(z=LogUniform("1e-20", 2))),
        ),
        example={"z": "1.5"},
    ),
)
