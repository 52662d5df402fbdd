"""Filling the templates. Everything is escaped unless it is our own markup."""

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from verify.report.document import Provenance, Typeset
from verify.report.html.digits import marked
from verify.report.html.typeset import typeset
from verify.report.plain import visible
from verify.report.provenance import command_line, details
from verify.report.view import View

# A view with a page of its own has a template and a module of this name; the others show their blocks.
PAGES = {
    "AuditView": "audit",
    "AuditsView": "audit",
    "CrosscheckView": "accuracy",
    "ModelView": "model",
    "PapersView": "paper",
    "ProofView": "proof",
}
NOTEBOOK_ROWS = 200


def _finalized(value: Any) -> Any:
    if isinstance(value, Typeset):
        return typeset(value)
    return "" if value is None else visible(value) if type(value) is str else value


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("verify.report.html"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_finalized,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(typeset=typeset, marked=marked, kind=lambda block: type(block).__name__)
    return environment


def filled(
    template: str, title: str, provenance: Provenance, menu: Sequence[tuple[str, str]], **more: Any
) -> str:
    """A whole page. `menu` holds the (address, name) of the other pages of a site."""
    closing = {"command": command_line(provenance), "details": details(provenance)}
    return _environment().get_template(f"{template}.html").render(title=title, menu=menu, **closing, **more)


def standalone(view: View[Any], provenance: Provenance, menu: Sequence[tuple[str, str]] = ()) -> str:
    """A result as one file."""
    name = PAGES.get(type(view).__name__)
    own = import_module(f"verify.report.html.{name}").context(view) if name else {}
    return filled(name or "report", view.title(), provenance, menu, view=view, result=view.result, **own)


def fragment(view: View[Any]) -> str:
    """A result as bare tables and paragraphs, which take a notebook's own style."""
    return _environment().get_template("fragment.html").render(view=view, limit=NOTEBOOK_ROWS)
