"""Friedli (1918): the reserve under de Moivre's law, Makeham's annuity by Prym's Q, and Woolhouse."""

from references.papers.index import Paper

PAPER = Paper(
    id="friedli1918",
    author="Werner Friedli",
    year=1918,
    title="Reserve und Rentenbarwert als analytische Funktionen",
    source="Mitteilungen der Vereinigung Schweizerischer Versicherungsmathematiker 13",
    doi="10.5169/seals-550891",
)
