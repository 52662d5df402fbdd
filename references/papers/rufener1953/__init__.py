"""Rufener (1953): annuities and assurances of higher order."""

from references.papers.index import Paper

PAPER = Paper(
    id="rufener1953",
    author="E. Rufener",
    year=1953,
    title="Renten und Todesfallversicherungen höherer Ordnung",
    source="Mitteilungen der Vereinigung Schweizerischer Versicherungsmathematiker 53",
    doi="10.5169/seals-551246",
)
