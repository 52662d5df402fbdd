"""A year of age under a force that is given by formulas: survival as polynomials on panels (lemma 18)."""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, arb_poly, arb_series, ctx

from verify.certify.enclosure import ball
from verify.certify.proofs.forms import Unbounded
from verify.certify.proofs.years import Year
from verify.recheck.formulas import Tree, tree_of
from verify.recheck.mortality import SLIVER, Stretch

_NARROWEST = Fraction(1, 2**100)
_MAX_TRIES = 5_000


@contextmanager
def series_of_length(length: int) -> Iterator[None]:
    kept = ctx.cap
    try:
        ctx.cap = length
        yield
    finally:
        ctx.cap = kept


def _series(tree: Tree, x: arb_series) -> arb_series:
    match tree:
        case Fraction():
            return arb_series([ball(tree)])
        case ("x",):
            return x
        case ("^", base, Fraction() as power):
            return _power(_series(base, x), power)
        case (name, argument):
            return getattr(_series(argument, x), "log" if name == "ln" else name)()
    sign, left, right = tree[0], _series(tree[1], x), _series(tree[2], x)
    if sign == "^":
        return (left.log() * right).exp()
    if sign == "/":
        return left * _power(right, Fraction(-1))
    return left + right if sign == "+" else left - right if sign == "-" else left * right


def _power(base: arb_series, power: Fraction) -> arb_series:
    if power.denominator == 1 and 0 <= power <= 100:
        product = arb_series([1])
        for _ in range(int(power)):
            product *= base
        return product
    if not base[0].contains(0):
        return _power(base.inv(), -power) if power in range(-100, 0) else (base.log() * ball(power)).exp()
    # At 0 a positive power has a value, but no series.
    size = base[0].abs_upper()
    value = arb("nan") if power < 0 else size if size.is_zero() else (size ** ball(power)).union(0)
    return arb_series([value] + [arb("nan")] * ctx.cap)


def force_series(text: str, age: arb, length: int) -> list[arb]:
    """Taylor coefficients of the force, which hold at every age in the ball. They may be NaN."""
    with series_of_length(length):
        series = _series(tree_of(text), arb_series([age, 1]))
        return [series[k] for k in range(length)]


def _survival_series(force: list[arb]) -> list[arb]:
    with series_of_length(len(force) + 1):
        series = arb_series([0, *(-value / (k + 1) for k, value in enumerate(force))]).exp()
        return [series[k] for k in range(len(force) + 1)]


def _fallen(force: arb, time: arb) -> arb:
    """All that survival can be after `time` under any force in the ball."""
    return (-force.upper() * time).exp().union((-force.lower() * time).exp())


@dataclass(frozen=True)
class _Panel:
    start: Fraction
    width: Fraction
    survival: arb_poly
    """Of the time since `start`."""


class FormulaYear(Year):
    def __init__(self, stretch: Stretch, level: int) -> None:
        super().__init__()
        pieces, self._order = stretch.pieces, 12 + 6 * level
        self._accuracy = arb(10) ** (-14 - 5 * level)
        self._origin, self._panels = pieces[0].start, list[_Panel]()
        self.force = force_series(pieces[0].force, ball(self._origin), 1)[0]
        self.p, last = arb(1), pieces[-1].end - SLIVER * stretch.is_last
        self.forces: list[tuple[arb, arb]] = []
        """On each panel, the force and its derivative."""
        for start, end, text in pieces:
            self._follow(text, start, min(end, last))
        if stretch.is_last:
            self._panels.append(_Panel(last - self._origin, SLIVER, arb_poly([self.p.union(0)])))
            self.p = arb(0)

    def _follow(self, text: str, age: Fraction, end: Fraction) -> None:
        width = end - age
        for _ in range(_MAX_TRIES):
            if age >= end:
                return
            width = min(width, end - age)
            if self._crossed(text, age, width):
                age, width = age + width, 2 * width
            elif (width := width / 2) < _NARROWEST:
                break
        raise Unbounded

    def _crossed(self, text: str, age: Fraction, width: Fraction) -> bool:
        """Add the panel and move `p` to its end, if that can be done accurately."""
        n, w = self._order, ball(width)
        force = force_series(text, ball(age).union(ball(age + width)), n)
        if not force[0].is_finite():
            return False
        anywhere = self.p * _fallen(force[0], w).union(1)
        rest = anywhere * _survival_series(force)[n]
        if abs(rest) * w**n < self._accuracy:
            near = _survival_series(force_series(text, ball(age), n - 1))
            survival = arb_poly([*(self.p * value for value in near), rest])
            reached = survival(w)
        elif self.p * _fallen(force[0], w).union(1).rad() < self._accuracy:
            survival, reached = arb_poly([anywhere]), self.p * _fallen(force[0], w)
        else:
            return False
        self._panels.append(_Panel(age - self._origin, width, survival))
        self.forces.append((force[0], force[1]))
        self.p = reached
        return True

    def survival(self, t: Fraction) -> arb:
        panel = self._panels[bisect_right(self._panels, t, key=lambda panel: panel.start) - 1]
        return panel.survival(ball(t - panel.start)) if t < panel.start + panel.width else arb(0)

    def integrals(self, count: int) -> list[arb]:
        totals = [arb(0)] * count
        for panel in self._panels:
            # No power of the time is negative, so a coefficient may stand for a function within its ball.
            product, time = panel.survival, arb_poly([ball(panel.start), 1])
            for k in range(count):
                totals[k] += product.integral()(ball(panel.width))
                product *= time
        return totals
