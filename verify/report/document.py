"""A report as plain blocks, before any format is chosen. Text is literal, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias


class Typeset(str):
    """Our own text with TeX between dollar signs. Never wrap a user's text in it."""


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Table:
    """Cells are text, so that no digit is lost. `numeric` names the columns to align on the right."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[str] = ()


Block: TypeAlias = Heading | Paragraph | Bullets | Table


@dataclass(frozen=True)
class Case:
    """One test case of a JUnit report. It passed if it has neither `failure` nor `skipped`."""

    group: str
    name: str
    failure: str | None = None
    skipped: str | None = None


@dataclass(frozen=True)
class Provenance:
    """How to make the report again."""

    command: Sequence[str] = ()
    seed: int | None = None
    checksums: dict[str, str] = field(default_factory=dict)
    """SHA-256 by the name of the input."""
    with_versions: bool = True
    """False for Markdown that is committed, and so must be the same on every machine."""


JSON: TypeAlias = dict[str, Any]
