"""Laws as text: `makeham:A=0.00022,B=2.7e-6,c=1.124`. Lists use `;`, a law within a law brackets."""

import inspect
from collections.abc import Callable, Sequence
from pkgutil import resolve_name
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

from references.errors import InputError
from references.exact import one_of
from references.laws.base import Law
from references.laws.derived import Select, Shifted
from references.laws.moivre_power import DeMoivrePower

__all__ = ["parse_law"]

T = TypeVar("T")

MAX_NESTING = 8

LAWS = {
    "makeham": "references.laws.makeham:Makeham",
    "gompertz": "references.laws.makeham:Gompertz",
    "constant": "references.laws.classical:ConstantForce",
    "demoivre": "references.laws.classical:DeMoivre",
    "gauss": "references.laws.classical:Gauss",
    "weibull": "references.laws.classical:Weibull",
    "quiquet": "references.laws.classical:Quiquet",
    "exponential": "references.laws.exponential:ExponentialPolynomial",
    "albrecht": "references.laws.exponential:Albrecht",
    "gm": "references.laws.graduation:GompertzMakeham",
    "siler": "references.laws.graduation:Siler",
    "thiele": "references.laws.graduation:Thiele",
    "perks": "references.laws.logistic:Perks",
    "beard": "references.laws.logistic:Beard",
    "kannisto": "references.laws.logistic:Kannisto",
    "heligman_pollard": "references.laws.heligman_pollard:HeligmanPollard",
    "table": "references.laws.table:LifeTable",
    "select_table": "references.laws.select_table:SelectTable",
    "shifted": "references.laws.derived:Shifted",
    "spliced": "references.laws.derived:Spliced",
    "selected": "references.laws.derived:Selected",
    "joint": "references.laws.derived:Joint",
}
EXAMPLES = {
    "makeham": "A=0.00022,B=2.7e-6,c=1.124",
    "gompertz": "B=2.7e-6,c=1.124",
    "constant": "mu=0.02",
    "demoivre": "omega=110",
    "gauss": "A=0.001,B=0.0008",
    "weibull": "k=2e-9,n=4",
    "quiquet": "A=0.0004,B=3e-5;2e-7,c=1.09;1,n=0;2",
    "exponential": "weights=1.2;-0.2,roots=-0.01;0.01,end=89",
    "albrecht": "s=0.999,c=1.07,power=4,omega=112",
    "gm": "a=0.0005,b=-4;5,centre=70,scale=50",
    "siler": "a1=0.02,b1=1.5,a2=0.0003,a3=2e-5,b3=0.1",
    "thiele": "a1=0.02,b1=1.5,a2=0.001,b2=0.02,c=22,a3=3e-5,b3=0.095",
    "perks": "A=0.0005,B=2e-5,D=2e-5,c=1.11",
    "beard": "B=2e-5,k=1.25,b=0.1",
    "kannisto": "B=1e-5,b=0.11",
    "heligman_pollard": "A=0.0016,B=0.0011,C=0.11,D=0.0016,E=16.7,F=20,G=5e-5,H=1.107",
    "table": "q=0.3;0.5;1,start=98",
    "select_table": "select=(table:q=0.2,start=98),ultimate=(table:q=0.5;1,start=99)",
    "shifted": "law=(demoivre:omega=110),shift=-3",
    "spliced": "laws=(constant:mu=0.001);(demoivre:omega=110),ages=30",
    "selected": "law=(demoivre:omega=110),entry=40,period=2,factor=0.9",
    "joint": "laws=(constant:mu=0.01);(demoivre:omega=110)",
    "select": "period=2,factor=0.9",
}
"""What a refusal shows when constants are missing."""


def parse_law(text: str) -> Law:
    """The law that `text` spells. The constants are the arguments of its class; any law takes `shift`.

    >>> print(parse_law("gompertz:B=5e-5,log10_c=0.04,shift=-3"))
    shifted:law=(gompertz:B=0.00005,log10_c=0.04),shift=-3
    """
    body = text.strip()
    name, _, rest = (body[1:-1] if body[:1] + body[-1:] == "()" else body).partition(":")
    kind = one_of(name.strip().lower().replace("-", "_"), "law", LAWS)
    values = _assignments(rest, kind)
    shift = None if kind == "shifted" else values.pop("shift", None)
    cls = DeMoivrePower if kind == "demoivre" and "power" in values else resolve_name(LAWS[kind])
    law = _built(cls, values, kind)
    return law if shift is None else Shifted(law, shift)


def parse_select(text: str) -> Select:
    """The selection that text such as `period=2,factor=0.9` spells."""
    return _built(Select, _assignments(text, "select"), "select")


def split_outside_brackets(text: str, separators: str) -> list[str]:
    """The non-empty parts of `text` between any of the `separators` that stand outside brackets."""
    parts, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth > MAX_NESTING:
            raise InputError(f"brackets may nest {MAX_NESTING} deep at most")
        if character in separators and depth == 0:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


def _assignments(text: str, owner: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for part in split_outside_brackets(text, ","):
        name, equals, value = (piece.strip() for piece in part.partition("="))
        if not equals:
            raise InputError(f"{owner}: write constants as NAME=VALUE with a decimal point, not {part!r}")
        if name in values:
            raise InputError(f"{owner}: {name} is given twice")
        values[name] = value
    return values


def _built(cls: Callable[..., T], values: dict[str, str], owner: str) -> T:
    parameters = inspect.signature(cls).parameters
    named = {name: p for name, p in parameters.items() if p.kind is not p.VAR_KEYWORD}
    if len(named) == len(parameters):
        for name in values:
            one_of(name, f"a constant of {owner}", named)
    missing = [name for name, p in named.items() if p.default is p.empty and name not in values]
    if missing or not values:
        prefix = f"{owner}:" if owner in LAWS else ""
        example = f", as in {prefix}{EXAMPLES[owner]}" if owner in EXAMPLES else ""
        raise InputError(f"{owner} needs {', '.join(missing) or 'its constants'}{example}")
    hints = get_type_hints(inspect.getattr_static(cls, "__init__"))
    return cls(**{name: _converted(text, hints.get(name)) for name, text in values.items()})


def _converted(text: str, hint: Any) -> Any:
    for option in (hint, *get_args(hint)):
        if get_origin(option) is Sequence:
            return [_converted(part, get_args(option)[0]) for part in split_outside_brackets(text, ";")]
    return parse_law(text) if hint is Law else text
