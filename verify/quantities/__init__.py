"""Each quantity, declared once. A module here lists those of its topic as `QUANTITIES`."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from verify.quantities.declaration import Quantity

__all__: list[str] = []


@cache
def quantities() -> dict[str, Quantity]:
    """Every declared quantity, by name."""
    modules = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
    found = [quantity for module in modules for quantity in getattr(module, "QUANTITIES", ())]
    by_name = {quantity.name: quantity for quantity in sorted(found, key=lambda quantity: quantity.name)}
    if len(by_name) != len(found):
        raise ValueError("a quantity is declared twice")
    return by_name
