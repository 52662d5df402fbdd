"""Iff (1959): two series that stand in for integration and summation by parts."""

from references.papers.index import Paper

PAPER = Paper(
    id="iff1959",
    author="Paul Iff",
    year=1959,
    title="Zur Darstellung versicherungstechnischer Werte durch Reihen",
    source="Mitteilungen der Vereinigung Schweizerischer Versicherungsmathematiker 59",
    doi="10.5169/seals-966821",
)
