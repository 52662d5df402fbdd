"""Where the formulas are tried: seeded cases with each pattern of roots, at ages and terms."""

from fractions import Fraction
from random import Random
from typing import Any, Literal

from references.domains import Axis, Domain, Uniform, Whole
from references.matrices import Matrix
from references.papers.rufener1955.cases import Case, DiscreteCase

Shape = tuple[int, ...]
"""The multiplicity of each root. A negative entry stands for a conjugate pair."""
Twist = Literal["no interest", "level payments", "nearly equal", "negative"] | None

SIMPLE: tuple[Shape, ...] = ((1,), (1, 1), (1, 1, 1), (-1, 1), (1, 1, 1, 1))
MULTIPLE: tuple[Shape, ...] = ((1,), (2,), (3,), (4,))
REAL: tuple[Shape, ...] = ((1,), (1, 1), (2,), (1, 2), (1, 1, 1), (3, 2))
ANY: tuple[Shape, ...] = ((1,), (1, 1), (2,), (1, 2), (-1, 1), (2, 2), (1, 1, 1), (3, 1, 1), (-2,))
SHORT: tuple[Shape, ...] = ((1,), (1, 1), (2,), (-1,), (1, 2))

_TWISTS: tuple[Twist, ...] = ("no interest", "level payments", "nearly equal")


class Cases(Axis):
    """Cases of the shapes given. The edges are the first and last shape, and one for each twist."""

    def __init__(self, kind: type, shapes: tuple[Shape, ...], twists: tuple[Twist, ...]) -> None:
        self.kind, self.shapes = kind, shapes
        crowded = max(shapes, key=lambda shape: (min(shape) > 0, len(shape)))
        special = dict.fromkeys(
            [(shapes[0], None), (shapes[-1], None), *((crowded, twist) for twist in twists)]
        )
        self.edges = tuple(self._drawn(shape, Random(j), twist) for j, (shape, twist) in enumerate(special))

    def at(self, share: float) -> Any:
        random = Random(share)
        return self._drawn(random.choice(self.shapes), random, None)

    def _drawn(self, shape: Shape, random: Random, twist: Twist) -> Any:
        discrete = self.kind is DiscreteCase
        centres = [Fraction(n, 1000) + discrete for n in random.sample(range(-200, 20, 3), len(shape))]
        delta = Fraction(0 if twist == "no interest" else random.randint(-20, 100), 1000)
        if twist == "level payments":
            centres[0] = 1 / (1 - delta) if discrete else delta
            centres[1:] = [centre - Fraction(1, 2000) for centre in centres[1:]]
        elif twist == "nearly equal":
            centres = [centres[0] - Fraction(j, 10**8) for j in range(len(shape))]
        elif twist == "negative":
            centres[0] /= -2
        parts, weights = [], []
        for centre, count in zip(centres, shape, strict=True):
            wave = Fraction(random.randint(2, 40), 100)
            sizes = [[Fraction(random.randint(1, 20), 10 * 50**n) for _ in "ab"] for n in range(abs(count))]
            for sign in (1, -1) if count < 0 else (0,):
                parts += [(centre, sign * wave)] * abs(count)
                weights += [(a, sign * b) for a, b in sizes]
        # A heavy diagonal makes the matrix regular.
        initial = Matrix.of(len(parts), lambda i, h: random.randint(-2, 2) + 3 * len(parts) * (i == h))
        return self.kind(tuple(parts), tuple(weights), 1 - delta if discrete else delta, initial)


def continuous(*shapes: Shape, twists: tuple[Twist, ...] = _TWISTS) -> Domain:
    return Domain(case=Cases(Case, shapes, twists), x=Uniform(0, 100), t=Uniform(0, 40))


def discrete(*shapes: Shape, twists: tuple[Twist, ...] = (*_TWISTS, "negative")) -> Domain:
    return Domain(case=Cases(DiscreteCase, shapes, twists), x=Whole(0, 100), t=Whole(0, 30, also=(1,)))


CONTINUOUS, DISCRETE = continuous(*ANY), discrete(*ANY)
SIMPLE_ROOTS, SIMPLE_DISCRETE = continuous(*SIMPLE), discrete(*SIMPLE)
ONE_ROOT, ONE_DISCRETE = continuous(*MULTIPLE), discrete(*MULTIPLE)
FOR_RANK = continuous(*SHORT, twists=()).but(t=Uniform(1, 40))
"""A rank in rounded arithmetic needs roots that stand well apart, and costs many integrals."""
