"""Signatures as `help` should show them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def plain_signature(function: Callable[..., Any]) -> inspect.Signature:
    """Names and defaults alone. Python would spell out each alias of a type, over many lines."""
    written = inspect.signature(function)
    return inspect.Signature([each.replace(annotation=each.empty) for each in written.parameters.values()])


def plainly_signed(function: F) -> F:
    """`function`, showing its `plain_signature`. Its annotations stay, for `typing.get_type_hints`."""
    vars(function)["__signature__"] = plain_signature(function)
    return function
