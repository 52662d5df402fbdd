"""The cross-check as one line of a user's tests."""

from collections.abc import Sequence
from pkgutil import resolve_name
from typing import Any

from references.basis import Basis
from references.errors import InputError
from verify.crosscheck.hunt import crosscheck
from verify.crosscheck.model.checking import check_model
from verify.crosscheck.tasks import Foreign


def assert_accurate(
    implementation: Foreign,
    function: str,
    basis: Basis | None = None,
    *,
    ulp: float | None = None,
    points: int | None = None,
    seed: int = 0,
    regions: Sequence[str] = (),
    **stated: Any,
) -> None:
    """For a user's tests: fail, naming the worst input, unless `implementation` gives the true values.

    With a `basis` or ranges, all is as in `check_model`, and the failure holds its report. Otherwise it takes
    the arguments of `references.<function>` in their order, and is held to `ulp`, or else to our own twin's
    promise, on our `regions`.

    >>> basis = Basis("demoivre:omega=100", "4%")
    >>> assert_accurate(lambda age: (100 - age) / 2, "life_expectancy", basis, age=(20, 90), step=1)
    """
    __tracebackhide__ = True
    choices: dict[str, Any] = {"ulp": ulp, "seed": seed} | ({} if points is None else {"points": points})
    if basis is not None or stated:
        if regions:
            raise InputError("regions are for a hunt through our own regions, not for a basis or ranges")
        checked = check_model(implementation, function, basis, **choices, **stated)
        if checked.partial:
            raise KeyboardInterrupt
        if not checked.passed:
            # Looked up by name, so that no job imports the layer above it.
            raise AssertionError(resolve_name("verify.report.rendering:render")(checked))
        return
    result = crosscheck([function], regions=regions, against=implementation, **choices)
    if result.partial:
        raise KeyboardInterrupt
    found, worst = result.functions[0], result.functions[0].worst
    if not result.passed:
        raise AssertionError(
            f"{function}: {found.status}; {worst.max_ulp:.3g} ulp where {found.promised_ulp:g} are allowed, "
            f"at {worst.worst_input}: got {worst.got}, true {worst.true}"
        )
