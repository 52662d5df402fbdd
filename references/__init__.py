"""What is true, slowly: life contingencies in mpmath, good to its working precision.

A string, Decimal, Fraction or int is exact; a float stands for its binary value.
"""

import lazy_loader

# The public names are listed in __init__.pyi. Each module loads when one of its names is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
