"""The job: try a model at every point of a grid, or hunt through ranges, and say what its errors are."""

import logging
from collections.abc import Iterator, Sequence
from heapq import nlargest
from random import Random
from typing import Any

from references.basis import Basis
from references.errors import InputError
from references.exact import Number, bounded, one_of, whole
from verify.crosscheck.model.calling import Caller
from verify.crosscheck.model.conventions import BY_METHODS, Convention, candidates
from verify.crosscheck.model.domain import MAX_POINTS, StatedDomain, Values, stated_domain
from verify.crosscheck.model.explaining import explained
from verify.crosscheck.model.result import ModelResult
from verify.crosscheck.model.summing_up import excess_of, summed_up
from verify.crosscheck.model.truth import Batch, Tolerance, Trial, Truth, tried, truth_at
from verify.crosscheck.tasks import Foreign, label_of, loaded
from verify.quantities.columns.methods import METHODS
from verify.workers import ClusterLost, Progress, Workers, workers

DEFAULT_TOLERANCE = 1e-9
DEFAULT_POINTS = 500
_BATCH = 200
# Fewer points are done sooner than a process starts.
_POINTS_A_PROCESS = 2_000
_CLIMBS, _CLIMB_ROUNDS = 3, 10


def check_model(
    model: Foreign | None,
    function: str,
    basis: Basis | None = None,
    *,
    step: Number | None = None,
    tolerance: Number | None = None,
    relative_tolerance: Number | None = None,
    ulp: float | None = None,
    assumption: str | None = None,
    points: int = DEFAULT_POINTS,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **ranges: Any,
) -> ModelResult:
    """Hold `model` to `references.<function>` on one basis, over the `ranges` of its arguments.

    Each argument, and `interest` too, is one value, a list or `range` of values, or a range of reals as
    `(low, high)` or `"low..high"`. With `step` those become a grid, which is tried in full; otherwise
    `points` random ones are, and then the neighbours of the worst. The model gets by keyword the arguments
    that it names, and skips a point by raising `NotImplementedError`. None stands for our float twin.

    An error passes within `tolerance` (1e-9 if none is given), within `relative_tolerance` times the true
    value, or within so many `ulp`. `assumption` holds the model to an approximation such as `woolhouse-2`.

    >>> def immediate(age, term):
    ...     return sum((1 - t / (100 - age)) / 1.04**t for t in range(1, term + 1))
    >>> basis = Basis("demoivre:omega=100", "4%")
    >>> result = check_model(immediate, "annuity", basis, age=(40, 60), term=(1, 10), step=1)
    >>> result.points, result.passed, result.explanation.title
    (210, False, 'payment in arrears')
    """
    domain = stated_domain(function, basis, ranges, step)
    allowed = _tolerance(tolerance, relative_tolerance, ulp)
    if assumption is not None:
        one_of(domain.function, "with an assumption, the function", BY_METHODS)
        one_of(assumption, "assumption", METHODS)
    if model is None and domain.quantity.no_twin:
        raise InputError(f"{domain.function} has no float twin; name a function of your own with --against")
    checked = model or f"verify.fast:{domain.function}"
    caller, held_to = Caller.of(loaded(checked), domain), Convention(assumption)
    random, count = Random(seed), whole(points, "points", at_least=1, at_most=MAX_POINTS)
    first = domain.grid() if domain.is_grid else domain.sample(count, random)
    trials: dict[Values, Trial] = {}
    found, partial = None, False
    try:
        with workers(
            min(whole(jobs, "jobs", at_least=1), 1 + len(first) // _POINTS_A_PROCESS), scheduler
        ) as pool:
            for some in _rounds(domain, first, trials, allowed, random):
                for trial in _mapped(pool, domain, held_to, some, checked):
                    trials[trial.point] = trial
                    if progress:
                        progress(min(len(trials), len(first)), len(first))
            _confirm_worst(domain, trials, allowed, held_to)
            found = explained(
                domain,
                sorted(trials.values(), key=lambda trial: trial.point),
                allowed,
                candidates(domain, assumption),
                lambda convention, some: _mapped(pool, domain, convention, some),
            )
    except KeyboardInterrupt:
        partial = True
    except ClusterLost as error:
        logging.getLogger(__name__).warning("The check is partial: %s.", error)
        partial = True
    ordered = sorted(trials.values(), key=lambda trial: trial.point)
    if not partial and all(type(trial.true) is str for trial in ordered):
        raise InputError(f"{domain.function} is defined at none of the points: {ordered[0].true}")
    return summed_up(
        caller,
        ordered,
        allowed,
        found,
        against=label_of(model),
        basis=_described(domain),
        assumption=held_to.title or None,
        seed=None if domain.is_grid else seed,
        partial=partial,
    )


def _tolerance(absolute: Number | None, relative: Number | None, ulp: float | None) -> Tolerance:
    if isinstance(absolute, str) and absolute.strip().endswith("%") and relative is None:
        absolute, relative = None, absolute
    given = {"tolerance": absolute, "the relative tolerance": relative, "ulp": ulp}
    sizes = [
        0 if size is None else float(bounded(size, name, above=0, below=10**18))
        for name, size in given.items()
    ]
    return (
        Tolerance(*sizes)
        if any(size is not None for size in given.values())
        else Tolerance(DEFAULT_TOLERANCE)
    )


def _rounds(
    domain: StatedDomain, first: list[Values], trials: dict[Values, Trial], allowed: Tolerance, random: Random
) -> Iterator[list[Values]]:
    """The points to try, round by round. In a hunt, later ones lie beside the worst `trials` so far."""
    yield first
    for _ in range(0 if domain.is_grid else _CLIMB_ROUNDS):
        worst = nlargest(_CLIMBS, trials.values(), key=lambda trial: (excess_of(trial, allowed), trial.point))
        nearby = (domain.neighbour(t.point, random) for t in worst for _ in range(1 + len(first) // 100))
        yield [point for point in dict.fromkeys(nearby) if point not in trials]


def _mapped(
    pool: Workers,
    domain: StatedDomain,
    convention: Convention,
    points: Sequence[Values],
    model: Foreign | None = None,
) -> Iterator[Trial]:
    batches = (
        Batch(domain, convention, tuple(points[j : j + _BATCH]), model) for j in range(0, len(points), _BATCH)
    )
    return (trial for trials in pool.map(tried, batches) for trial in trials)


def _confirm_worst(
    domain: StatedDomain, trials: dict[Values, Trial], allowed: Tolerance, held_to: Convention
) -> None:
    """Judge the worst point by mpmath too, and let the harsher judgement stand."""
    worst = max(trials.values(), key=lambda trial: (excess_of(trial, allowed), trial.point))
    if isinstance(true := truth_at(domain, worst.point, held_to, screened=False), Truth):
        trials[worst.point] = max(
            worst, worst._replace(true=true), key=lambda trial: excess_of(trial, allowed)
        )


def _described(domain: StatedDomain) -> str | None:
    if domain.basis is None:
        return None
    with_rate = domain.quantity.uses_interest and all(axis.name != "interest" for axis in domain.axes)
    return str(domain.basis) if with_rate else str(domain.basis).rpartition(" at ")[0].rstrip(",")
