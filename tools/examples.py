"""A quantity's declared example as a session of Python, and its place in the docstrings that have none."""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import references
from verify.certify import Enclosure
from verify.quantities import quantities
from verify.quantities.declaration import Quantity
from verify.quantities.signatures import Argument, arguments_of

PROVED_DIGITS = 10
_FLOAT_DIGITS = 6
_WIDTH = 110 - len("    ")


def proved_example(quantity: Quantity, prefix: str = "") -> list[str]:
    """The lines of a session that prints the enclosure. `prefix` stands before the function's name."""
    setup, arguments = _spelled(quantity, quantity.example)
    call = f"{prefix}{quantity.name}({', '.join(arguments.values())}, digits={PROVED_DIGITS})"
    return _session(setup, call, "print({})", str(_enclosure(quantity, quantity.example)))


def fast_example(quantity: Quantity) -> list[str]:
    """The lines of a session of the twin, at two ages if it takes one. The results shown are Arb's."""
    example = dict(quantity.example)
    setup, arguments = _spelled(quantity, example, floats=True)
    ages = [int(example["age"]) + later for later in (0, 5)] if "age" in example else []
    cases = [{**example, "age": str(age)} for age in ages] or [example]
    values: list[Decimal] = [_enclosure(quantity, case).lower for case in cases]
    places = max(_FLOAT_DIGITS - 1 - values[0].adjusted(), 0)
    shown = [float(round(value, places)) for value in values]
    if ages:
        arguments["age"] = f"age={ages}"
    call = f"{quantity.name}({', '.join(arguments.values())})"
    ending, result = ("tolist", shown) if ages else ("item", shown[0])
    return _session(setup, call, f"{{}}.round({places}).{ending}()", str(result))


def _session(setup: list[str], call: str, showing: str, result: str) -> list[str]:
    last = [f">>> {showing.format(call)}"]
    if len(last[0]) > _WIDTH:
        name, _, arguments = call.removesuffix(")").partition("(")
        last = [f">>> value = {name}(", f"...     {arguments}", "... )", f">>> {showing.format('value')}"]
    return [*(f">>> {line}" for line in setup), *last, result]


def _enclosure(quantity: Quantity, example: Mapping[str, str]) -> Enclosure:
    """The value of the very text that is shown."""
    setup, arguments = _spelled(quantity, example)
    names: dict[str, Any] = {"Basis": references.Basis, "parse_law": references.parse_law}
    names["enclosure"] = quantity.enclosure
    exec("\n".join(setup), names)
    return eval(f"enclosure({', '.join(arguments.values())}, digits={PROVED_DIGITS})", names)


def _spelled(
    quantity: Quantity, example: Mapping[str, str], floats: bool = False
) -> tuple[list[str], dict[str, str]]:
    """The statements that come first, and each argument of the call by its name."""
    setup, arguments = [], {}
    for name, argument in arguments_of(quantity.reference).items():
        text = example.get(name.replace("_", "-"))
        if argument.kind == "basis":
            parts = [f'"{example[part]}"' for part in ("law", "interest") if part in example]
            setup.append(f"{name} = Basis({', '.join(parts)})")
            arguments[name] = name
        elif text is not None and argument.kind == "law":
            setup.append(f'law = parse_law("{text}")')
            arguments[name] = f"{name}=[law]" if argument.many else f"{name}=law"
        elif text is not None:
            arguments[name] = f"{name}={_literal(argument, text, floats)}"
    return setup, arguments


def _literal(argument: Argument, text: str, floats: bool) -> str:
    bare = r"-?\d+(\.\d+)?(e-?\d+)?" if floats else r"-?\d+"
    items = [item if re.fullmatch(bare, item) else f'"{item}"' for item in text.split(",")]
    return f"[{', '.join(items)}]" if argument.many else ", ".join(items)


def add_missing_examples() -> Iterator[str]:
    """Give the declared example to each twin and enclosure that has none, and name those."""
    for quantity in quantities().values():
        writers = []
        if quantity.no_twin is None:
            writers.append((quantity.twin, fast_example))
        if quantity.no_enclosure is None:
            writers.append((quantity.enclosure, proved_example))
        for function, example in writers:
            if ">>>" not in function.__doc__:
                _append(inspect.unwrap(function), example(quantity))
                yield f"{function.__module__}.{quantity.name}"


def _append(function: Any, session: list[str]) -> None:
    used = [name for name in ("Basis", "parse_law") if f"{name}(" in "".join(session)]
    if missing := [name for name in used if name not in function.__globals__]:
        session = [f">>> from references import {', '.join(missing)}", *session]
    path = Path(inspect.getfile(function))
    source = path.read_text(encoding="utf-8")
    functions = {node.name: node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef)}
    docstring, lines = functions[function.__name__].body[0], source.splitlines(keepends=True)
    place = slice(docstring.lineno - 1, docstring.end_lineno)
    prose = "".join(lines[place]).rstrip().removesuffix('"""').rstrip()
    lines[place] = [prose, "\n\n", textwrap.indent("\n".join([*session, '"""\n']), "    ")]
    path.write_text("".join(lines), encoding="utf-8")
