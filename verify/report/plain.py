"""Blocks as terminal text and as Markdown."""

import re
import textwrap
from collections.abc import Callable, Sequence

from tabulate import tabulate

from verify.report.document import Block, Bullets, Heading, Paragraph, Provenance, Table, Typeset
from verify.report.provenance import command_line, details

WIDTH = 110
_NARROWEST_COLUMN = 32
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# An underscore within a word is not emphasis, and leaving it alone keeps names readable.
_MARKUP = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_BLOCK_START = re.compile(r"^(\s*\d*)([#=]|[-+.)](?=\s|-|$))")


def visible(text: str) -> str:
    """`text` on one line, with control characters spelled out so that they cannot steer a terminal."""
    return _CONTROL.sub(lambda found: " " if found[0] in "\t\r\n" else ascii(found[0])[1:-1], text)


def _tabulated(table: Table, style: str, cell: Callable[[str], str], wrap: bool) -> str:
    headers, rows = (
        [cell(text) for text in table.headers],
        [[cell(text) for text in row] for row in table.rows],
    )
    if wrap and rows:
        widths = [max(map(len, column)) for column in zip(headers, *rows, strict=True)]
        limit = max(widths)
        while limit > _NARROWEST_COLUMN and sum(min(width, limit) + 2 for width in widths) > WIDTH:
            limit -= 1
        rows = [[_wrapped(text, limit) if len(text) > limit else text for text in row] for row in rows]
    alignment = ["right" if header in table.numeric else "left" for header in table.headers]
    drawn = tabulate(rows, headers, style, disable_numparse=True, colalign=alignment if rows else None)
    return "\n".join(line.rstrip() for line in drawn.splitlines())


def _wrapped(text: str, width: int = WIDTH, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text,
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _as_text(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{visible(text)}\n{('=' if level == 1 else '-') * min(len(visible(text)), WIDTH)}"
        case Paragraph(text):
            return _wrapped(visible(text))
        case Bullets(items):
            return "\n".join(_wrapped(visible(item), first="- ", later="  ") for item in items)
        case Table():
            return _tabulated(block, "simple", visible, wrap=True)


def as_text(title: str, blocks: Sequence[Block], provenance: Provenance) -> str:
    parts = [_as_text(block) for block in (Heading(title, 1), *blocks)]
    if provenance.command:
        closing = [f"Reproduce: {command_line(provenance)}", *details(provenance)]
        parts.append("\n".join(map(visible, closing)))
    return "\n\n".join(filter(None, parts)) + "\n"


def _escaped(text: str) -> str:
    if isinstance(text, Typeset):
        parts = enumerate(text.split("$"))
        return "$".join(_tex(part) if j % 2 else _escaped(part) for j, part in parts)
    return _MARKUP.sub(r"\\\g<0>", visible(text))


def _tex(formula: str) -> str:
    # A bar would end a table's cell, and an angle bracket could open a tag.
    return visible(formula).replace("|", r"\vert ").replace("<", r"\lt ").replace(">", r"\gt ").strip()


def _line(text: str) -> str:
    return _BLOCK_START.sub(r"\1\\\2", _escaped(text).lstrip())


def _as_markdown(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * level} {_escaped(text)}"
        case Paragraph(text):
            return _line(text)
        case Bullets(items):
            return "\n".join(f"- {_line(item)}" for item in items)
        case Table():
            # Padding is dropped so that one long cell does not change every line of a committed report.
            lines = _tabulated(block, "pipe", _escaped, wrap=False).splitlines()
            lines[1] = re.sub("-{4,}", "---", lines[1])
            return "\n".join(re.sub(" {2,}", " ", line) for line in lines)


def as_markdown(title: str, blocks: Sequence[Block], provenance: Provenance) -> str:
    parts = [_as_markdown(block) for block in (Heading(title, 1), *blocks)]
    if provenance.command:
        parts += [
            "## Reproduce",
            f"    {visible(command_line(provenance))}",
            *map(_line, details(provenance)),
        ]
    return "\n\n".join(filter(None, parts)) + "\n"
