"""From the trials of a model to its result."""

import math
from collections.abc import Sequence
from heapq import nlargest
from typing import Any

from verify.crosscheck.model.calling import Caller, plain
from verify.crosscheck.model.conventions import Convention
from verify.crosscheck.model.domain import StatedDomain, Values
from verify.crosscheck.model.explaining import Explained
from verify.crosscheck.model.places import SEVERITY, Outcome, Patch, error_map, in_words
from verify.crosscheck.model.result import Comparison, Explanation, ModelResult
from verify.crosscheck.model.truth import Tolerance, Trial, Truth, Undecided

_MOST_WORST, _MOST_FAILURES = 10, 3


def excess_of(trial: Trial, tolerance: Tolerance) -> float:
    """The error as a multiple of the tolerance; -1 where there is no finite number to judge."""
    _, true, got = trial
    if isinstance(true, Truth) and isinstance(got, float) and math.isfinite(true.error_of(got)):
        return tolerance.excess(got, true)
    return -1


def summed_up(
    caller: Caller, trials: Sequence[Trial], tolerance: Tolerance, found: Explained | None, **run: Any
) -> ModelResult:
    domain = caller.domain
    known = [trial for trial in trials if isinstance(trial.true, Truth)]
    patches = {trial.point: _patch(trial, tolerance, found) for trial in known}
    by_outcome: dict[str, list[Trial]] = {name: [] for name in SEVERITY}
    for trial in known:
        by_outcome[patches[trial.point].outcome].append(trial)
    numbers = [*by_outcome["wrong"], *by_outcome["explained"], *by_outcome["kept"]]
    judged, faulty = (
        [t.point for t in (*each, *by_outcome["no number"])] for each in (numbers, by_outcome["wrong"])
    )
    leading = by_outcome["wrong"] or by_outcome["explained"] or by_outcome["kept"]
    worst = nlargest(
        _MOST_WORST, leading, key=lambda t: (excess_of(t, tolerance), abs(patches[t.point].error))
    )
    compared = [
        _compared(caller, t, patches[t.point]) for t in (*worst, *by_outcome["no number"][:_MOST_FAILURES])
    ]
    undecided = sum(isinstance(trial.true, Undecided) for trial in trials)
    errors = [(abs(patches[t.point].error), t.true.nearest) for t in numbers if isinstance(t.true, Truth)]
    return ModelResult(
        function=domain.function,
        ranges=tuple(map(str, domain.axes)),
        tolerance=tolerance,
        points=len(judged),
        broken=len(judged) - len(by_outcome["kept"]),
        not_finite=len(by_outcome["no number"]),
        skipped=len(by_outcome["skipped"]),
        refused=len(trials) - len(known) - undecided,
        undecided=undecided,
        max_error=max((error for error, _ in errors), default=0.0),
        max_ulp=max((error / math.ulp(true) for error, true in errors), default=0.0),
        worst=tuple(compared[: len(worst)]),
        failures=tuple(compared[len(worst) :]),
        where=in_words(domain, faulty, judged) if faulty else None,
        explanation=found and _explanation(found),
        map=error_map(domain, patches),
        notes=(*_notes(caller, trials), *_on_fractions(domain, faulty, judged)),
        **run,
    )


def _patch(trial: Trial, tolerance: Tolerance, found: Explained | None) -> Patch:
    point, true, got = trial
    if got is None:
        return Patch("skipped", 0)
    if (excess := excess_of(trial, tolerance)) < 0:
        return Patch("no number", 0)
    assert isinstance(true, Truth)
    outcome: Outcome = "kept" if excess <= 1 else "explained" if found and point in found.points else "wrong"
    return Patch(outcome, true.error_of(float(got)))


def _explanation(found: Explained) -> Explanation:
    convention = found.convention
    method = convention.method if convention == Convention(convention.method) else None
    return Explanation(convention.title, method, len(found.points), found.where)


def _place(caller: Caller, trial: Trial) -> str:
    axes = caller.domain.axes
    pairs = [pair for pair in zip(axes, trial.point, strict=True) if pair[0].varies or pair[0].name == "age"]
    return ", ".join(
        f"{axis.name} {axis.shown(value)}" for axis, value in pairs or zip(axes, trial.point, strict=True)
    )


def _compared(caller: Caller, trial: Trial, patch: Patch) -> Comparison:
    assert isinstance(trial.true, Truth)
    assert trial.got is not None
    stated = {name: plain(value) for name, value in caller.domain.named(trial.point).items()}
    passed = {
        k: v for k, v in caller.keywords(trial.point).items() if k not in ("basis", "law", "other_laws")
    }
    error = None if patch.outcome == "no number" else patch.error
    place = _place(caller, trial)
    return Comparison(
        stated | passed, place, trial.got, trial.true.nearest, error, patch.outcome == "explained"
    )


def _on_fractions(domain: StatedDomain, faulty: list[Values], judged: list[Values]) -> list[str]:
    real = [j for j, axis in enumerate(domain.axes) if axis.is_real]
    whole = {point for point in judged if all(point[j].denominator == 1 for j in real)}
    if faulty and whole and whole.isdisjoint(faulty):
        return ["No fault lies at whole numbers. If the function is meant for those alone, give --step 1."]
    return []


def _notes(caller: Caller, trials: Sequence[Trial]) -> tuple[str, ...]:
    told = {*caller.names, *(["interest"] if "basis" in caller.names else [])}
    notes = [
        f"The function does not take {axis.name}, though that varies."
        for axis in caller.domain.axes
        if axis.varies and axis.name not in told
    ]
    for kind, what in ((str, "is not defined"), (Undecided, "could not be computed")):
        if left := [trial for trial in trials if type(trial.true) is kind]:
            notes.append(
                f"The true value {what} at {len(left):,} of the points, such as {_place(caller, left[0])}: "
                f"{left[0].true}."
            )
    return tuple(notes)
