"""The fewest cells that meet every one of some conflicts."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import and_
from typing import TypeAlias, TypeVar

Cells: TypeAlias = frozenset[int]
Set = TypeVar("Set", int, frozenset[int])

_MOST_BRANCHES = 5_000
"""In all of one table's searches. Three slips side by side take some hundreds."""


class TangledError(Exception):
    """The conflicts are too many and too entwined for the search to be sure of the fewest."""


class Hitter:
    """An exact search, which remembers what it has solved. Within it a set of cells is the bits of an int."""

    def __init__(self) -> None:
        self._bits: dict[int, int] = {}
        self._known: dict[frozenset[int], int] = {}

    def fewest(self, conflicts: Iterable[Cells]) -> Cells:
        bits = self._bits
        found = self._of_all(
            {sum(bits.setdefault(cell, 1 << len(bits)) for cell in sorted(each)) for each in conflicts}
        )
        return frozenset(cell for cell, bit in bits.items() if bit & found)

    def _of_all(self, conflicts: Iterable[int]) -> int:
        return sum(self._of_connected(frozenset(group)) for group in connected(conflicts))

    def _of_connected(self, conflicts: frozenset[int]) -> int:
        if conflicts not in self._known:
            if len(self._known) > _MOST_BRANCHES:
                raise TangledError
            if common := reduce(and_, conflicts):
                return common & -common
            trials = (
                self._of_all(each for each in conflicts if not each & cell) | cell
                for cell in _worth_trying(conflicts)
            )
            leader = next(trials)
            # No one cell meets them all, so two are the fewest possible.
            while leader.bit_count() > 2 and (other := next(trials, 0)):
                leader = min(leader, other, key=int.bit_count)
            self._known[conflicts] = leader
        return self._known[conflicts]


def _worth_trying(conflicts: frozenset[int]) -> Iterator[int]:
    """The cells of the smallest conflict, but for those that meet only what another meets too."""
    ordered = sorted(conflicts, key=lambda each: (each.bit_count(), each))
    cells = [1 << j for j in range(ordered[0].bit_length()) if ordered[0] >> j & 1]
    meets = {cell: sum(1 << j for j, each in enumerate(ordered) if each & cell) for cell in cells}
    tried: list[int] = []
    for cell in sorted(cells, key=lambda cell: -meets[cell].bit_count()):
        if all(meets[cell] & ~other for other in tried):
            tried.append(meets[cell])
            yield cell


def connected(sets: Iterable[Set]) -> list[list[Set]]:
    """The sets in groups that share no cell.

    >>> connected([0b0011, 0b1000, 0b0110])
    [[8], [6, 3]]
    """
    groups: list[tuple[Set, list[Set]]] = []
    for each in sets:
        cells, members = each, [each]
        for others, its in groups:
            if others & each:
                cells |= others
                members += its
        groups = [group for group in groups if not group[0] & each]
        groups.append((cells, members))
    return [members for _, members in groups]
