"""Asking a user's function for its values, with just the arguments that it names."""

import inspect
import math
import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from references.errors import InputError
from verify.crosscheck.model.domain import StatedDomain, Values
from verify.quantities.signatures import arguments_of

Answer: TypeAlias = float | str | None
"""A number, the exception that was raised, or None where the function declined."""


@dataclass(frozen=True)
class Caller:
    function: Callable[..., Any]
    domain: StatedDomain
    names: tuple[str, ...]
    """The arguments that it gets."""

    @classmethod
    def of(cls, function: Callable[..., Any], domain: StatedDomain) -> "Caller":
        offered = list(_offered(domain, tuple(axis.values[0] for axis in domain.axes)))
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):
            raise InputError(
                "the function does not tell the names of its arguments; wrap it in a def"
            ) from None
        names = []
        for each in parameters:
            if each.kind is each.VAR_KEYWORD:
                names += [axis.name for axis in domain.axes]
            elif each.kind is each.VAR_POSITIONAL:
                continue
            elif each.name in offered and each.kind is not each.POSITIONAL_ONLY:
                names.append(each.name)
            elif each.default is each.empty:
                raise InputError(
                    f"the function needs an argument {each.name} that {domain.function} cannot give it by "
                    f"keyword; it may name {', '.join(offered)}"
                )
        return cls(function, domain, tuple(dict.fromkeys(names)))

    def keywords(self, point: Values) -> dict[str, Any]:
        offered = _offered(self.domain, point)
        return {name: plain(offered[name]) for name in self.names}

    def answers(self, points: Sequence[Values]) -> list[Answer]:
        """By scalars, since a function meant for them may misread an array in silence; else by arrays."""
        calls = [self.keywords(point) for point in points]
        answers = [self._called(call, 1)[0] for call in calls]
        if any(isinstance(answer, float) for answer in answers) or not any(answers):
            return answers
        return min(answers, self._by_arrays(calls), key=lambda each: sum(isinstance(a, str) for a in each))

    def _by_arrays(self, calls: list[dict[str, Any]]) -> list[Answer]:
        declared = arguments_of(self.domain.quantity.reference)
        arrays = {name for name, each in declared.items() if each.kind == "number" and not each.many}
        arrays |= {axis.name for axis in self.domain.axes if axis.name == "interest" and axis.varies}
        groups: dict[tuple[Any, ...], list[int]] = {}
        for j, call in enumerate(calls):
            shared = tuple(tuple(v) if isinstance(v, list) else v for k, v in call.items() if k not in arrays)
            groups.setdefault(shared, []).append(j)

        def together(indices: list[int]) -> list[Answer]:
            first = calls[indices[0]]
            joined = {
                k: np.array([calls[j][k] for j in indices])
                for k in arrays & set(first)
                if first[k] is not None
            }
            return self._called(first | joined, len(indices))

        answers: dict[int, Answer] = {}
        for indices in groups.values():
            found = together(indices)
            if not isinstance(found[0], float) and len(indices) > 1:
                # One bad point must not speak for the others.
                found = [together([j])[0] for j in indices]
            answers.update(zip(indices, found, strict=True))
        return [answers[j] for j in range(len(calls))]

    def _called(self, keywords: dict[str, Any], count: int) -> list[Answer]:
        try:
            # What the function prints must not get into a report on standard output.
            with warnings.catch_warnings(), redirect_stdout(sys.stderr):
                warnings.simplefilter("ignore")
                value = self.function(**keywords)
            if value is None or np.iscomplexobj(value) or np.size(value) != count:
                return [f"it returned {value!r:.60}, which is not one real number for each point"] * count
            return np.asarray(value, dtype=float).reshape(count).tolist()
        except NotImplementedError:
            return [None] * count
        except (Exception, SystemExit) as error:  # whatever the function under test raises is a finding
            return [f"{type(error).__name__}: {error}"[:300]] * count


def plain(value: Any) -> Any:
    """An int where a number is whole, so that it can index a table; otherwise a float."""
    if isinstance(value, tuple):
        return [plain(item) for item in value]
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else float(value)
    return value


def _offered(domain: StatedDomain, point: Values) -> dict[str, Any]:
    offered = domain.arguments(point)
    if basis := offered.get("basis"):
        rate = math.expm1(basis.delta) if basis.interest is None else float(basis.interest)
        offered |= {"interest": rate, "law": basis.law}
    return offered
