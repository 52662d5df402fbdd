"""Our own statements, with their TeX turned into MathML."""

import re

from latex2mathml.converter import convert
from markupsafe import Markup, escape

# The converter leaves these characters raw in some text nodes.
_BARE_AMPERSAND = re.compile(r"&(?!#x[0-9A-Fa-f]+;|[a-z]+;)")
_NAMESPACE = re.compile(r' xmlns="[^"]*"')


def typeset(statement: str) -> Markup:
    """Prose with TeX between dollar signs, as HTML. Never pass a user's text."""
    parts = statement.split("$")
    return Markup("").join(_mathml(part) if j % 2 else escape(part) for j, part in enumerate(parts))


def _mathml(tex: str) -> Markup:
    mathml = _BARE_AMPERSAND.sub("&amp;", _NAMESPACE.sub("", convert(tex)))
    return Markup('<span class="math">{}</span>').format(Markup(mathml))
