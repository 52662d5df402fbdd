"""One law of each kind, for whatever claims to hold under any law. All cover the ages 0 to 100."""

from fractions import Fraction
from typing import get_args

from references.laws.base import Law
from references.laws.classical import ConstantForce, DeMoivre, Gauss, Quiquet, Weibull
from references.laws.derived import Joint, Selected, Shifted, Spliced
from references.laws.exponential import Albrecht, ExponentialPolynomial
from references.laws.graduation import GompertzMakeham, Siler, Thiele
from references.laws.heligman_pollard import HeligmanPollard
from references.laws.logistic import Beard, Kannisto, Perks
from references.laws.makeham import Gompertz, Makeham
from references.laws.moivre_power import DeMoivrePower
from references.laws.select_table import SelectTable
from references.laws.table import Assumption, LifeTable

STANDARD = Makeham(A="0.00022", B="2.7e-6", c="1.124")
"""The Standard Ultimate Survival Model of Dickson, Hardy and Waters."""
FRENCH = Makeham(s="0.9949930", g="0.9984400", c="1.0916817")
"""The French table A.F., with the constants of Friedli (1918)."""
EXPONENTIAL = ExponentialPolynomial(
    [110, -1, "2.2", "-0.02"],
    ["-0.001", "-0.001", "-0.01", "-0.01"],
    [0, 1, 0, 1],
    [0, 0, "0.1", "0.1"],
    end=110,
)
"""De Moivre's law times an exponential and a fading wave: a double real root and a double complex pair."""
ALBRECHT = Albrecht(s="0.999", c="1.07", power=4, omega=112)


class _SampleTable(LifeTable):
    """Made-up rates with an infant hump, closed at 105. Reports name it and do not list them."""

    def __init__(self, assumption: Assumption) -> None:
        rates = [
            Fraction(1, 50 * 3**x) + Fraction(11, 10) ** x / 30_000 + Fraction(1, 2000) for x in range(105)
        ]
        super().__init__([*(round(q, 6) for q in rates), 1], assumption=assumption)

    def __str__(self) -> str:
        return f"references.laws.samples.TABLES[{self.assumption!r}]"


TABLES = {name: _SampleTable(name) for name in get_args(Assumption)}


class _SampleSelectTable(SelectTable):
    """Three years of selection at the ages 0 to 104. The ultimate rates begin at 3."""

    def __init__(self, assumption: Assumption) -> None:
        q = TABLES[assumption].q
        shares = [Fraction(5, 10), Fraction(7, 10), Fraction(9, 10)]
        select = {
            x: [rate if rate == 1 else rate * share for rate, share in zip(q[x:], shares, strict=False)]
            for x in range(105)
        }
        super().__init__(select, LifeTable(q[3:], start=3, assumption=assumption))

    def __str__(self) -> str:
        return f"references.laws.samples.SELECT_TABLES[{self.ultimate.assumption!r}]"


SELECT_TABLES = {name: _SampleSelectTable(name) for name in TABLES}

SMOOTH_LAWS: tuple[Law, ...] = (
    STANDARD,
    FRENCH,
    Gompertz(B="5e-5", log10_c="0.04"),
    DeMoivre(110),
    Gauss("0.001", "0.0008"),
    Weibull("2e-9", 4),
    Quiquet("0.0004", B=("3e-5", "2e-7"), c=("1.09", 1), n=(0, 2)),
)
"""Analytic at every age that somebody reaches, with a force that rises."""

ALL_LAWS: tuple[Law, ...] = (
    *SMOOTH_LAWS,
    ConstantForce("0.12"),
    EXPONENTIAL,
    ALBRECHT,
    *TABLES.values(),
    Shifted(STANDARD, -3),
    Spliced((Gauss("0.002", "0.0001"), FRENCH), (30,)),
    Selected(STANDARD, 0, 25, "0.97"),
    Joint((STANDARD, Shifted(FRENCH, 5))),
)

AM92 = GompertzMakeham(
    a=("0.00005887", "-0.0004988"),
    b=("-4.363378", "5.544956", "-0.620345"),
    centre=70,
    scale=50,
    form="chebyshev",
)
"""The ultimate force of the Continuous Mortality Investigation's table for assured males, 1991-94."""

GRADUATED_LAWS: tuple[Law, ...] = (
    AM92,
    GompertzMakeham(b=("-3.7", "5", "0.2", "-0.3"), centre=70, scale=50),
    Siler("0.02", "1.5", "0.0003", "2e-5", "0.1"),
    Thiele("0.02", "1.5", "0.001", "0.02", 22, "3e-5", "0.095"),
    Perks("0.0005", "2e-5", "2e-5", c="1.11"),
    Beard("2e-5", "1.25", b="0.1", A="0.0002"),
    Kannisto("1e-5", b="0.11"),
    HeligmanPollard("0.0016", "0.0011", "0.11", "0.0016", "16.7", 20, "5e-5", "1.107", end=110, decimals=9),
    DeMoivrePower(120, "1/6"),
    DeMoivrePower(110, "2.5"),
    Makeham(A="0.0005", B="3e-5", b="0.095"),
)
"""The laws by which tables are graduated. The papers do not speak of them, so `ALL_LAWS` leaves them out."""
