"""Stirling numbers of the second kind, as exact integers."""

import math
from functools import lru_cache

from references.exact import whole
from references.signatures import plainly_signed

__all__ = ["stirling_second_kind"]

MAX_SIZE = 2_000


@plainly_signed
def stirling_second_kind(n: int, k: int) -> int:
    """The number of ways to split n things into k non-empty groups; 0 for k > n. 0 <= n, k <= 2000.

    k! times it is the k-th forward difference of t^n at t = 0. Source: Iff (1959), section 2.

    >>> [stirling_second_kind(4, k) for k in range(6)]
    [0, 1, 7, 6, 1, 0]
    """
    return _partitions(whole(n, "n", at_most=MAX_SIZE), whole(k, "k", at_most=MAX_SIZE))


@lru_cache(maxsize=4096)
def _partitions(n: int, k: int) -> int:
    if k > n:
        return 0
    difference: int = sum((-1) ** (k - j) * math.comb(k, j) * j**n for j in range(k + 1))
    return difference // math.factorial(k)
