"""Write docs/functions/ from the declarations of the quantities, and complete the docstrings."""

import inspect
import re
import shlex
import textwrap
from pathlib import Path

from references.papers.index import papers
from references.signatures import plain_signature
from tools.examples import add_missing_examples, proved_example
from verify.cli.value import example_line, offered
from verify.quantities import quantities
from verify.quantities.declaration import Quantity
from verify.quantities.glossary import meaning
from verify.quantities.signatures import Argument, arguments_of
from verify.quantities.topics import TOPICS, Topic

FOLDER = Path(__file__).parent.parent / "docs" / "functions"

_NOTICE = "<!-- `make docs` writes this page from references/ and verify/quantities/. -->"
_SOURCE = re.compile(r"\s*Source:\s(.*?)(?=\n\n|\Z)", re.DOTALL)
_INTRODUCTION = """\
Each entry gives a function's definition, its arguments, an example, its accuracy and its source.
[Using the library](../library.md) explains the conventions, and [Bases](../bases.md) the laws of mortality.

A function has the same name and arguments in each package that offers it. `references` has them all, and
computes to the precision that you set in mpmath. Most are also in `verify.fast`, which works on NumPy arrays,
and in `verify.certify`, which proves its digits. The examples assume these imports:

```python
>>> import math
>>> from mpmath import mp, mpf
>>> from references import *
>>> from verify import certify

```

The accuracy of `verify.fast` is stated in ulp, or units in the last place. One ulp is the gap between two
neighbouring floats, between 1.1 and 2.2 parts in 10^16 of the value. Each figure is a promise for the ranges
of arguments that `verify crosscheck NAME` tries, and [it is tested](../crosscheck.md), not proved."""
_OTHER_WORKS = (
    "D. C. M. Dickson, M. R. Hardy and H. R. Waters (2013), *Actuarial Mathematics for Life Contingent "
    "Risks*, second edition, Cambridge University Press.",
    "Human Life-Table Database, [*Explanation of Data Files*](http://www.lifetable.de/expl.htm) (2002).",
)


def pages() -> dict[str, str]:
    """The text of each file of the reference, by its name."""
    blocks = {"README.md": _index(), **{f"{topic.page}.md": _page(topic) for topic in TOPICS}}
    return {name: "\n\n".join([_NOTICE, *parts]) + "\n" for name, parts in blocks.items()}


def _index() -> list[str]:
    rows = [
        (f"[{topic.title}]({topic.page}.md)", ", ".join(f"[`{n}`]({topic.page}.md#{n})" for n in topic.names))
        for topic in TOPICS
    ]
    cited = [
        f"{paper.author} ({paper.year}), *{paper.title}*, {paper.source}."
        + (f" [doi:{paper.doi}](https://doi.org/{paper.doi})" if paper.doi else "")
        for paper in papers().values()
    ]
    return [
        "# The functions by topic",
        _table(("Topic", "Functions"), rows),
        "## How to read an entry",
        _INTRODUCTION,
        "## Works cited",
        "A number in brackets is that of a formula in the paper. The textbook is cited by the chapter that\n"
        "treats the subject. A function may offer more than its source does.",
        "\n".join(_wrapped(f"- {work}", indent="  ") for work in [*cited, *_OTHER_WORKS]),
    ]


def _page(topic: Topic) -> list[str]:
    back = "The [index](README.md) explains the entries and lists the works cited."
    entries = [block for name in topic.names for block in _entry(quantities()[name])]
    return [f"# {topic.title}", _wrapped(f"{topic.introduction} {back}"), *entries]


def _entry(quantity: Quantity) -> list[str]:
    arguments = [_argument(quantity, argument) for argument in arguments_of(quantity.reference).values()]
    call = _wrapped(f"{quantity.name}{plain_signature(quantity.reference)}", indent="    ")
    return [
        f"## {quantity.name}",
        f"```text\n{call}\n```",
        _SOURCE.sub("", quantity.description),
        _table(("Argument", "Meaning"), arguments),
        *_examples(quantity),
        _wrapped(f"**Accuracy.** {_accuracy(quantity)}"),
        _wrapped(f"**Source.** {' '.join(_SOURCE.findall(quantity.description))}"),
    ]


def _argument(quantity: Quantity, argument: Argument) -> tuple[str, str]:
    about = meaning(quantity, argument.name)
    if argument.choices:
        *others, last = (f"`{choice}`" for choice in argument.choices)
        about += f" Give {', '.join(others)} or {last}."
    return f"`{argument.name}`", about + (" It is a list." if argument.many else "")


def _examples(quantity: Quantity) -> list[str]:
    # Fenced as pycon, so that the manual's test does not run again what was computed here or is a doctest.
    if quantity.no_enclosure is None:
        session = "\n".join(proved_example(quantity, "certify."))
    else:
        session = (inspect.getdoc(quantity.reference) or "").removeprefix(quantity.description).strip()
    found = [f"```pycon\n{session}\n```"]
    if quantity.name in offered():
        found.append(f"```sh\nverify {shlex.join(example_line(quantity))}\n```")
    return found


def _accuracy(quantity: Quantity) -> str:
    if quantity.no_twin and quantity.no_enclosure:
        return f"Only `references` has this function, because {quantity.no_enclosure}."
    if quantity.no_twin:
        return f"`verify.certify` proves its digits. `verify.fast` lacks it, because {quantity.no_twin}."
    fast = f"`verify.fast` is within {quantity.promised_ulp:g} ulp"
    if quantity.conditioned_on:
        fast += ", times the condition number where the value is very sensitive to its inputs"
    if quantity.no_enclosure:
        return f"{fast}. `verify.certify` lacks it, because {quantity.no_enclosure}."
    return f"{fast}. `verify.certify` proves its digits."


def _table(headings: tuple[str, str], rows: list[tuple[str, str]]) -> str:
    return "\n".join(f"| {left} | {right} |" for left, right in [headings, ("---", "---"), *rows])


def _wrapped(text: str, indent: str = "") -> str:
    flat = " ".join(text.split())
    return textwrap.fill(flat, 110, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def main() -> None:
    for name in add_missing_examples():
        print(f"Added an example to {name}")
    written = pages()
    FOLDER.mkdir(exist_ok=True)
    for path in FOLDER.glob("*.md"):
        if path.name not in written:
            path.unlink()
    for name, text in written.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
