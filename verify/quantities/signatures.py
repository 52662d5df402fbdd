"""What a quantity's arguments are, as read from the annotations of its reference."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeAlias, get_args, get_origin, get_type_hints

from references.basis import Basis
from references.exact import Frequency, Number
from references.laws.base import Law

Kind: TypeAlias = Literal["basis", "law", "number", "frequency", "integer", "flag", "choice", "other"]

_PLAIN: dict[Any, Kind] = {Basis: "basis", bool: "flag", int: "integer"}


@dataclass(frozen=True)
class Argument:
    name: str
    kind: Kind
    many: bool
    """Whether it is a sequence of that kind."""
    default: Any
    choices: tuple[Any, ...] = ()

    @property
    def required(self) -> bool:
        return self.default is inspect.Parameter.empty


@cache
def arguments_of(function: Callable[..., Any]) -> dict[str, Argument]:
    hints = get_type_hints(function)
    parameters = inspect.signature(function).parameters
    return {name: _argument(name, hints[name], parameter.default) for name, parameter in parameters.items()}


def _argument(name: str, hint: Any, default: Any, many: bool = False) -> Argument:
    origin, members = get_origin(hint), [member for member in get_args(hint) if member is not type(None)]
    if origin is Callable:
        return Argument(name, "other", many, default)
    if origin is Literal:
        return Argument(name, "choice", many, default, tuple(members))
    if origin is Sequence and not many:
        return _argument(name, members[0], default, many=True)
    if set(get_args(Number)) == set(members):
        return Argument(name, "number", many, default)
    if set(members) == set(get_args(Frequency)):
        return Argument(name, "frequency", many, default)
    if type(None) in get_args(hint) and len(members) == 1:
        return _argument(name, members[0], default, many)
    if inspect.isclass(hint) and issubclass(hint, Law):
        return Argument(name, "law", many, default)
    return Argument(name, _PLAIN.get(hint, "other"), many, default)
