"""Trying a formula: at seeded points, at 50 digits, and at more wherever that does not decide."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from inspect import signature
from random import Random
from typing import Any, Literal, TypeAlias

from mpmath import mp, mpf

from references.domains import Point, Rational, Uniform, called_with
from references.exact import spelled
from references.papers.claims import DIGITS, SPARE_DIGITS, Claim, Equal, Outcome
from references.papers.index import Flaw, Formula, Transcribed, Trial
from references.precision import real

Status: TypeAlias = Literal["holds", "corrected", "refuted", "definition", "step", "unchecked"]

DEFAULT_POINTS = 3
WORKING_DIGITS = DIGITS + SPARE_DIGITS
_PRECISIONS = tuple(WORKING_DIGITS << doubling for doubling in range(4))
_FLOAT_BITS = 53


@dataclass(frozen=True)
class CounterExample:
    against: Literal["statement", "transcribed", "without-conditions"]
    statement: str
    point: dict[str, str]
    left: str
    right: str
    flaw: Flaw | None = None
    """The class of a transcribed form, which is model-labelled."""
    why: str | None = None
    """The evidence in the paper for that class."""


@dataclass(frozen=True)
class FormulaResult:
    """The status of one formula. `holds` means tested at `points` points; it is not a proof."""

    id: str
    kind: str
    section: str
    statement: str
    note: str
    status: Status
    points: int = 0
    exact: bool = False
    """Whether every comparison was made in rationals."""
    measure: str | None = None
    gap: str | None = None
    """The largest relative residual or error seen, or the smallest relative margin."""
    convergence: str | None = None
    float_error: str | None = None
    """The largest relative gap between an identity's sides, as written, in 53-bit arithmetic."""
    counter_examples: list[CounterExample] = field(default_factory=list)
    implemented_by: str | None = None
    leads_to: str | None = None
    reason: str | None = None
    """Why the formula is `unchecked`."""
    flaw: Flaw | None = None
    """The class of a `corrected` formula: the gravest among its transcribed forms."""

    @property
    def paper(self) -> str:
        return self.id.partition(".")[0]

    @property
    def failed(self) -> bool:
        return self.status in ("refuted", "unchecked")


class _Undecided(Exception):
    pass


def points_of(formula_id: str, trial: Trial, inner: int, seed: int) -> Iterator[Point]:
    """The distinct points at which a trial is run, with only the coordinates that it uses."""
    names, seen = list(signature(trial.sides).parameters), []
    for drawn in trial.domain.points(inner, Random(f"{formula_id} {seed}")):
        point = {name: drawn[name] for name in names}
        if point not in seen:
            seen.append(point)
            yield point


def claims_at(trial: Trial, point: Point) -> list[Claim]:
    """Evaluate the sides at the current precision."""

    def argument(name: str) -> Any:
        axis = trial.domain.axes[name]
        return (
            real(point[name]) if isinstance(axis, Uniform) and not isinstance(axis, Rational) else point[name]
        )

    found = called_with(trial.sides, {name: argument(name) for name in point})
    return list(found) if isinstance(found, Iterable) else [found]


def _decided(trial: Trial, point: Point) -> tuple[list[Outcome], Outcome | None]:
    """All outcomes at a point, and one that fails. A failure counts once more digits leave it as it is."""
    earlier: list[Outcome] = []
    for digits in _PRECISIONS:
        with mp.workdps(digits):
            try:
                outcomes = [claim.judged() for claim in claims_at(trial, point)]
            except (ArithmeticError, ValueError, TypeError, mp.NoConvergence) as error:
                raise _Undecided(f"{type(error).__name__} at {_described(point)}: {error}") from error
        if all(outcome.holds for outcome in outcomes):
            return outcomes, None
        for j, outcome in enumerate(outcomes):
            if not outcome.holds and (outcome.exact or (j < len(earlier) and _alike(earlier[j], outcome))):
                return outcomes, outcome
        earlier = outcomes
    raise _Undecided(f"{_PRECISIONS[-1]} digits do not decide it at {_described(point)}")


def _alike(before: Outcome, after: Outcome) -> bool:
    """Whether a failure is steady. A side that shrinks with the precision, or is zero, may be noise."""
    if not mp.isfinite(after.gap):
        return False
    pairs = [(before.gap, after.gap), (before.left, after.left), (before.right, after.right)]
    numbers = [[real(v) if isinstance(v, int | Fraction) else v for v in pair] for pair in pairs]
    return after.gap != 0 and all(abs(a - b) <= 1e-6 * abs(b) for a, b in numbers)


def _text(value: Any, digits: int = 12) -> str:
    if isinstance(value, Fraction | int) and len(str(value)) <= 40:
        return spelled(Fraction(value))
    return str(mp.nstr(real(value) if isinstance(value, Fraction | int) else value, digits))


def _shown(point: Point) -> dict[str, str]:
    def shown(value: Any) -> str:
        if isinstance(value, tuple | list):
            return "(" + ", ".join(map(shown, value)) + ")"
        return (
            spelled(value) if isinstance(value, Fraction) else getattr(value, "__name__", None) or str(value)
        )

    return {name: shown(value) for name, value in point.items()}


def _described(point: Point) -> str:
    return ", ".join(f"{name} = {value}" for name, value in _shown(point).items())


def _example(against: Any, trial: Trial, point: Point, failure: Outcome) -> CounterExample:
    digits = max(12, 4 - int(mp.log10(abs(failure.gap)))) if 0 < abs(failure.gap) < 1 else 12
    sides = _text(failure.left, digits), _text(failure.right, digits)
    flaw, why = (trial.flaw, trial.why) if isinstance(trial, Transcribed) else (None, None)
    return CounterExample(against, trial.statement, _shown(point), *sides, flaw, why)


def _refutation(formula: Formula, against: str, trial: Trial, inner: int, seed: int) -> CounterExample:
    """A point at which a form that should fail does. The default points come first, so any seed finds it."""
    for each_seed in dict.fromkeys((0, seed)):
        for point in points_of(formula.id, trial, DEFAULT_POINTS if each_seed == 0 else inner, each_seed):
            with suppress(_Undecided):
                failure = _decided(trial, point)[1]
                if failure is not None:
                    return _example(against, trial, point, failure)
    raise _Undecided(f"no counter-example was found to: {trial.statement}")


def _float_error(trial: Trial, points: list[Point]) -> str | None:
    gaps = []
    for point in points:
        try:
            with mp.workprec(_FLOAT_BITS):
                claims = [claim for claim in claims_at(trial, point) if isinstance(claim, Equal)]
                gaps += [claim.judged().gap for claim in claims]
        except (ArithmeticError, ValueError, mp.NoConvergence):
            gaps.append(mp.inf)
    return _size(max(gaps)) if gaps else None


def _size(gap: mpf) -> str:
    return "0" if not gap else "inf" if gap == mp.inf else str(mp.nstr(gap, 2, min_fixed=-2, max_fixed=3))


def _evidence(trial: Trial, points: list[Point], outcomes: list[Outcome], in_floats: bool) -> dict[str, Any]:
    measure = outcomes[0].measure
    gaps = [outcome.gap for outcome in outcomes if outcome.measure == measure]
    gap = min(gaps) if measure == "margin" else max(gaps)
    rates = [outcome for outcome in outcomes if outcome.remark]
    exact = all(outcome.exact for outcome in outcomes)
    rounded = any(outcome.measure == "residual" and not outcome.exact for outcome in outcomes)
    return {
        "points": len(points),
        "exact": exact,
        "measure": measure,
        # Below the goal a residual is rounding noise, which differs between releases of mpmath.
        "gap": _size(gap) if exact or abs(gap) > mpf(10) ** -DIGITS else f"< 1e-{DIGITS}",
        "convergence": max(rates, key=lambda o: max(o.gap, mpf(10) ** -DIGITS)).remark if rates else None,
        "float_error": _float_error(trial, points) if in_floats and rounded else None,
    }


def tried(
    formula: Formula, points: int = DEFAULT_POINTS, seed: int = 0, *, quick: bool = False
) -> FormulaResult:
    """Try a formula at `points` random points and at the edges of its domain.

    `quick` leaves out the edges and the run in 53-bit arithmetic.
    """

    def result(status: Status, **more: Any) -> FormulaResult:
        return FormulaResult(
            formula.id, formula.kind, formula.section, formula.statement, formula.note, status, **more
        )

    trial = formula.trial
    if trial is None:
        status: Status = "step" if formula.leads_to else "definition"
        return result(status, implemented_by=formula.implemented_by, leads_to=formula.leads_to)
    try:
        runs, doubts = [], []
        for point in points_of(formula.id, trial, points, seed):
            try:
                outcomes, failure = _decided(trial, point)
                runs += [(point, outcomes, failure)] if outcomes else []
            except _Undecided as doubt:
                doubts.append(doubt)
            if quick and len(runs) == points:
                break
        failures = [(point, failure) for point, _, failure in runs if failure is not None]
        if failures:
            point, worst = max(failures, key=lambda found: abs(found[1].gap))
            example = _example("statement", trial, point, worst)
            evidence = {"measure": worst.measure, "gap": _size(worst.gap), "counter_examples": [example]}
            return result("refuted", points=len(runs), **evidence)
        if doubts:
            raise doubts[0]
        used = [point for point, _, _ in runs]
        if not used:
            raise _Undecided("no point gave anything to compare")
        counters: list[tuple[str, Trial]] = [("transcribed", t) for t in formula.transcribed]
        counters += [("without-conditions", t) for t in formula.unconditional]
        examples = [_refutation(formula, against, other, points, seed) for against, other in counters]
    except _Undecided as reason:
        return result("unchecked", reason=str(reason))
    evidence = _evidence(trial, used, [outcome for _, outcomes, _ in runs for outcome in outcomes], not quick)
    status = "corrected" if formula.transcribed else "holds"
    return result(status, counter_examples=examples, flaw=formula.flaw, **evidence)
