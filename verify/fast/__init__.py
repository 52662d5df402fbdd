"""Float64 twins of `references`, with the same names and arguments, over arrays.

Numbers broadcast as in a ufunc, and a bad element gives NaN. `verify crosscheck` holds each function to
a promised error in units of the last place.
"""

import lazy_loader

# The public names are listed in __init__.pyi. Each module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
