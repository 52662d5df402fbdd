"""The quantity that a claim bounds on a table or a formula, at every whole age and term (lemmas 19, 20)."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from math import factorial
from types import SimpleNamespace
from typing import Any

from verify.recheck.claims import Claim, Ranges
from verify.recheck.intervals import ONE, UNIT, Interval, Model, TooWide, exp, interval, iv, model, top, total
from verify.recheck.mortality import Piece, Rate, Stretch
from verify.recheck.quantities import RATIOS, udd_parts
from verify.recheck.series import force_terms
from verify.recheck.years import Year, enclosed, hazard


class Link:
    """A year of age with all the years after it. Lives that have these in common share the link."""

    def __init__(self, data: Rate | Stretch, year: Year, following: "Link | None") -> None:
        self.data, self.year, self.following = data, year, following
        self.earlier: Rate | Stretch | None = None
        """Without selection, the year before."""


class Valuation:
    """One box of interest, on one curve."""

    def __init__(self, claim: Claim, box: Ranges, level: int, degree: int, curve: str, on_time: Any) -> None:
        assert claim.mortality
        self.claim, self.mortality, self.level, self.curve = claim, claim.mortality, level, curve
        given = {name: Model.input(*box[name], position, degree) for position, name in enumerate(box)}
        self.delta = given["delta"] if "delta" in given else (given["interest"] + 1).log()
        self.v, self.is_free = (-self.delta).exp(), (0, 0) in (box.get("interest"), box.get("delta"))
        new = box.get("new_interest")
        self.moves = new is not None and not (new[0] == new[1] and new == box.get("interest"))
        self.change = self.delta - (given["new_interest"] + 1).log() if self.moves else model(0)
        self.growth, self.n = self.change.exp(), claim.options.get("terms", 0)
        self.h = Fraction(1 if claim.is_yearly else 0) if claim.is_inequality else claim.period
        self.highest = self.n - 1 if claim.kind == "iff-series" else claim.options.get("order", -1) + 1
        self._links: dict[Any, Link] = {}
        self._values: dict[Any, list[Model]] = {}
        self._on_time, self.within, self._weights = on_time, cache(self._within), cache(self._weighed)
        self._own_error = cache(self._year_error)

    def entered(self, age: int) -> Link:
        link = None
        years = self.mortality.life(age)
        for t in reversed(range(len(years))):
            if (key := (years[t], link)) not in self._links:
                self._on_time()
                self._links[key] = Link(years[t], enclosed(years[t], self.level, self.curve), link)
                self._links[key].earlier = years[t - 1] if t else self.mortality.year_before(age)
            link = self._links[key]
        assert link
        return link

    def _weighed(self, power: int, kind: str) -> tuple[list[Model], Interval]:
        """The weight of `within` over t^power, as a series in t, and what is left of it."""
        rate = self.change - self.delta if kind == "new" else -self.delta
        size = (abs(rate.values) + abs(self.change.values)).b
        terms, rest = [model(Fraction(1, factorial(power)))], size * exp(size)
        lead = terms[0]
        while (rest * 10 ** (17 + 5 * self.level)).b > 1:
            k = len(terms)
            # The rest's weight w obeys w' = (change - delta) w + t^(N-1) exp(-delta t) / (N-1)!.
            lead = lead * rate * Fraction(1, k)
            carried = terms[-1] * (rate + self.change) + lead * power
            terms.append(carried * Fraction(1, k + power) if kind == "rest" else lead)
            rest = rest * size / (k + 1)
        return terms, UNIT * rest / factorial(power)

    def _within(self, link: Link, power: int = 0, kind: str = "old") -> Model:
        """The value of t^power / power! within the year; at the "new" rate; or of the series' "rest"."""
        terms, rest = self._weights(power, kind)
        moments = (link.year.moment(self.h, power + k) for k in range(len(terms)))
        return total(map(Model.__mul__, terms, moments)) + rest * link.year.moment(self.h, 0)

    def folded(self, rule: Callable[..., list[Model]], link: Link | None, term: int | None) -> list[Model]:
        """rule(link, v p, the values a year later) gives the values now; without a link, those at an end."""
        trail, is_open = [], False
        while link and term != 0 and (rule, link, term) not in self._values:
            trail.append((link, term))
            is_open = term is None and not link.data.is_last
            link, term = link.following, None if term is None else term - 1
        values = self._values[rule, link, term] if link and term != 0 else rule(None, is_open, term == 0)
        for link, term in reversed(trail):
            self._on_time()
            values = self._values[rule, link, term] = rule(link, self.v * link.year.p, values)
        return values

    def _beyond(self, is_open: bool, size: Callable[[Interval, int], Interval], count: int) -> list[Model]:
        """Lemma 20: `size` takes Z and the index."""
        if not is_open:
            return [model(0)] * count
        assert self.mortality.tail is not None
        decay = (interval(self.mortality.tail) + self.delta.values - abs(self.change.values)).a
        if decay <= 0:
            raise TooWide
        return [model(UNIT * size(1 / (1 - exp(-decay)), k)) for k in range(count)]

    def _shifted(self, later: list[Model], r: int) -> Model:
        """The value of order r, with time counted from a year earlier."""
        if self.h == 1:
            return total(later[: r + 1])
        return total(later[j] * Fraction(1, factorial(r - j)) for j in range(r + 1))

    def annuities(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        if link is None:
            return self._beyond(vp, lambda z, r: z ** (r + 1), self.highest + 1)
        own = [model(1) if self.h == 1 else self.within(link, r) for r in range(self.highest + 1)]
        return [first + vp * self._shifted(later, r) for r, first in enumerate(own)]

    def covers(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        if link is None:
            rate = exp(abs(self.delta.values)) - 1
            return self._beyond(vp, lambda z, r: z**r + rate * z ** (r + 1), self.highest + 1)

        def own(r: int) -> Model:
            if self.h == 1:
                return self.v * (1 - link.year.p)
            start = self.within(link, r - 1) if r else model(1)
            return start - vp * Fraction(1, factorial(r)) - self.delta * self.within(link, r)

        return [own(r) + vp * self._shifted(later, r) for r in range(self.highest + 1)]

    def endowment(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        return [vp * later[0]] if link else [model(int(later))]

    def true_value(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        if link is None:
            return self._beyond(vp, lambda z, _: z, 1)
        return [self.within(link, 0, "new") + vp * self.growth * later[0]]

    @cached_property
    def _phis(self) -> list[Model]:
        return [self.change.phi(self.n - j) for j in range(self.n)]

    def series(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        """The coefficients of the change-of-interest series, then its remainder without its factor."""
        if link is None:
            return self._beyond(vp, lambda z, k: z ** (k + 1), self.n + 1)
        *kept, rest = later
        if self.h == 1:
            sums = [vp * (low + high) for low, high in pairwise(kept)]
            return [vp * kept[0] + 1, *sums, vp * (rest * self.growth + kept[-1])]
        carried = rest * self.growth + total(map(Model.__mul__, self._phis, kept))
        return [*self.annuities(link, vp, kept), self.within(link, self.n, "rest") + vp * carried]

    @cached_property
    def _udd(self) -> tuple[Model, Model]:
        return udd_parts(self.delta, self.h)

    def _third(self, link: Link | None) -> Model:
        """mu + delta. Where there is no mu, the term cancels or is multiplied by 0."""
        if link is None or (self.claim.estimates_force and link.data.is_last):
            return self.delta
        if not self.claim.estimates_force:
            return self.delta + link.year.force
        before = enclosed(link.earlier, self.level, self.curve)
        return self.delta - model(before.p * link.year.p).log() * Fraction(1, 2)

    def _year_error(self, link: Link) -> Model:
        claim, h, vp = self.claim, self.h, self.v * link.year.p
        by_udd = "udd" in (claim.kind, claim.options.get("approximation"))
        if link.year.is_uniform and (by_udd or (self.is_free and self.n == 2)):
            return model(0)
        surplus, beta = self._udd if by_udd else (model(0), model((1 - h) / 2))
        error = self.within(link) - (surplus + 1 - beta * (1 - vp))
        if claim.uses_force:
            error += (self._third(link) - vp * self._third(link.following)) * ((1 - h * h) / 12)
        return error

    def error(self, link: Link | None, vp: Any, later: Any) -> list[Model]:
        if link is None:
            surplus, beta, delta = (abs(part.values) for part in (*self._udd, self.delta))
            return self._beyond(vp, lambda z, _: z * (surplus + 2) + beta + delta + 1, 1)
        return [self._own_error(link) + vp * later[0]]

    @cached_property
    def _factor(self) -> Model:
        return (self.growth - 1 if self.h else self.change) ** self.n

    def quantities(self, link: Link, term: int | None) -> list[Interval]:
        claim = self.claim
        if claim.is_inequality:
            kappa = self.delta + link.year.force
            values: Any = SimpleNamespace(
                claim=claim,
                r=claim.options.get("order", 0),
                k=sum(claim.splits),
                mu=model(link.year.force),
                kappa=kappa,
                a=lambda r: self.folded(self.annuities, link, term)[r] if r >= 0 else model(1),
                cover=lambda r: self.folded(self.covers, link, term)[r],
                f=SimpleNamespace(at_end=self.folded(self.endowment, link, term) if term else [model(0)]),
            )
            return [ratio.values for ratio in RATIOS[claim.kind](values)]
        if claim.kind == "iff-series":
            error = self._factor * self.folded(self.series, link, term)[-1] if self.moves else model(0)
        else:
            error = model(0) if self.h == 1 else self.folded(self.error, link, term)[0]
        return [
            abs((error / self.folded(self.true_value, link, term)[0] if claim.relative else error).values)
        ]


def _forces(link: Link) -> list[Interval]:
    """Intervals that hold the least force of the year."""
    if isinstance(link.data, Stretch):
        return [force for force, _ in link.year.slopes]
    return [hazard(link.data.q) if link.data.between == "constant-force" else interval(link.data.q)]


def _joins_upward(first: Piece, second: Piece) -> bool:
    left, right = (force_terms(piece.force, interval(second.start), 1)[0] for piece in (first, second))
    return first.force == second.force or bool(left.b <= right.a)


def _rises(link: Link, following: Link | None, yearly: bool) -> bool:
    """Within the year, and into the next if that counts."""
    data, later = link.data, following and following.data
    if isinstance(data, Rate):
        q, then = data.q, later.q if isinstance(later, Rate) else None
        if yearly or not q:
            return then is None or q <= then
        if data.between == "constant-force":
            return then is None or (bool(hazard(q).b <= 1) if then == 1 else q <= then)
        return data.between == "udd" and (then is None or q <= then * (1 - q))
    if yearly:
        return following is None or bool(following.year.p.b <= link.year.p.a)
    pieces = data.pieces + (later.pieces[:1] if isinstance(later, Stretch) else ())
    within = all(slope is not None and slope.a >= 0 for _, slope in link.year.slopes)
    return within and all(_joins_upward(*pair) for pair in pairwise(pieces))


def _steps(link: Link | None, term: int | None) -> Iterator[tuple[Link, Link | None]]:
    while link and term != 0:
        term = None if term is None else term - 1
        yield link, link.following if term != 0 else None
        link = link.following


def _holds(name: str, v: Valuation, link: Link, following: Link | None) -> bool:
    yearly, delta, p = v.claim.is_yearly, v.delta.values, link.year.p
    if name == "rising":
        return _rises(link, following, yearly)
    if name == "falling":
        return p.b < exp(delta).a if yearly else all((force + delta).a > 0 for force in _forces(link))
    if name == "mortal":
        return p.b <= ONE if yearly else all(force.a >= 0 for force in _forces(link))
    return delta.a > 0


def measured(
    claim: Claim, box: Ranges, level: int, degree: int, witness: bool = False, on_time: Any = lambda: None
) -> Interval:
    """Holds the largest quantity over the box's whole ages and terms, at each of its rates of interest.

    For a `witness`, only curves count that are possible as a whole. `on_time` may raise to stop the work.
    """
    curves = ("lowest", "bent" if witness else "highest") if claim.kind == "between-ages" else ("",)
    terms = range(int(box["term"][0]), int(box["term"][1]) + 1) if "term" in box else [None]
    found = []
    for curve in curves:
        v = Valuation(claim, box, level, degree, curve, on_time)
        lives = [v.entered(age) for age in range(int(box["age"][0]), int(box["age"][1]) + 1)]
        steps = {step for life in lives if claim.conditions for step in _steps(life, terms[-1])}
        if not all(_holds(name, v, *step) for step in steps for name in claim.conditions):
            raise TooWide
        found += [value for life in lives for term in terms for value in v.quantities(life, term)]
    return iv.mpf([max(value.a for value in found), top(*found)])
