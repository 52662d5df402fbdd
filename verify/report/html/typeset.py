"""Our own statements, with their TeX turned into MathML."""

import re

from latex2mathml.converter import convert
from markupsafe import Markup, escape

# The converter leaves ampersands raw, and leaves to the browser some spacing that Chromium does not supply.
_REPAIRS = (
    (r"&(?!#x[0-9A-Fa-f]+;|[a-z]+;)", "&amp;"),
    (r' xmlns="[^"]*"', ""),
    (r"<mi>(ln|log|exp|sin|cos|tan|det|sinh|cosh)</mi>", r'<mo lspace="0.1em" rspace="0.17em">\1</mo>'),
    (r"<mo>(/|&#x0002F;)</mo>", '<mo lspace="0" rspace="0">/</mo>'),
    (r"(?:(?<=&#x00028;</mo>)|(?<=&#x0003D;</mo>))<mo>&#x02212;", '<mo form="prefix">&#x02212;'),
)


def typeset(statement: str) -> Markup:
    """Prose with TeX between dollar signs, as HTML. Never pass a user's text."""
    parts = statement.split("$")
    return Markup("").join(_mathml(part) if j % 2 else escape(part) for j, part in enumerate(parts))


def _mathml(tex: str) -> Markup:
    mathml = convert(tex)
    for pattern, replacement in _REPAIRS:
        mathml = re.sub(pattern, replacement, mathml)
    return Markup('<span class="math">{}</span>').format(Markup(mathml))
