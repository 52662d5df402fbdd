"""Each kind of column, declared once: its names, its parameters and its value."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Literal

from flint import arb

from verify.quantities.columns.cohorts import Age
from verify.quantities.columns.valuation import Status


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    """As in the report and in `--column`."""
    title: str
    value: Callable[[Status, Age], arb]
    symbols: tuple[str, ...]
    """As in headings, without the age. `ä` and `e°` stand for all the ways to type them."""
    words: tuple[str, ...] = ()
    """Headings in words, in lower case."""
    term: Literal["none", "a year", "life", "needed"] = "none"
    """Whether it takes a term, and what it means to give none."""
    takes: tuple[str, ...] = ()
    """Its other parameters, of `frequency` and `moment`."""
    discounted: bool = False
    counts_lives: bool = False
    """Whether it is in proportion to the radix."""
    looks_to_the_end: bool = False
    """Whether, without a term, it depends on all later ages."""
    between_ages: bool = False
    """Whether it depends on mortality between whole ages, whatever the frequency."""


@dataclass(frozen=True)
class Column:
    """A kind with its parameters. `str` gives the text that `column_named` reads back."""

    kind: Kind
    term: int | None = None
    frequency: float = 1
    """Payments a year; inf for continuous ones."""
    moment: int = 1
    gap: int | None = None
    """For two lives: by how much the second is older."""
    select: bool = False
    offset: int = 0
    """The age, or the age at selection, less the age of the row."""
    duration: int = 0
    """The years since selection."""
    scale: int = 0
    """The column holds the values times 10 to this power."""

    @property
    def between_ages(self) -> bool:
        return self.kind.between_ages or self.frequency != 1

    def __str__(self) -> str:
        given = {
            f.name: getattr(self, f.name) for f in fields(self)[1:] if getattr(self, f.name) != f.default
        }
        if self.scale:
            given["scale"] = 10**self.scale if self.scale > 0 else f"1e{self.scale}"
        parts = [name if value is True else f"{name}={value}" for name, value in given.items()]
        return self.kind.name + (f"({','.join(parts)})" if parts else "")


def _dying(life: Status, x: Age) -> arb:
    return 1 - life.survival(x, life.column.term or 1)


def _year_lived(life: Status, x: Age) -> arb:
    return life.sum(x, life.column.term or 1, 0, math.inf)


def _complete(life: Status, x: Age) -> arb:
    return life.sum(x, life.column.term, 0, math.inf)


def _curtate(life: Status, x: Age) -> arb:
    term = life.column.term
    return life.sum(x, term and term + 1, 0, 1) - 1


def _immediate(life: Status, x: Age) -> arb:
    column = life.column
    if column.frequency == 1:
        return life.sum(x, column.term and column.term + 1, column.moment, 1) - 1
    return life.annuity(x) - life.payments().period * (1 - life.endowment(x))


def _endowment_assurance(life: Status, x: Age) -> arb:
    return 1 - life.payments().discount * life.annuity(x)


def _assurance(life: Status, x: Age) -> arb:
    return _endowment_assurance(life, x) - life.endowment(x)


def _increasing_immediate(life: Status, x: Age) -> arb:
    return life.annuity(x, rising=True) - life.annuity(x) + (life.column.term or 0) * life.endowment(x)


def _increasing_assurance(life: Status, x: Age) -> arb:
    at_end = (life.column.term or 0) * life.endowment(x)
    return life.annuity(x) - life.payments().discount * life.annuity(x, rising=True) - at_end


def _premium(life: Status, x: Age) -> arb:
    return 1 / life.annuity(x) - life.payments().discount


def _discounted_deaths(life: Status, x: Age) -> arb:
    return life.payments().v * _dying(life, x)


def _commutation(
    name: str, title: str, factor: Callable[[Status, Age], arb], to_the_end: bool = True
) -> Kind:
    return Kind(
        name,
        title,
        lambda life, x: life.discounted_living(x) * factor(life, x),
        (name,),
        discounted=True,
        counts_lives=True,
        looks_to_the_end=to_the_end,
    )


def _present_value(
    name: str,
    title: str,
    value: Callable[[Status, Age], arb],
    symbols: tuple[str, ...],
    words: tuple[str, ...] = (),
    term: Literal["life", "needed"] = "life",
    takes: tuple[str, ...] = ("frequency", "moment"),
) -> Kind:
    return Kind(name, title, value, symbols, words, term, takes, discounted=True, looks_to_the_end=True)


# Where a heading fits several kinds equally well, the earlier one is meant.
_KINDS = (
    Kind(
        "survivors",
        "number living",
        Status.living,
        ("l",),
        ("living", "lives", "alive", "survivors", "surviving", "lebende", "überlebende", "survivants"),
        counts_lives=True,
    ),
    Kind(
        "death_probability",
        "chance of dying",
        _dying,
        ("q",),
        (
            "mortality",
            "probability of dying",
            "probability of death",
            "death probability",
            "sterbewahrscheinlichkeit",
        ),
        term="a year",
    ),
    Kind(
        "survival",
        "chance of surviving",
        lambda life, x: life.survival(x, life.column.term or 1),
        ("p",),
        ("probability of surviving", "survival probability", "überlebenswahrscheinlichkeit"),
        term="a year",
    ),
    Kind(
        "deaths",
        "number dying",
        lambda life, x: life.living(x) * _dying(life, x),
        ("d",),
        ("deaths", "dying", "tote", "gestorbene", "décès"),
        term="a year",
        counts_lives=True,
    ),
    Kind(
        "force_of_mortality",
        "force of mortality",
        Status.force,
        ("mu", "μ"),
        ("force", "hazard", "intensität"),
        between_ages=True,
    ),
    Kind(
        "curtate_expectancy",
        "curtate expectation of life",
        _curtate,
        ("e",),
        ("expectation", "expectancy", "lebenserwartung", "espérance"),
        term="life",
        looks_to_the_end=True,
    ),
    Kind(
        "life_expectancy",
        "complete expectation of life",
        _complete,
        ("e°", "e"),
        ("expectation", "expectancy", "lebenserwartung", "espérance"),
        term="life",
        looks_to_the_end=True,
        between_ages=True,
    ),
    _commutation("D", "discounted number living", lambda life, x: arb(1), to_the_end=False),
    _commutation("C", "discounted number dying", _discounted_deaths, to_the_end=False),
    _commutation("N", "sum of D", Status.annuity),
    _commutation("M", "sum of C", _assurance),
    _commutation("S", "sum of N", lambda life, x: life.annuity(x, rising=True)),
    _commutation("R", "sum of M", _increasing_assurance),
    _present_value(
        "annuity_due", "annuity in advance", Status.annuity, ("ä", "a"), ("annuity", "leibrente", "rente")
    ),
    _present_value(
        "annuity_immediate", "annuity in arrears", _immediate, ("a",), ("annuity", "leibrente", "rente")
    ),
    _present_value("endowment_assurance", "endowment assurance", _endowment_assurance, ("A",), term="needed"),
    _present_value("assurance", "assurance on death", _assurance, ("A", "A¹"), ("assurance", "insurance")),
    _present_value(
        "pure_endowment", "pure endowment", Status.endowment, ("E",), term="needed", takes=("moment",)
    ),
    _present_value(
        "increasing_annuity_due",
        "increasing annuity in advance",
        lambda life, x: life.annuity(x, rising=True),
        ("Iä", "Ia"),
        takes=("moment",),
    ),
    _present_value(
        "increasing_annuity_immediate",
        "increasing annuity in arrears",
        _increasing_immediate,
        ("Ia",),
        takes=("moment",),
    ),
    _present_value(
        "increasing_assurance", "increasing assurance", _increasing_assurance, ("IA",), takes=("moment",)
    ),
    _present_value(
        "premium",
        "net premium for life or for an endowment",
        _premium,
        ("P",),
        ("premium",),
        takes=("frequency",),
    ),
    Kind(
        "years_lived",
        "years lived in the interval",
        lambda life, x: life.living(x) * _year_lived(life, x),
        ("L",),
        term="a year",
        counts_lives=True,
        between_ages=True,
    ),
    Kind(
        "years_to_live",
        "years lived from the age on",
        lambda life, x: life.living(x) * _complete(life, x),
        ("T",),
        counts_lives=True,
        looks_to_the_end=True,
        between_ages=True,
    ),
    Kind(
        "central_rate",
        "central rate of mortality",
        lambda life, x: _dying(life, x) / _year_lived(life, x),
        ("m",),
        term="a year",
        between_ages=True,
    ),
)

KINDS = {kind.name: kind for kind in _KINDS}
