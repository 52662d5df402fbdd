"""XML as a tree whose elements know where they stand. Entities are refused, and prefixes dropped."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from references.errors import InputError
from verify.tables.read.limits import MAX_XML_DEPTH, MAX_XML_TAGS

_START_TAG = re.compile(rb"""<(?:[^>"']|"[^"]*"|'[^']*')*+>""")


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    start: int
    """The byte at which its start tag begins."""
    end: int = 0
    """The byte at which its end tag begins."""
    content: list["Element | str"] = field(default_factory=list)

    def children(self, *tags: str) -> list["Element"]:
        return [item for item in self.content if isinstance(item, Element) and (item.tag in tags or not tags)]

    def descendants(self, *tags: str) -> Iterator["Element"]:
        """The outermost elements with one of these tags."""
        for child in self.children():
            if child.tag in tags:
                yield child
            else:
                yield from child.descendants(*tags)

    def start_tag(self, data: bytes) -> bytes:
        match = _START_TAG.match(data, self.start)
        assert match is not None
        return match[0]

    def stop(self, data: bytes) -> int:
        """The byte after the whole element."""
        tag = self.start_tag(data)
        return self.start + len(tag) if tag.endswith(b"/>") else data.index(b">", self.end) + 1

    def text(self) -> str:
        return "".join(item if isinstance(item, str) else item.text() for item in self.content)

    def text_of(self, tag: str) -> str:
        return next((" ".join(found.text().split()) for found in self.descendants(tag)), "")


def parsed(data: bytes, encoding: str | None = None) -> Element:
    """The root element. `encoding` overrides what the document declares."""
    if data.count(b"<") > MAX_XML_TAGS:
        raise InputError(f"it has more XML tags than the limit of {MAX_XML_TAGS:,}")
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    stack = [Element("", {}, 0, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > MAX_XML_DEPTH:
            raise InputError(f"its XML is nested deeper than the limit of {MAX_XML_DEPTH}")
        local = {name.rpartition(":")[2]: value for name, value in attributes.items()}
        element = Element(tag.rpartition(":")[2], local, parser.CurrentLineNumber, parser.CurrentByteIndex)
        stack[-1].content.append(element)
        stack.append(element)

    def end(_tag: str) -> None:
        stack.pop().end = parser.CurrentByteIndex

    def refuse(*_: object) -> NoReturn:
        raise InputError("it declares or uses XML entities, which are not allowed")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: stack[-1].content.append(text)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"its XML is not well formed: {error}") from None
    return stack[0].children()[0]
