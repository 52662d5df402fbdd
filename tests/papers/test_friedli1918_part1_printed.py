"""The faults in the numbers of Friedli's first part and appendix, and their roots."""

from verify.papers.cells import audited
from verify.papers.printed import friedli1918_moivre as moivre
from verify.papers.printed import friedli1918_woolhouse as woolhouse

TABLES = (
    *(moivre.MINIMUM, moivre.POLE, moivre.INTEREST, moivre.SIGN_CHANGE),
    *(woolhouse.ANNUITIES, woolhouse.BOUNDS, woolhouse.HIGH_AGES),
)


def test_the_faults_and_what_follows_from_them():
    cells = [audited(cell) for table in TABLES for cell in table.cells]
    faults = {
        cell.label: (cell.verdict, cell.printed, cell.true, cell.follows_from)
        for cell in cells
        if cell.verdict not in ("ok", "last-digit")
    }
    assert faults == {
        "moivre-minimum row 6": ("wrong", "0.20696", "0.21211731", None),
        "moivre-minimum row 8": ("wrong", "0.04304", "0.03788269", "moivre-minimum row 6"),
        "woolhouse-bounds row 10": ("wrong", "0.038434", "0.038435514", None),
        "woolhouse-bounds row 11": ("wrong", "0.037776", "0.037777561", None),
        "woolhouse-bounds row 12": ("wrong", "0.037794", "0.037778589", None),
        "woolhouse-high-ages row 4": ("wrong", "0.001278", "0.001428113", None),
        "woolhouse-high-ages row 5": ("wrong", "0.003766", "0.003764422", None),
        "woolhouse-high-ages row 6": ("wrong", "0.037794", "0.037778589", "woolhouse-bounds row 12"),
    }
