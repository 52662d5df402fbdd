"""Numbers, formulas and comments in Coq's syntax."""

import textwrap
from fractions import Fraction

from verify.recheck.formulas import Tree
from verify.recheck.numbers import written

WIDTH = 110


def number(value: Fraction | int) -> str:
    """
    >>> number(Fraction(27, 10**7)), number(Fraction(-5, 12))
    ('2.7e-6', '(-5/12)')
    """
    text = written(value).replace("e+", "e")
    return f"({text})" if value < 0 or "/" in text else text


def formula(tree: Tree) -> str:
    match tree:
        case Fraction():
            return number(tree)
        case ("x",):
            return "x"
        case (name, argument):
            return f"({name} {formula(argument)})"
        case ("^", base, Fraction(denominator=1, numerator=power)) if 0 <= power <= 100:
            return f"({formula(base)} ^ {power})"
        case ("^", base, power):
            return f"(exp ({formula(power)} * ln {formula(base)}))"
    return f"({formula(tree[1])} {tree[0]} {formula(tree[2])})"


def comment(text: str) -> str:
    # A quote would open a string, and these pairs a comment, even within a comment.
    safe = text.replace('"', "'").replace("(*", "( *").replace("*)", "* )")
    return textwrap.fill(safe, WIDTH - 3, initial_indent="(* ", subsequent_indent="   ") + " *)"
