"""The job `verify crosscheck`: edges and known hard points, a seeded sample, then climbs from the worst."""

import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from references.errors import InputError
from references.exact import bounded, one_of, whole
from verify.crosscheck import hard_inputs
from verify.crosscheck.result import CrosscheckResult, FunctionResult, RegionResult
from verify.crosscheck.tally import Tally
from verify.crosscheck.tasks import Foreign, Task, label_of, loaded, performed
from verify.quantities import quantities
from verify.quantities.declaration import Quantity
from verify.workers import ClusterLost, Progress, workers

DEFAULT_POINTS = 100
SCREENED_ABOVE = 2_000
_CHUNK = 50
_SCREENED_CHUNK = 1_000
_MAX_CLIMB = 2_400
_POINTS_PER_CLIMB = 20


def crosscheck(
    functions: Sequence[str] = (),
    *,
    points: int = DEFAULT_POINTS,
    seed: int = 0,
    regions: Sequence[str] = (),
    against: Foreign | None = None,
    ulp: float | None = None,
    keep: Path | str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> CrosscheckResult:
    """Hunt for the worst error of the float twins named, or of all, at `points` random points each.

    `against` puts a user's function in the place of one twin, and `ulp` replaces the promise. The worst
    inputs are added to the file `keep`, whose points are tried again. For one seed the result does not
    depend on `jobs` or `scheduler`. Ctrl-C or a lost scheduler returns what was done, marked as partial.
    """
    points = whole(points, "points", at_least=1)
    chosen = _chosen([functions] if isinstance(functions, str) else functions, against)
    promise = None if ulp is None else float(bounded(ulp, "ulp", above=0))
    own = {} if keep is None else hard_inputs.read(Path(keep))
    known = hard_inputs.merged(hard_inputs.shipped(), own)
    for name in regions:
        one_of(name, "region", dict.fromkeys(region.name for each in chosen for region in each.regions))
    screened = points > SCREENED_ABOVE
    plans = []
    for quantity in chosen:
        wanted = [(j, r) for j, r in enumerate(quantity.regions) if not regions or r.name in regions]
        for index, region in wanted:
            starts = tuple(known.get(quantity.name, {}).get(region.name, ()))
            task = Task(quantity.name, index, promise or quantity.promised_ulp, against, seed, screened)
            plans.append(replace(task, count=-(-points // len(wanted)), starts=starts))
    tallies, partial = _hunted(plans, jobs, scheduler, progress)
    results = []
    for quantity in chosen:
        found = [
            RegionResult.of(quantity.regions[j], t)
            for (name, j), t in tallies.items()
            if name == quantity.name
        ]
        if found:
            allowed = promise or quantity.promised_ulp
            results.append(FunctionResult(quantity.name, allowed, quantity.conditioned_on, found))
    if keep is not None:
        worst = {f.name: {r.name: [r.worst_input_hex] for r in f.regions if r.points} for f in results}
        hard_inputs.write(Path(keep), hard_inputs.merged(own, worst))
    return CrosscheckResult(results, seed, label_of(against), screened, partial)


def _chosen(names: Sequence[str], against: Foreign | None) -> list[Quantity]:
    twinned = {name: quantity for name, quantity in quantities().items() if quantity.no_twin is None}
    if against is not None:
        own_name = getattr(loaded(against), "__name__", "")
        names = names or [own_name] * (own_name in twinned)
        if len(names) != 1:
            raise InputError("--against needs the one function that it implements, such as makeham_annuity")
    wanted = [name.replace("-", "_") for name in names] or twinned
    for name in wanted:
        if name in quantities() and name not in twinned:
            raise InputError(f"{name} has no float twin: {quantities()[name].no_twin}")
    return [twinned[one_of(name, "function", twinned)] for name in dict.fromkeys(wanted)]


def _hunted(
    plans: list[Task], jobs: int, scheduler: str | None, progress: Progress | None
) -> tuple[dict[tuple[str, int], Tally], bool]:
    """A plan is a region's edge task, whose `count` is the size of the region's sample."""
    tallies = {(plan.function, plan.region): Tally() for plan in plans}
    done, total = 0, sum(plan.count + 3 * _climb_length(plan) for plan in plans)

    def climbs() -> Iterator[Task]:
        for plan in plans:
            hardest = tallies[plan.function, plan.region].worst[: 1 + plan.count // _POINTS_PER_CLIMB]
            for index, hard in enumerate(hardest):
                yield replace(
                    plan, stage="climb", index=index, count=_climb_length(plan), starts=(hard.point,)
                )

    try:
        with workers(whole(jobs, "jobs", at_least=1), scheduler) as pool:
            for stage in (lambda: _sweeps(plans), lambda: list(climbs())):
                for task, tally in pool.map(performed, stage()):
                    tallies[task.function, task.region].add(tally)
                    done += 0 if task.stage == "edges" else task.count
                    if progress:
                        progress(done, total)
    except KeyboardInterrupt:
        return tallies, True
    except ClusterLost as error:
        logging.getLogger(__name__).warning("The hunt is partial: %s.", error)
        return tallies, True
    return tallies, False


def _climb_length(plan: Task) -> int:
    return min(plan.count // 10 + 1, _MAX_CLIMB)


def _sweeps(plans: Iterable[Task]) -> Iterator[Task]:
    for plan in plans:
        yield plan
        size = _SCREENED_CHUNK if plan.screened else _CHUNK
        for index, start in enumerate(range(0, plan.count, size)):
            yield replace(plan, stage="sample", index=index, count=min(size, plan.count - start), starts=())
