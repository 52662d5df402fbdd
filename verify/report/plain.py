"""Blocks as terminal text and as Markdown."""

import re
import textwrap
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace

from tabulate import tabulate

from verify.report.document import Block, Bullets, Heading, Paragraph, Provenance, Table, Typeset
from verify.report.provenance import command_line, details

WIDTH = 110
_NARROWEST_COLUMN = 32
_width = ContextVar("width", default=WIDTH)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# An underscore within a word is not emphasis, and leaving it alone keeps names readable.
_MARKUP = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_BLOCK_START = re.compile(r"^(\s*\d*)([#=]|[-+.)](?=\s|-|$))")


@contextmanager
def text_width(columns: int) -> Iterator[None]:
    """Within this block, text is laid out for a terminal of so many columns."""
    token = _width.set(min(columns, WIDTH))
    try:
        yield
    finally:
        _width.reset(token)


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
        room = _width.get()
        narrowest = min(_NARROWEST_COLUMN, room // 2)
        while limit > narrowest and sum(min(width, limit) + 2 for width in widths) > room:
            limit -= 1
        rows = [[_wrapped(text, limit) if len(text) > limit else text for text in row] for row in rows]
    alignment = ["right" if header in table.numeric else "left" for header in table.headers]
    drawn = tabulate(rows, headers, style, disable_numparse=True, colalign=alignment if rows else None)
    return "\n".join(line.rstrip() for line in drawn.splitlines())


def _wrapped(text: str, width: int | None = None, first: str = "", later: str = "") -> str:
    return textwrap.fill(
        text,
        width or _width.get(),
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _as_text(block: Block) -> str:
    match block:
        case Heading(text, level):
            title = _wrapped(visible(text))
            return f"{title}\n{('=' if level == 1 else '-') * min(len(title), _width.get())}"
        case Paragraph(text):
            return _wrapped(visible(text))
        case Bullets(items):
            return "\n".join(_wrapped(visible(item), first="- ", later="  ") for item in items)
        case Table():
            drawn = _tabulated(block, "simple", visible, wrap=True)
            overflows = max(map(len, drawn.splitlines()), default=0) > _width.get()
            # A file has no edge, and a row that a terminal folds cannot be read.
            return _in_panels(block) if overflows and _width.get() < WIDTH and block.rows else drawn


def _in_panels(table: Table) -> str:
    """The table in parts that fit the terminal, one under another, each led by what names its rows."""

    def panel(columns: list[int]) -> str:
        rows = [[row[j] for j in columns] for row in table.rows]
        part = replace(table, headers=[table.headers[j] for j in columns], rows=rows)
        return _tabulated(part, "simple", visible, wrap=True)

    leading = [0] if len({row[0] for row in table.rows}) == len(table.rows) else [0, 1][: len(table.headers)]
    panels = [list(leading)]
    for column in range(len(leading), len(table.headers)):
        if panels[-1] != leading and max(map(len, panel([*panels[-1], column]).splitlines())) > _width.get():
            panels.append(list(leading))
        panels[-1].append(column)
    return "\n\n".join(map(panel, panels))


def as_text(title: str, blocks: Sequence[Block], provenance: Provenance) -> str:
    parts = [_as_text(block) for block in (Heading(title, 1), *blocks)]
    if provenance.command:
        # The command stays on one line, to be copied.
        closing = [visible(f"Reproduce: {command_line(provenance)}")]
        closing += [_wrapped(visible(line), later="  ") for line in details(provenance)]
        parts.append("\n".join(closing))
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
