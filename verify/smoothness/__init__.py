"""Misprints in columns that nothing else checks, found by what each number's neighbours allow.

`screen` is the way in. `prediction` says what the neighbours allow, `slips` what a misprint could have been,
and `evidence` weighs the two. All of it is inference: real mortality has spikes too.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
