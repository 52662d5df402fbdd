"""Enclosures of the values of `references`, and proofs over whole ranges, in Arb.

A value function takes the arguments of its reference and `digits`, and returns an `Enclosure`.
"""

import lazy_loader

# The public names are listed in __init__.pyi. Each module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
