"""A user's formula, parsed as arithmetic. No part of it is ever executed."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, NoReturn, TypeAlias

from references.errors import InputError
from references.exact import exact, one_of
from verify.quantities.columns import KINDS, column_named

MAX_LENGTH, MAX_DEPTH, MAX_EXPONENT, MAX_DECIMALS = 500, 30, 1_000, 30
FUNCTIONS = {"abs": 1, "sqrt": 1, "exp": 1, "ln": 1, "min": 2, "max": 2, "round": 2}
"""With the number of their arguments."""

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_SIGNS = str.maketrans("\N{MULTIPLICATION SIGN}\N{MIDDLE DOT}\N{MINUS SIGN}", "**-")
_TOKEN = re.compile(
    r"\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?%?)"
    r"|\[(?P<bracketed>(?:[^\[\]]|\[[^\[\]]*\])+)\]"
    rf"|(?P<quantity>(?:{'|'.join(KINDS)})\([^()]*\))"
    r"|(?P<name>#[0-9]+|[^\W\d][\w.]*(?: +\w[\w.]*)*)|(?P<sign>\*\*|\S))"
)
_BRACKETED_NAME = re.compile(r"(?:^|[-+*/^(\s])\[")


class Step(NamedTuple):
    operation: str
    operands: tuple["Node", ...]


Node: TypeAlias = Fraction | str | Step
"""A number, a name, or an operation on nodes."""


@dataclass(frozen=True)
class Formula:
    text: str
    tree: Node
    names: tuple[str, ...]
    """The columns and quantities in it."""

    def value(self, given: Mapping[str, Any], arithmetic: Mapping[str, Callable[..., Any]]) -> Any:
        """`arithmetic` has the `FUNCTIONS`, `^`, and `number`, which takes a fraction."""
        operations: dict[str, Callable[..., Any]] = {**_OPERATORS, "negative": operator.neg, **arithmetic}

        def of(node: Node) -> Any:
            if isinstance(node, Step):
                return operations[node.operation](*map(of, node.operands))
            return given[node] if isinstance(node, str) else operations["number"](node)

        return of(self.tree)


@lru_cache(maxsize=256)
def relation_in(text: str) -> Formula | None:
    """The formula that `--column` gives, or None if it names one quantity.

    >>> relation_in("Sum assured * (1 - 4%) / [äx:10]").names, relation_in("1000*qx")
    (('Sum assured', 'äx:10'), None)
    """
    if not _BRACKETED_NAME.search(text):
        try:
            # A power of ten is a scale. Any other factor is arithmetic, or 2*Ax would be a second moment.
            if column_named(text).scale or "*" not in text:
                return None
        except InputError:
            # A lone word is a quantity misspelled sooner than a column that repeats another.
            if re.fullmatch(rf"[\w\s]*|\s*(?!(?:{'|'.join(FUNCTIONS)})\b)\w+\([^()]*\)?\s*", text):
                raise
    return _Parser(text).formula()


class _Parser:
    def __init__(self, text: str) -> None:
        if len(text) > MAX_LENGTH:
            raise InputError(f"a formula in --column has at most {MAX_LENGTH} characters")
        self.text, self.names, self.depth = text.strip(), list[str](), 0
        self.tokens = list(_TOKEN.finditer(self.text.translate(_SIGNS)))[::-1]

    def formula(self) -> Formula:
        tree = self.sum()
        if self.tokens:
            self.refuse("one of + - * / ^ is due")
        return Formula(self.text, tree, tuple(dict.fromkeys(self.names)))

    def sum(self) -> Node:
        return self.chain("+-", lambda: self.chain("*/", self.factor))

    def chain(self, signs: str, part: Callable[[], Node]) -> Node:
        node = part()
        while sign := self.taken(*signs):
            node = Step(sign, (node, part()))
        return node

    def factor(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self.refuse(f"it is nested more than {MAX_DEPTH} deep")
        if sign := self.taken("-", "+"):
            node = Step("negative", (self.factor(),)) if sign == "-" else self.factor()
        else:
            node = self.atom()
            if self.taken("^", "**"):
                node = Step("^", (node, exponent := self.factor()))
                if isinstance(exponent, Fraction) and exponent > MAX_EXPONENT:
                    self.refuse(f"an exponent is above {MAX_EXPONENT:,}")
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if self.taken("("):
            return self.enclosed(1)[0]
        if not self.tokens or self.tokens[-1]["sign"]:
            self.refuse("a number, a column or a quantity is due")
        token = self.tokens.pop()
        if token["number"]:
            return exact(token["number"], "a number in a formula")
        if token["name"] and self.taken("("):
            name = one_of(token["name"], "a function in a formula", [*FUNCTIONS, *KINDS])
            if name in KINDS:
                self.refuse(f"the parameters of {name} are plain numbers, as in {name}(term=10)")
            operands = self.enclosed(FUNCTIONS[name])
            if name == "round" and operands[1] not in range(MAX_DECIMALS + 1):
                self.refuse(f"round takes 0 to {MAX_DECIMALS} decimals")
            return Step(name, tuple(operands))
        self.names.append(self.text[slice(*token.span(token.lastgroup or 0))].strip())
        return self.names[-1]

    def enclosed(self, count: int) -> Sequence[Node]:
        nodes = []
        for sign in "," * (count - 1) + ")":
            nodes.append(self.sum())
            if not self.taken(sign):
                self.refuse(f"{sign!r} is due")
        return nodes

    def taken(self, *signs: str) -> str | None:
        return self.tokens.pop()["sign"] if self.tokens and self.tokens[-1]["sign"] in signs else None

    def refuse(self, why: str) -> NoReturn:
        place = f"before {self.text[self.tokens[-1].start() :].strip()!r}" if self.tokens else "at its end"
        raise InputError(
            f"cannot read the formula {self.text!r}: {why} {place}. A heading with signs in it goes in "
            "brackets, as in [äx:10]"
        )
