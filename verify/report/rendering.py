"""From a result to any output format."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from references.exact import one_of
from verify.report.document import Provenance
from verify.report.machine import as_csv, as_json, as_junit
from verify.report.plain import as_markdown, as_text
from verify.report.view import View

# By name, so that showing one result loads no other job.
VIEWS = {
    "AuditResult": "audit:AuditView",
    "AuditsResult": "audit:AuditsView",
    "PapersResult": "papers:PapersView",
    "CrosscheckResult": "crosscheck:CrosscheckView",
    "ModelResult": "model:ModelView",
    "ValueResult": "value:ValueView",
    "Proof": "proof:ProofView",
    "Recheck": "recheck:RecheckView",
    "AccuracyResult": "accuracy:AccuracyView",
    "TableResult": "table:TableView",
}


def _as_html(view: View[Any], provenance: Provenance) -> str:
    return str(import_module("verify.report.html.pages").standalone(view, provenance))


FORMATS: dict[str, Callable[[View[Any], Provenance], str]] = {
    "text": lambda view, provenance: as_text(view.title(), view.blocks(), provenance),
    "json": lambda view, provenance: as_json(view.data(), provenance),
    "markdown": lambda view, provenance: as_markdown(view.title(), view.blocks(), provenance),
    "html": _as_html,
    "csv": lambda view, provenance: as_csv(view.records()),
    "junit": lambda view, provenance: as_junit(view.title(), view.cases(), provenance),
}


def view_of(result: object) -> View[Any]:
    return resolve_name(f"verify.report.views.{VIEWS[type(result).__name__]}")(result)


def render(result: object, format: str = "text", provenance: Provenance | None = None) -> str:
    """The result of any job as `text`, `json`, `markdown`, `html`, `csv` or `junit`."""
    view = view_of(result)
    draw = FORMATS[one_of(format, "format", FORMATS)]
    return draw(view, replace(provenance or Provenance(), seed=view.seed()))


def fragment(result: object) -> str:
    """The result as HTML for a notebook's cell."""
    return str(import_module("verify.report.html.pages").fragment(view_of(result)))
