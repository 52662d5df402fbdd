"""Each kind of column, declared once: its names, its parameters and its value."""

import math
from collections.abc import Callable
from typing import Literal, TypeAlias

from flint import arb

from references.errors import InputError
from verify.certify.enclosure import ball
from verify.quantities.columns.cohorts import ONE, Age
from verify.quantities.columns.column import KINDS, Kind, Status

__all__ = ["KINDS"]

Value: TypeAlias = Callable[[Status, Age], arb]


def _interval(life: Status) -> int | None:
    return None if life.column.open else life.column.term or 1


def _surviving(life: Status, x: Age) -> arb:
    return life.survival(x, _interval(life))


def _dying(life: Status, x: Age) -> arb:
    return 1 - _surviving(life, x)


def _lived(life: Status, x: Age) -> arb:
    return life.sum(x, _interval(life), 0, math.inf)


def _separation(life: Status, x: Age) -> arb:
    return (_lived(life, x) - (_interval(life) or 0) * _surviving(life, x)) / _dying(life, x)


def _survivor_ratio(life: Status, x: Age) -> arb:
    return _surviving(life, x) * _lived(life, x + (life.column.term or 1)) / _lived(life, x)


def _one_cause(life: Status, x: Age) -> arb:
    raise InputError("a law does not say how many leave by each cause")


def _complete(life: Status, x: Age) -> arb:
    return life.sum(x, life.column.term, 0, math.inf)


def _curtate(life: Status, x: Age) -> arb:
    term = life.column.term
    return life.sum(x, term and term + 1, 0, 1) - 1


def _annuity(life: Status, x: Age, rising: bool = False) -> arb:
    column = life.column
    return life.sum(x, column.term, column.moment, column.frequency, rising)


def _endowment(life: Status, x: Age) -> arb:
    return life.survival(x, life.column.term, life.column.moment)


def _immediate(life: Status, x: Age) -> arb:
    column = life.column
    if column.frequency == 1:
        return life.sum(x, column.term and column.term + 1, column.moment, 1) - 1
    return _annuity(life, x) - life.period * (1 - _endowment(life, x))


def _life_interest(life: Status, x: Age) -> arb:
    return life.discount * _annuity(life, x)


def _endowment_assurance(life: Status, x: Age) -> arb:
    return 1 - _life_interest(life, x)


def _assurance(life: Status, x: Age) -> arb:
    return _endowment_assurance(life, x) - _endowment(life, x)


def _increasing(life: Status, x: Age) -> arb:
    return _annuity(life, x, rising=True)


def _increasing_immediate(life: Status, x: Age) -> arb:
    return _increasing(life, x) - _annuity(life, x) + (life.column.term or 0) * _endowment(life, x)


def _increasing_assurance(life: Status, x: Age) -> arb:
    at_end = (life.column.term or 0) * _endowment(life, x)
    return _annuity(life, x) - life.discount * _increasing(life, x) - at_end


def _premium(with_endowment: bool) -> Value:
    benefit = _endowment_assurance if with_endowment else _assurance
    return lambda life, x: benefit(life, x) / _annuity(life, x)


def _reserve(with_endowment: bool) -> Value:
    premium = _premium(with_endowment)

    def reserve(life: Status, x: Age) -> arb:
        column = life.column
        left = None if column.term is None else column.term - column.duration
        if left is not None and left < 0:
            raise InputError("the duration is past the term")
        annuity = life.sum(x, left, 1, column.frequency)
        benefit = 1 - life.discount * annuity - (0 if with_endowment else life.survival(x, left, 1))
        return benefit - premium(life, x - column.duration) * annuity

    return reserve


def _of_interval(name: str, title: str, value: Value, symbols: str, between_ages: bool = False) -> Kind:
    return Kind(name, title, value, tuple(symbols.split()), "a year", between_ages=between_ages)


def _count(name: str, title: str, factor: Value, symbols: str, between_ages: bool = False) -> Kind:
    def value(life: Status, x: Age) -> arb:
        return life.living(x) * factor(life, x)

    return Kind(
        name, title, value, tuple(symbols.split()), "a year", counts_lives=True, between_ages=between_ages
    )


def _commutation(name: str, title: str, factor: Value, to_the_end: bool = True) -> Kind:
    return Kind(
        name,
        title,
        lambda life, x: life.discounted_living(x) * factor(life, x),
        (name,),
        takes=("frequency",) if name in "CNM" else (),
        discounted=True,
        counts_lives=True,
        looks_to_the_end=to_the_end,
    )


def _present_value(
    name: str,
    title: str,
    value: Value,
    symbols: str,
    term: Literal["life", "needed"] = "life",
    takes: tuple[str, ...] = ("frequency", "moment", "deferral"),
) -> Kind:
    return Kind(
        name, title, value, tuple(symbols.split()), term, takes, discounted=True, looks_to_the_end=True
    )


def _discounted_deaths(life: Status, x: Age) -> arb:
    return 1 - life.discount * life.sum(x, 1, 1, life.column.frequency) - life.survival(x, 1, 1)


def _certain(name: str, title: str, of: Callable[[arb, arb], arb]) -> Kind:
    """`of` takes v and v to the power of the term."""
    return Kind(name, title, lambda life, n: of(life.v, life.v ** ball(n)), (), discounted=True, certain=True)


_DECLARED = (
    Kind("survivors", "number living", lambda life, x: life.living(x), ("l",), counts_lives=True),
    _of_interval("death_probability", "chance of dying", _dying, "q"),
    _of_interval("survival", "chance of surviving", _surviving, "p"),
    _count("deaths", "number dying", _dying, "d"),
    Kind(
        "force_of_mortality",
        "force of mortality",
        lambda life, x: life.force(x),
        ("mu", "μ"),
        between_ages=True,
    ),
    Kind(
        "curtate_expectancy", "curtate expectation of life", _curtate, ("e",), "life", looks_to_the_end=True
    ),
    Kind(
        "life_expectancy",
        "complete expectation of life",
        _complete,
        ("e°", "e"),
        "life",
        looks_to_the_end=True,
        between_ages=True,
    ),
    _commutation("D", "discounted number living", lambda life, x: ONE, to_the_end=False),
    _commutation("C", "discounted number dying", _discounted_deaths, to_the_end=False),
    _commutation("N", "sum of D", _annuity),
    _commutation("M", "sum of C", _assurance),
    _commutation("S", "sum of N", _increasing),
    _commutation("R", "sum of M", _increasing_assurance),
    _present_value("annuity_due", "annuity in advance", _annuity, "ä a"),
    _present_value("annuity_immediate", "annuity in arrears", _immediate, "a"),
    _present_value("endowment_assurance", "endowment assurance", _endowment_assurance, "A", "needed"),
    _present_value("assurance", "assurance on death", _assurance, "A A¹"),
    _present_value("pure_endowment", "pure endowment", _endowment, "E", "needed", ("moment",)),
    _present_value(
        "increasing_annuity_due", "increasing annuity in advance", _increasing, "Iä Ia", takes=("moment",)
    ),
    _present_value(
        "increasing_annuity_immediate",
        "increasing annuity in arrears",
        _increasing_immediate,
        "Ia",
        takes=("moment",),
    ),
    _present_value(
        "increasing_assurance", "increasing assurance", _increasing_assurance, "IA", takes=("moment",)
    ),
    _present_value(
        "premium", "net premium for life or for an endowment", _premium(True), "P", takes=("frequency",)
    ),
    _present_value(
        "term_premium", "net premium for a term assurance", _premium(False), "P", "needed", ("frequency",)
    ),
    _present_value(
        "reserve", "net reserve for life or for an endowment", _reserve(True), "V", takes=("frequency",)
    ),
    _present_value(
        "term_reserve", "net reserve for a term assurance", _reserve(False), "V", "needed", ("frequency",)
    ),
    _present_value("life_interest", "interest on 1 during life", _life_interest, "", takes=("frequency",)),
    _count("years_lived", "years lived in the interval", _lived, "L", between_ages=True),
    Kind(
        "years_to_live",
        "years lived from the age on",
        lambda life, x: life.living(x) * _complete(life, x),
        ("T",),
        counts_lives=True,
        looks_to_the_end=True,
        between_ages=True,
    ),
    _of_interval(
        "central_rate",
        "central rate of mortality",
        lambda life, x: _dying(life, x) / _lived(life, x),
        "m",
        between_ages=True,
    ),
    _of_interval("separation_factor", "years lived in the interval by those who die", _separation, "a", True),
    _of_interval("survivor_ratio", "ratio of the next L to this", _survivor_ratio, "P S", True),
    _count("decrement", "number leaving by one cause", _one_cause, ""),
    _of_interval("decrement_rate", "chance of leaving by one cause", _one_cause, ""),
    _certain("discount_factor", "present value of 1", lambda v, vn: vn),
    _certain("annuity_certain_immediate", "annuity-certain in arrears", lambda v, vn: (1 - vn) * v / (1 - v)),
    _certain("annuity_certain_due", "annuity-certain in advance", lambda v, vn: (1 - vn) / (1 - v)),
    _certain(
        "annuity_certain_mean",
        "mean of the annuities-certain in advance and in arrears",
        lambda v, vn: (1 - vn) * (1 + v) / (1 - v) / 2,
    ),
    _certain("income_certain", "interest on 1 for the term", lambda v, vn: 1 - vn),
    _certain("accumulation", "amount of 1", lambda v, vn: 1 / vn),
    _certain(
        "accumulation_immediate", "amount of 1 a year in arrears", lambda v, vn: (1 / vn - 1) * v / (1 - v)
    ),
    _certain("accumulation_due", "amount of 1 a year in advance", lambda v, vn: (1 / vn - 1) / (1 - v)),
    _certain("instalment", "yearly payment that repays 1", lambda v, vn: (1 - v) / v / (1 - vn)),
    _certain("sinking_fund", "yearly payment that amounts to 1", lambda v, vn: (1 - v) / v / (1 / vn - 1)),
)

KINDS.update((kind.name, kind) for kind in _DECLARED)
