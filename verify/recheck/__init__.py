"""The separate checker of certificates. It needs mpmath alone, and imports nothing else of this project."""

from verify.recheck.claims import Malformed
from verify.recheck.confirming import Recheck, recheck

__all__ = ["Malformed", "Recheck", "recheck"]
