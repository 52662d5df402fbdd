"""XTbML, the XML form of the Society of Actuaries' tables, and the CSV that its database exports."""

import re
from collections.abc import Iterator, Sequence

from references.errors import InputError
from verify.tables.model import Cell
from verify.tables.read.limits import check_size
from verify.tables.read.markup import Element
from verify.tables.read.numerals import is_figure, text_cell
from verify.tables.read.rate_tables import RateTable
from verify.tables.read.rows import SOA_GRID_CORNER, Row, filled


class _Offsets:
    """Turns rising offsets in UTF-8 into offsets in the text."""

    def __init__(self, data: bytes, skipped: int) -> None:
        self.data, self.byte, self.character = data, 0, skipped

    def content_of(self, element: Element) -> tuple[int, int] | None:
        """Where the text of an element lies, unless it is written with references or comments."""
        text = element.text()
        start = element.end - len(text.encode())
        if not text.strip() or self.data[start - 1 : element.end] != b">" + text.encode():
            return None
        self.character += len(self.data[self.byte : start].decode())
        self.byte = start
        left = self.character + len(text) - len(text.lstrip())
        return left, left + len(text.strip())


def xtbml_tables(root: Element, data: bytes, skipped: int) -> list[RateTable]:
    """The sub-tables of a document that was parsed from `data`, the UTF-8 after `skipped` characters."""
    check_size(data.count(b"<Y"))
    offsets = _Offsets(data, skipped)
    tables = []
    for table in root.children("Table"):
        axes = list(table.descendants("AxisDef"))
        tables.append(
            RateTable(
                name=root.text_of("TableName"),
                content=root.text_of("ContentType"),
                description=table.text_of("TableDescription"),
                scaling=table.text_of("ScalingFactor"),
                axes=[axis.attributes.get("id", "").strip() or axis.text_of("AxisName") for axis in axes],
                ranges=[(axis.text_of("MinScaleValue"), axis.text_of("MaxScaleValue")) for axis in axes],
                values=[
                    entry for values in table.children("Values") for entry in _values(values, (), offsets)
                ],
            )
        )
    return tables


def _values(
    parent: Element, labels: tuple[Cell, ...], offsets: _Offsets
) -> Iterator[tuple[tuple[Cell, ...], Cell]]:
    for element in parent.children():
        label = element.attributes.get("t", "").strip()
        inner = (*labels, text_cell(label, element.line, 1)) if label else labels
        if element.tag != "Y":
            yield from _values(element, inner, offsets)
        elif not label:
            raise InputError(f"line {element.line}: a value has no attribute t to say where it belongs")
        else:
            yield inner, text_cell(element.text().strip(), element.line, 2, offsets.content_of(element))


def soa_tables(rows: Sequence[Row]) -> list[RateTable]:
    """The sub-tables of an export: lines of `key:, value`, and a grid under each `Row\\Column`."""
    tables = []
    facts: dict[str, list[str]] = {}
    columns: list[Cell] = []
    values: list[tuple[tuple[Cell, ...], Cell]] | None = None
    for row in filter(filled, rows):
        key = re.sub(r".*->|\s*:$", "", row[0].text.lower())
        if key == SOA_GRID_CORNER:
            columns, values = filled(row[1:]), []
            tables.append(_described(facts, values))
        elif key.startswith("table #"):
            values = None
        elif values is None:
            facts[key] = [cell.text for cell in filled(row[1:])]
        elif any(map(is_figure, row)):
            if filled(row[len(columns) + 1 :]):
                raise InputError(f"line {row[0].row} has more values than its table has columns")
            is_flat = len(columns) == 1 and (len(tables[-1].axes) == 1 or len(set(tables[-1].ranges[1])) == 1)
            pairs = zip(columns, row[1:], strict=False)
            values += [((row[0],) if is_flat else (row[0], column), value) for column, value in pairs]
    return tables


def _described(facts: dict[str, list[str]], values: list[tuple[tuple[Cell, ...], Cell]]) -> RateTable:
    axes = facts.get("id") or ["Row"]
    lowest, highest = ([*facts.get(key, []), *[""] * len(axes)] for key in ("minscalevalue", "maxscalevalue"))
    name, content, description, scaling = (
        " ".join(facts.get(key, []))
        for key in ("table name", "content type", "table description", "scaling factor")
    )
    ranges = [(lowest[axis], highest[axis]) for axis in range(len(axes))]
    return RateTable(name, content, description, scaling, axes, ranges, values)
