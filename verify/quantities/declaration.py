"""How a quantity is declared: once, for `value`, `crosscheck` and the docs to read."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

from references.basis import Basis
from references.domains import Domain, Point
from references.laws.makeham import Makeham


def with_basis(point: Point) -> dict[str, Any]:
    """The arguments at a point: `law` (or `A`, `B`, `c`) and `interest` become the `basis`."""
    arguments = dict(point)
    if "interest" in arguments:
        law = arguments.pop("law", None) or Makeham(*(arguments.pop(name) for name in ("A", "B", "c")))
        arguments["basis"] = Basis(law, arguments.pop("interest"))
    return arguments


@dataclass(frozen=True)
class Region:
    """A part of a function's domain on which its twin keeps the promise.

    Real axes yield floats. An axis that is named after a `Number` argument varies within one call of the
    twin; all others change between calls. `arguments` turns a point into the keyword arguments.
    """

    name: str
    domain: Domain
    arguments: Callable[[Point], dict[str, Any]] = with_basis


@dataclass(frozen=True)
class Quantity:
    """A public function of `references.<topic>`, with its namesakes in `verify.fast` and `verify.certify`.

    The arguments are those of the reference: its annotations tell `verify value` how to read them.
    """

    name: str
    topic: str
    """The module that holds it. The manual's wider topics stand in `verify.quantities.topics`."""
    promised_ulp: float = 0
    regions: tuple[Region, ...] = ()
    conditioned_on: tuple[str, ...] = ()
    """Axes in which the problem itself can be ill-conditioned. The promise is then multiplied by the
    condition number, the sum of |x f'(x) / f| over them, wherever that exceeds 1."""
    no_twin: str | None = None
    """Why there is no float twin."""
    no_enclosure: str | None = None
    """Why there is no enclosure in Arb."""
    example: Mapping[str, str] = field(default_factory=dict)
    """Options for `verify value`, without their dashes. The help, the manual and docstrings show them."""

    @property
    def uses_interest(self) -> bool:
        """Whether the rate of interest matters. It does unless the example goes without one."""
        return "interest" in self.example

    @property
    def description(self) -> str:
        """The docstring of the reference, without its examples."""
        return re.split(r"\n\s*>>>", inspect.getdoc(self.reference) or "")[0].strip()

    @property
    def summary(self) -> str:
        """The first paragraph of the description, on one line."""
        return " ".join(self.description.partition("\n\n")[0].split())

    def _function(self, package: str) -> Any:
        return getattr(import_module(f"{package}.{self.topic}"), self.name)

    @property
    def reference(self) -> Any:
        return self._function("references")

    @property
    def twin(self) -> Any:
        return self._function("verify.fast")

    @property
    def enclosure(self) -> Any:
        return self._function("verify.certify")
