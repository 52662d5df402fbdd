"""The columns of a life table that count people and years."""

from references.domains import OneOf, Uniform
from verify.quantities.declaration import Quantity
from verify.quantities.regions import STANDARD_EXAMPLE, on_bases

_EXAMPLE = {"law": STANDARD_EXAMPLE["law"], "age": "65"}
_OVER_A_TERM = on_bases(interest=OneOf(0), term=Uniform(0, 5, also=(1,)))

# Each is a product or a quotient of two twins.
QUANTITIES = (
    Quantity("survivors", "table_functions", 4, on_bases(interest=OneOf(0)), example=_EXAMPLE),
    Quantity("deaths", "table_functions", 8, _OVER_A_TERM, example=_EXAMPLE),
    Quantity("years_lived", "table_functions", 8, _OVER_A_TERM, example=_EXAMPLE),
    Quantity("central_death_rate", "table_functions", 8, _OVER_A_TERM, example=_EXAMPLE),
)
