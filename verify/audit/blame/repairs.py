"""One rule of blame: a cell that is in every smallest repair is wrong; where they differ, they are rivals."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from verify.audit.blame.hitting import Cells, Hitter, TangledError, connected

Oracle: TypeAlias = Callable[[Collection[int]], Cells | None]
"""Gives cells that contradict each other when some others are left out, or None if the rest hold together."""

_MOST_CONFLICTS = 300
"""A lone slip takes about five."""
_MOST_RIVALS = 12


class Repair(NamedTuple):
    cells: Cells
    """One choice of cells without which the rest hold together."""
    certain: Cells
    """Those of them that are in every smallest repair."""
    doubts: list[Cells]
    """Groups in each of which some cell is wrong."""


class Search:
    """Finds conflicts as it needs them, and then the fewest cells that meet them all."""

    def __init__(self, oracle: Oracle) -> None:
        self._oracle, self._hitter = oracle, Hitter()
        self.conflicts: list[Cells] = []

    def apart(self, without: Collection[int] = (), most: int = 1 << 30) -> list[Cells]:
        """Conflicts that share no cell, until the rest hold together. A repair needs a cell of each."""
        found: list[Cells] = []
        left_out = set(without)
        while len(found) < most and (conflict := self._oracle(left_out)) is not None:
            if not conflict:
                raise TangledError
            found.append(conflict)
            left_out |= conflict
        self.conflicts += found
        return found

    def smallest(
        self, spared: Cells = frozenset(), at_most: int = 1 << 30, taken: Cells = frozenset()
    ) -> Cells | None:
        """A smallest repair among those that leave `spared` as they are; None if it takes over
        `at_most` cells."""
        while len(self.conflicts) < _MOST_CONFLICTS:
            open_ones = [each - spared for each in self.conflicts if not each & taken]
            if not all(open_ones) or len(cells := self._hitter.fewest(open_ones) | taken) > at_most:
                return None
            if not self.apart(cells, most=1 if spared or taken else 1 << 30):
                return cells
        raise TangledError

    def repair(self) -> Repair:
        try:
            cells = self.smallest() or frozenset()
        except TangledError:
            cells = frozenset().union(*self.apart())
            return Repair(cells, frozenset(), [cells])
        rivals = {cell: self.rivals(cell, cells) for cell in sorted(cells)}
        doubts = [frozenset().union(*group) for group in connected(each for each in rivals.values() if each)]
        return Repair(cells, cells.difference(*doubts), doubts)

    def rivals(self, cell: int, repair: Cells, more: int = 0) -> Cells:
        """With the cell, those that other repairs take in its place; none if all of up to `more`
        cells more need it."""
        spared, found = frozenset([cell]), set[int]()
        with suppress(TangledError):
            while len(spared) <= _MOST_RIVALS:
                other = self.smallest(spared, len(repair) + more)
                if other is None:
                    return frozenset(found | self._partners(cell, found, repair) if found else ())
                # Elsewhere in the table the two may differ for reasons of their own.
                touching = frozenset().union(*(each for each in self.conflicts if each & repair == {cell}))
                instead = (other - repair) & touching
                if not instead:
                    break
                found |= instead | {cell}
                spared |= instead
        return frozenset(found | self.witnesses(cell, repair) | {cell})

    def _partners(self, cell: int, found: set[int], repair: Cells) -> set[int]:
        """Rivals that serve only together with one that has been found."""
        near = frozenset().union(*(each for each in self.conflicts if cell in each))
        if len(near & repair) < 2:
            return set()
        others = sorted(near - found - repair)[: 2 * _MOST_RIVALS]
        return {each for each in others if self.smallest(at_most=len(repair), taken=frozenset([each]))}

    def witnesses(self, cell: int, repair: Cells) -> Cells:
        """The fewest cells, none of them in the repair, that are known to contradict it."""
        own = [each for each in self.conflicts if each & repair == {cell}]
        return min(own, key=lambda each: (len(each), sorted(each)), default=frozenset()) - {cell}
