"""The text of a force of mortality, as a tree. It is parsed as arithmetic and never executed."""

import ast
import re
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

from verify.recheck.numbers import Malformed, number, shown

Tree: TypeAlias = Fraction | tuple[Any, ...]
"""A number, ("x",), a function's name with its argument, or one of + - * / ^ with its two sides."""

FUNCTIONS = ("exp", "ln", "sin", "cos")
MAX_LENGTH = 20_000
_MAX_DEPTH = 100
_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_WORDS = re.compile(rf"(?:{'|'.join(FUNCTIONS)}|[-+*/^(). 0-9ex])+")


@lru_cache(maxsize=4096)
def tree_of(text: str) -> Tree:
    """
    >>> tree_of("0.5*x^2")
    ('*', Fraction(1, 2), ('^', ('x',), Fraction(2, 1)))
    """
    refusal = Malformed(f"a force must be arithmetic in x with {', '.join(FUNCTIONS)}; not {shown(text)}")
    if len(text) > MAX_LENGTH or not _WORDS.fullmatch(text):
        raise refusal
    source = text.replace("^", "**")

    def walk(node: ast.expr, depth: int) -> Tree:
        match node:
            case _ if depth > _MAX_DEPTH:
                raise refusal
            case ast.Constant():
                return number(source[node.col_offset : node.end_col_offset], "a constant of a force")
            case ast.Name("x"):
                return ("x",)
            case ast.UnaryOp(ast.USub(), operand):
                inner = walk(operand, depth + 1)
                return -inner if isinstance(inner, Fraction) else ("-", Fraction(0), inner)
            case ast.BinOp(left, sign, right) if type(sign) in _SIGNS:
                sides = walk(left, depth + 1), walk(right, depth + 1)
                match (_SIGNS[type(sign)], *sides):
                    case ("/", Fraction() as top, Fraction() as bottom) if bottom:
                        return top / bottom
                    case tree:
                        return tuple(tree)
            case ast.Call(ast.Name(name), [argument], []) if name in FUNCTIONS:
                return (name, walk(argument, depth + 1))
        raise refusal

    try:
        return walk(ast.parse(source, mode="eval").body, 0)
    except (SyntaxError, RecursionError, MemoryError):
        raise refusal from None
