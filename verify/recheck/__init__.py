"""The separate checker of certificates. It needs mpmath alone, and imports nothing else of this project."""

from verify.recheck.confirming import Recheck, recheck
from verify.recheck.numbers import Malformed

__all__ = ["Malformed", "Recheck", "recheck"]
