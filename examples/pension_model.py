"""A small pension model, as a user might write it. It has one fault, which docs/walks/model.md finds."""

import csv
from pathlib import Path

with Path(__file__).with_name("pensioners.csv").open(encoding="utf-8") as file:
    RATES = {int(row["age"]): float(row["qx"]) for row in csv.DictReader(file)}


def annuity(age, term, frequency, interest, oldest=100):
    """The value of 1 a year in advance, in `frequency` parts, for at most `term` years."""
    value, reaching = 0.0, 1.0
    for attained in range(age, min(age + term, oldest + 1)):
        value += reaching
        reaching *= (1 - RATES[attained]) / (1 + interest)
    return value - (frequency - 1) / (2 * frequency) * (1 - reaching)
