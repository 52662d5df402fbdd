"""The rule of blame against a search through all sets of cells."""

import random
from itertools import combinations

import pytest

from verify.audit.blame.hitting import Hitter
from verify.audit.blame.repairs import Search


def at_random(seed):
    chance = random.Random(seed)
    cells = range(chance.randint(4, 10))
    return [frozenset(chance.sample(cells, chance.randint(1, 4))) for _ in range(chance.randint(1, 9))]


def smallest_repairs(conflicts):
    cells = sorted(frozenset().union(*conflicts))
    for size in range(len(cells) + 1):
        sets = map(frozenset, combinations(cells, size))
        if found := [each for each in sets if all(each & conflict for conflict in conflicts)]:
            return found
    raise AssertionError("all the cells together are a repair")


def search_among(conflicts):
    return Search(lambda left_out: next((each for each in conflicts if each.isdisjoint(left_out)), None))


@pytest.fixture(scope="module")
def cases():
    return [(conflicts, smallest_repairs(conflicts)) for conflicts in map(at_random, range(600))]


def test_no_fewer_cells_meet_every_conflict(cases):
    for conflicts, repairs in cases:
        assert Hitter().fewest(conflicts) in repairs, conflicts


def test_a_cell_is_certain_just_if_it_is_in_every_smallest_repair(cases):
    for conflicts, repairs in cases:
        repair = search_among(conflicts).repair()
        assert repair.cells in repairs, conflicts
        assert repair.certain == frozenset.intersection(*repairs), conflicts


def test_every_smallest_repair_takes_a_cell_of_each_group_of_rivals(cases):
    for conflicts, repairs in cases:
        doubts = search_among(conflicts).repair().doubts
        assert all(group & each for group in doubts for each in repairs), conflicts


def test_every_cell_that_alone_mends_the_table_is_blamed_or_named(cases):
    for conflicts, repairs in (case for case in cases if len(case[1][0]) == 1):
        repair = search_among(conflicts).repair()
        assert frozenset().union(*repairs) <= repair.certain.union(*repair.doubts), conflicts


def test_the_witnesses_of_a_certain_cell_contradict_it_and_are_not_blamed(cases):
    for conflicts, _ in cases:
        search = search_among(conflicts)
        repair = search.repair()
        for cell in repair.certain:
            witnesses = search.witnesses(cell, repair.cells)
            assert witnesses | {cell} in conflicts, conflicts
            assert not witnesses & repair.cells


def test_nothing_is_blamed_where_all_cells_hold_together():
    assert search_among([]).repair() == (frozenset(), frozenset(), [])
