"""The job `verify report --audits`: a report for each spec in a folder, and an index of them."""

import hashlib
import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from references.errors import InputError
from references.exact import one_of
from verify.audit.spec import read_spec
from verify.files import write_whole
from verify.report.document import Provenance
from verify.report.wording import counted

INDEX = "index"


def _page_name(spec: Path) -> str:
    """A name that is safe in make, in a shell and in a link, and that no other spec has."""
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", spec.stem) and spec.stem.lower() != INDEX:
        return spec.stem
    digest = hashlib.sha256(spec.name.encode(errors="replace")).hexdigest()[:8]
    return "-".join([*re.findall(r"[A-Za-z0-9]+", spec.stem), digest])


def _renewed(path: Path, content: str) -> None:
    """Write only what has changed, so that make sees no news otherwise."""
    if not path.is_file() or path.read_text(encoding="utf-8") != content:
        write_whole(path, content)


@dataclass(frozen=True)
class AuditFolder:
    source: Path
    out: Path

    @cached_property
    def specs(self) -> dict[str, Path]:
        """The specs by the names of their pages."""
        found = {_page_name(spec): spec for spec in sorted(self.source.glob("[!.]*.toml"))}
        if not found:
            raise InputError(f"--audits must be a folder with specs (*.toml); {self.source} has none")
        return found

    def parts(self) -> list[str]:
        return [*self.specs, INDEX]

    def scan(self) -> None:
        """For make: list the specs, and renew the stamp of each whose spec, table or basis has changed."""
        state = self.out / ".state"
        for name, spec in self.specs.items():
            inputs = _inputs(spec)
            facts = [(str(path.resolve()), path.stat().st_mtime_ns, path.stat().st_size) for path in inputs]
            _renewed(state / f"{name}.stamp", json.dumps(facts))
        _renewed(state / "specs.mk", f"SPECS := {' '.join(self.specs)}\n")

    def build(self, part: str) -> bool:
        """Write one audit's reports, or the index. Faults in a table are findings, and no failure here."""
        if one_of(part, "--only", self.parts()) == INDEX:
            self._index()
        else:
            self._audit(part)
        return True

    def _audit(self, name: str) -> None:
        # Loaded here, as the scan runs at every call of make.
        from verify.audit.auditing import audit
        from verify.report.html.pages import standalone
        from verify.report.rendering import render
        from verify.report.views.audit import AuditView, headline

        spec = self.specs[name]
        inputs = _inputs(spec)
        try:
            result = audit(spec=spec)
        except InputError as error:
            raise InputError(str(error) if str(spec) in str(error) else f"{spec}: {error}") from None
        checksums = {result.source: result.sha256, str(spec): hashlib.sha256(spec.read_bytes()).hexdigest()}
        if result.spec.law is not None:
            checksums |= result.spec.law_choices.chosen.checksums
        provenance = Provenance(["verify", "audit", "--spec", str(spec)], checksums=checksums)
        verdict = "ok" if result.passed else "wrong" if result.wrong or result.findings else "unchecked"
        entry = {"spec": spec.name, "page": f"{name}.html", "verdict": verdict, "headline": headline(result)}
        # The page comes last, since it is the file that make looks at.
        written = {
            f"{name}.json": render(result, "json", provenance),
            f".state/{name}.json": json.dumps(entry),
            f"{name}.html": standalone(AuditView(result), provenance, [(f"{INDEX}.html", "All audits")]),
        }
        for file, content in written.items():
            write_whole(self.out / file, content, keep=inputs)

    def _index(self) -> None:
        from verify.report.html.pages import filled

        entries = [self._entry(name) for name in self.specs]
        passed = sum(entry["verdict"] == "ok" for entry in entries)
        page = filled(
            "folder",
            f"Audits in {self.source}",
            Provenance(["verify", "report", "--audits", str(self.source)]),
            (),
            entries=sorted(entries, key=lambda entry: entry["verdict"] == "ok"),
            passed=passed == len(entries),
            headline=f"{passed} of {counted(len(entries), 'audit')} passed.",
        )
        write_whole(self.out / f"{INDEX}.html", page)

    def _entry(self, name: str) -> dict[str, str]:
        try:
            return dict(json.loads((self.out / ".state" / f"{name}.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            raise InputError(f"the index needs the audit {name}; build it with --only {name}") from None


def _inputs(spec: Path) -> list[Path]:
    """The spec and the files that it names."""
    files = read_spec(spec).files
    if "file" not in files:
        raise InputError(f'{spec} must name its table, as in file = "table.csv"')
    for path in files.values():
        if not Path(path).is_file():
            raise InputError(f"{spec} names the table {path}, which is not a file")
    return [spec, *map(Path, files.values())]
