"""The formats that programs read: JSON, CSV and JUnit XML."""

import csv
import io
import json
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.report.document import JSON, Case, Provenance, Table
from verify.report.plain import visible
from verify.report.provenance import as_data

_BATCH = 256
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?")


def as_json(data: JSON, provenance: Provenance) -> str:
    """One line for each item of a list: readable, and several times faster than indenting throughout.

    A long list of flat records may be given as an iterator, so that they are never all held.
    """
    encoded = json.JSONEncoder(allow_nan=False, check_circular=False).encode

    def lines(records: Iterator[JSON]) -> Iterator[str]:
        # One call for many halves the time. Within a string a quote is escaped, so no text is cut.
        while batch := list(islice(records, _BATCH)):
            opening = "{" + encoded(next(iter(batch[0])))
            yield encoded(batch)[1:-1].replace(f"}}, {opening}", f"}},\n    {opening}")

    def member(value: object) -> str:
        if isinstance(value, Iterator):
            body = ",\n    ".join(lines(value))
            return f"[\n    {body}\n  ]" if body else "[]"
        if isinstance(value, list | tuple) and value:
            return "[\n    " + ",\n    ".join(map(encoded, value)) + "\n  ]"
        return encoded(value)

    members = {**data, "reproduce": as_data(provenance)}
    return (
        "{\n" + ",\n".join(f"  {encoded(key)}: {member(value)}" for key, value in members.items()) + "\n}\n"
    )


def inert(text: str) -> str:
    """`text` with an apostrophe in front if a spreadsheet would otherwise run it as a formula."""
    runs = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if runs and not _NUMBER.fullmatch(text) else text


def as_csv(table: Table) -> str:
    sink = io.StringIO()
    rows = ([visible(inert(text)) for text in row] for row in (table.headers, *table.rows))
    csv.writer(sink, lineterminator="\n").writerows(rows)
    return sink.getvalue()


def as_junit(title: str, cases: Sequence[Case], provenance: Provenance) -> str:
    counts = {
        "tests": str(len(cases)),
        "failures": str(sum(case.failure is not None for case in cases)),
        "errors": "0",
        "skipped": str(sum(case.failure is None and case.skipped is not None for case in cases)),
    }
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", {"name": visible(title), **counts})
    properties = SubElement(suite, "properties")
    for name, value in as_data(provenance).items():
        if value or value == 0:
            text = value if isinstance(value, str) else json.dumps(value)
            SubElement(properties, "property", name=name, value=visible(text))
    for case in cases:
        element = SubElement(suite, "testcase", classname=visible(case.group), name=visible(case.name))
        if case.failure is not None:
            SubElement(element, "failure", message=visible(case.failure)).text = visible(case.failure)
        elif case.skipped is not None:
            SubElement(element, "skipped", message=visible(case.skipped))
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"
