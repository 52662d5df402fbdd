"""Probabilities of living and dying."""

from references.domains import LogUniform, OneOf
from verify.quantities.declaration import Quantity
from verify.quantities.regions import STANDARD_EXAMPLE, TERM, on_bases, on_published_forms, select_on_any_law

_NONE = OneOf(0)
_EXAMPLE = {"law": STANDARD_EXAMPLE["law"], "age": "65"}
_OVER_A_TERM = (
    *on_bases(interest=_NONE, term=TERM),
    select_on_any_law(interest=_NONE, term=TERM),
    *on_published_forms(interest=_NONE, term=TERM),
)
_OVER_AN_INSTANT = on_bases(suffix=", short", interest=_NONE, term=LogUniform("1e-30", 1))

QUANTITIES = (
    Quantity(
        "force_of_mortality",
        "mortality",
        2,
        (*on_bases(interest=_NONE), select_on_any_law(interest=_NONE), *on_published_forms(interest=_NONE)),
        example=_EXAMPLE,
    ),
    Quantity("survival", "mortality", 2, _OVER_A_TERM, example={**_EXAMPLE, "term": "10"}),
    Quantity("death_probability", "mortality", 2, _OVER_A_TERM + _OVER_AN_INSTANT, example=_EXAMPLE),
)
