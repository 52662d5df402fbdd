"""Rufener (1959): quasi-arithmetic means, and the ages that can replace those of several lives."""

from references.papers.index import Paper

PAPER = Paper(
    id="rufener1959",
    author="E. Rufener",
    year=1959,
    title="Quasiarithmetische Mittelbildungen an Verbindungsrenten",
    source="Mitteilungen der Vereinigung Schweizerischer Versicherungsmathematiker 59",
    doi="10.5169/seals-966822",
)
