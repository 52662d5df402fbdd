"""Rufener (1955): the survival laws whose life annuity is a combination of annuities-certain."""

from references.papers.index import Paper

PAPER = Paper(
    id="rufener1955",
    author="Ernst Rufener",
    year=1955,
    title="Überlebensordnungen, für welche sich der Leibrentenbarwert durch Zeitrenten darstellen lässt",
    source="Mitteilungen der Vereinigung Schweizerischer Versicherungsmathematiker 55",
    doi="10.5169/seals-551615",
)
