"""The job `verify report --audits`: a report for each spec or table in a folder, and an index of them."""

import hashlib
import json
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from references.errors import InputError
from references.exact import one_of
from verify.audit.folders import SPEC_ENDING, contents
from verify.audit.spec import read_spec
from verify.files import write_whole
from verify.report.document import Provenance
from verify.report.wording import counted

INDEX = "index"


def _page_name(path: Path, taken: Collection[str]) -> str:
    """A name that is safe in make, in a shell and in a link, and that no other audit has."""
    name = path.stem if _is_spec(path) else path.name
    if re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]*", name) and name.lower() not in (
        INDEX,
        *map(str.lower, taken),
    ):
        return name
    digest = hashlib.sha256(path.name.encode(errors="replace")).hexdigest()[:8]
    return "-".join([*re.findall(r"[A-Za-z0-9]+", name), digest])


def _is_spec(path: Path) -> bool:
    return path.suffix.lower() == SPEC_ENDING


def _renewed(path: Path, content: str) -> None:
    """Write only what has changed, so that make sees no news otherwise."""
    if not path.is_file() or path.read_text(encoding="utf-8") != content:
        write_whole(path, content)


@dataclass(frozen=True)
class AuditFolder:
    source: Path
    out: Path
    jobs: int = 1

    @cached_property
    def audits(self) -> dict[str, Path]:
        """The specs, and the tables that no spec names, by the names of their pages."""
        # The reports may be written into the folder itself, and are no tables.
        pages = [INDEX, *(entry.stem for entry in self.out.glob(".state/*.json"))]
        found = contents(self.source, without=[self.out / f"{name}.html" for name in pages])
        named: dict[str, Path] = {}
        for path in (*found.specs, *found.tables):
            named[_page_name(path, named)] = path
        if not named:
            raise InputError(
                f"--audits must be a folder with tables or specs (*.toml); {self.source} has none"
            )
        return named

    def parts(self) -> list[str]:
        return [*self.audits, INDEX]

    def scan(self) -> None:
        """For make: list the audits, and renew the stamp of each whose spec, table or basis has changed."""
        state = self.out / ".state"
        for name, source in self.audits.items():
            inputs = _inputs(source)
            facts = [(str(path.resolve()), path.stat().st_mtime_ns, path.stat().st_size) for path in inputs]
            _renewed(state / f"{name}.stamp", json.dumps(facts))
        _renewed(state / "specs.mk", f"SPECS := {' '.join(self.audits)}\n")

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
        from verify.report.html.pages import filled, standalone
        from verify.report.rendering import render
        from verify.report.views.audit import AuditView
        from verify.report.views.audit.headline import headline

        path, menu = self.audits[name], [(f"{INDEX}.html", "All audits")]
        inputs, is_spec = _inputs(path), _is_spec(path)
        command = ["verify", "audit", *(["--spec"] if is_spec else []), str(path)]
        try:
            result = audit(spec=path, jobs=self.jobs) if is_spec else audit(path, jobs=self.jobs)
        except InputError as error:
            if is_spec:
                raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None
            # Nobody has said that this file is a table, so it does not stop the build.
            verdict, said = "unchecked", f"NOT AUDITED: {error}"
            data = json.dumps(
                {"format_version": 1, "source": str(path), "passed": False, "refused": str(error)}
            )
            page = filled(
                "folder",
                f"Audit of {path}",
                Provenance(command),
                menu,
                entries=[],
                passed=False,
                headline=said,
            )
        else:
            checksums = {result.source: result.sha256}
            checksums |= {str(path): hashlib.sha256(path.read_bytes()).hexdigest()} if is_spec else {}
            for law in result.laws:
                checksums |= law.chosen.checksums
            provenance = Provenance(command, checksums=checksums)
            verdict = "ok" if result.passed else "wrong" if result.wrong or result.findings else "unchecked"
            said, data = headline(result), render(result, "json", provenance)
            page = standalone(AuditView(result), provenance, menu)
        entry = {"spec": path.name, "page": f"{name}.html", "verdict": verdict, "headline": said}
        # The page comes last, since it is the file that make looks at.
        written = {f"{name}.json": data, f".state/{name}.json": json.dumps(entry), f"{name}.html": page}
        for file, content in written.items():
            write_whole(self.out / file, content, keep=inputs)

    def _index(self) -> None:
        from verify.report.html.pages import filled

        entries = [self._entry(name) for name in self.audits]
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
    """The spec and the files that it names, or the table alone."""
    if not _is_spec(spec):
        return [spec]
    files = read_spec(spec).files
    if "file" not in files:
        raise InputError(f'{spec} must name its table, as in file = "table.csv"')
    for path in files.values():
        if not Path(path).is_file():
            raise InputError(f"{spec} names the table {path}, which is not a file")
    return [spec, *map(Path, files.values())]
