"""The tables of a web page, or those written in HTML within Markdown. Nothing is fetched or run."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.aligned import aligned_rows
from verify.tables.read.limits import MAX_HTML_CHARACTERS, check_size, check_tables
from verify.tables.read.numerals import text_cell
from verify.tables.read.rows import Row
from verify.tables.read.sheets import raised

_UNSEEN = ("script", "style", "template", "noscript", "svg", "select", "textarea")
_BREAKS = frozenset(
    ("blockquote", "br", "dd", "div", "dt", "figcaption", "hr", "li", "p", "section", "title")
) | {f"h{level}" for level in range(1, 7)}
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_SPACES = re.compile(r"[ \t\r\n\f]+")
# The HTML standard clamps larger spans to these.
_MAX_COLSPAN, _MAX_ROWSPAN = 1000, 65534
_TITLE_LINES = 3
_LONGEST_TITLE = 300


@dataclass(slots=True)
class _Table:
    number: int
    title: list[str]
    rows: list[Row] = field(default_factory=list)
    from_above: dict[int, int] = field(default_factory=dict)
    """By column, the last row that a cell of an earlier row covers."""
    parts: list[str] | None = None
    """The text of the open cell or caption."""
    spans: tuple[int, int] | None = None
    """Of the open cell, across and down; None in a caption."""
    is_in_row: bool = False


def html_pages(text: str) -> list[list[Row]]:
    """The rows of each table after those of its title, and the rows of each stretch of preformatted text."""
    if len(text) > MAX_HTML_CHARACTERS:
        raise InputError(f"it is HTML of more characters than the limit of {MAX_HTML_CHARACTERS:,}")
    parser = _Parser()
    parser.feed(text)
    parser.close()
    while parser.open_tables:
        parser.handle_endtag("table")
    return parser.pages


def outside_tables(text: str) -> str:
    """Markdown without the tables that it holds as HTML, every other character in its place."""
    pieces, position = [], 0
    for tag in re.finditer(r"<(/?)table[\s>]", text, re.IGNORECASE):
        stretch = text[position : tag.end() if tag[1] else tag.start()]
        pieces.append(re.sub(r"[^\r\n]", " ", stretch) if tag[1] else stretch)
        position += len(stretch)
    return "".join([*pieces, text[position:]])


class _Parser(HTMLParser):
    """End tags of cells and rows may be left out, and tables may stand within the cells of others."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: list[list[Row]] = []
        self.open_tables: list[_Table] = []
        self.count = self.size = 0
        self.lines = [""]
        """The text since the last table."""
        self.unseen: list[str] = []
        self.raised_depth = 0
        self.preformatted: list[str] | None = None

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        table = self.open_tables[-1] if self.open_tables else None
        if self.unseen:
            self.unseen += [tag] if tag == self.unseen[0] else []
        elif tag in _UNSEEN or (tag in ("span", "div") and _HIDDEN.search(attributes.get("style") or "")):
            self.unseen = [tag]
        elif tag == "table":
            self.count += 1
            check_tables(self.count)
            self.open_tables.append(_Table(self.count, self._title()))
        elif table and tag in ("caption", "td", "th", "tr", "thead", "tbody", "tfoot"):
            self._close_cell(table)
            self._open(table, tag, attributes)
        elif tag == "pre" and not (table and len(table.rows) > 1):
            self.preformatted = ["\n" * (self.getpos()[0] - 1)]
        elif tag == "sup":
            self.raised_depth += 1
        elif tag in _BREAKS:
            self._break()

    def handle_endtag(self, tag: str) -> None:
        if self.unseen:
            del self.unseen[: int(tag == self.unseen[0])]
        elif self.open_tables and tag in ("table", "caption", "td", "th", "tr"):
            table = self.open_tables[-1]
            self._close_cell(table)
            table.is_in_row &= tag in ("td", "th")
            if tag == "table":
                title = [
                    [Cell(line, 1, 1, problem="not a number", page=table.number)] for line in table.title
                ]
                self.pages.append([*title, [], *self.open_tables.pop().rows])
                self.lines = [""]
        elif tag == "pre" and self.preformatted:
            title = [[Cell(line, 1, 1, problem="not a number")] for line in self._title()]
            rows = aligned_rows("".join(self.preformatted))
            for cell in (cell for row in rows for cell in row):
                cell.span = None
            check_size(size := self.size + sum(map(len, rows)))
            self.pages.append([*title, [], *rows])
            self.preformatted, self.size = None, size
        elif tag == "sup":
            self.raised_depth = max(self.raised_depth - 1, 0)
        elif tag in _BREAKS:
            self._break()

    def handle_data(self, data: str) -> None:
        if self.unseen:
            return
        if self.raised_depth:
            lifted = raised(data)
            data = f"^{data}" if lifted == data and data[:1].isdigit() else lifted
        if self.preformatted:
            self.preformatted.append(data)
        elif self.open_tables and (parts := self.open_tables[-1].parts) is not None:
            parts.append(data)
        else:
            # In Markdown, a line break is all that parts a headline from the text before it.
            self.lines[-1:] = re.split(r"\n(?=\s*[#\n])", self.lines[-1][-_LONGEST_TITLE:] + data)

    def _title(self) -> list[str]:
        lines = [line for text in self.lines if (line := " ".join(text.split()).lstrip("# "))]
        self.lines = [""]
        return [line for line in dict.fromkeys(lines[-_TITLE_LINES:]) if len(line) <= _LONGEST_TITLE]

    def _break(self) -> None:
        if self.preformatted or (self.open_tables and self.open_tables[-1].parts is not None):
            self.handle_data("\n")
        else:
            self.lines.append("")

    def _open(self, table: _Table, tag: str, attributes: dict[str, str | None]) -> None:
        if tag == "caption":
            table.parts, table.spans = [], None
        elif tag in ("thead", "tbody", "tfoot"):
            table.from_above, table.is_in_row = {}, False
        else:
            if tag == "tr" or not table.is_in_row:
                table.rows.append([])
                table.is_in_row = True
            if tag != "tr":
                across, down = (_span(attributes.get(name)) for name in ("colspan", "rowspan"))
                # A rowspan of 0 reaches to the end of its group of rows.
                table.parts, table.spans = (
                    [],
                    (min(across or 1, _MAX_COLSPAN), min(down or _MAX_ROWSPAN, _MAX_ROWSPAN)),
                )

    def _close_cell(self, table: _Table) -> None:
        if table.parts is None:
            return
        text, table.parts, self.raised_depth = _SPACES.sub(" ", "".join(table.parts)).strip(), None, 0
        if table.spans is None:
            table.title += [text] if text else []
            return
        (across, down), row, number = table.spans, table.rows[-1], len(table.rows)
        start = len(row)
        while table.from_above.get(len(row), 0) >= number:
            row.append(Cell("", number, len(row) + 1, page=table.number))
        cell = text_cell(text, number, len(row) + 1)
        cell.page, cell.across = table.number, across
        row += [cell, *(Cell("", number, cell.column + j, page=table.number) for j in range(1, across))]
        if down > 1:
            table.from_above.update(dict.fromkeys(range(cell.column - 1, len(row)), number + down - 1))
        self.size += len(row) - start
        check_size(self.size, len(row))


def _span(text: str | None) -> int:
    match = re.match(r"\s*\+?([0-9]{1,9})", text or "")
    return int(match[1]) if match else 1
