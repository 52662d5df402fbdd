"""The fewest cells that meet every one of some conflicts."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

Cells: TypeAlias = frozenset[int]

_MOST_BRANCHES = 5_000
"""In all of one table's searches. Three slips side by side take some hundreds."""


class TangledError(Exception):
    """The conflicts are too many and too entwined for the search to be sure of the fewest."""


class Hitter:
    """An exact search, which remembers what it has solved."""

    def __init__(self) -> None:
        self._known: dict[frozenset[Cells], Cells] = {}
        self._branches = 0

    def fewest(self, conflicts: Iterable[Cells]) -> Cells:
        return frozenset().union(*map(self._of_connected, connected(conflicts)))

    def _of_connected(self, conflicts: frozenset[Cells]) -> Cells:
        if conflicts not in self._known:
            self._branches += 1
            if self._branches > _MOST_BRANCHES:
                raise TangledError
            common = frozenset.intersection(*conflicts)
            trials = (
                self.fewest(each for each in conflicts if cell not in each) | {cell}
                for cell in _worth_trying(conflicts)
            )
            self._known[conflicts] = frozenset([min(common)]) if common else min(trials, key=len)
        return self._known[conflicts]


def _worth_trying(conflicts: frozenset[Cells]) -> Iterator[int]:
    """The cells of the smallest conflict, but for those that meet only what another meets too."""
    smallest, tried = min(conflicts, key=lambda each: (len(each), sorted(each))), list[int]()
    meets = {cell: {each for each in conflicts if cell in each} for cell in smallest}
    for cell in sorted(smallest, key=lambda cell: (-len(meets[cell]), cell)):
        if not any(meets[cell] <= meets[other] for other in tried):
            tried.append(cell)
            yield cell


def connected(sets: Iterable[Cells]) -> list[frozenset[Cells]]:
    """The sets in groups that share no cell.

    >>> [len(group) for group in connected(map(frozenset, [{1, 2}, {7}, {2, 3}]))]
    [1, 2]
    """
    groups: list[tuple[set[int], list[Cells]]] = []
    for each in sets:
        cells, members, apart = set(each), [each], []
        for group in groups:
            if group[0].isdisjoint(each):
                apart.append(group)
            else:
                cells |= group[0]
                members += group[1]
        groups = [*apart, (cells, members)]
    return [frozenset(members) for _, members in groups]
