"""The audit of several files, or of a folder."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from references.errors import InputError
from references.exact import whole
from verify.audit.auditing import overridden, require_headers, result_of
from verify.audit.folders import SPEC_ENDING, contents
from verify.audit.policies.sexes import require_law
from verify.audit.result import AuditsResult
from verify.audit.sharing import File, judged_files
from verify.audit.spec import Spec, read_spec
from verify.files import note_input
from verify.tables.read import read_tables

if TYPE_CHECKING:
    from verify.workers import Progress


def audit_files(
    paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    *,
    spec: Spec | str | os.PathLike[str] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: "Progress | None" = None,
    **choices: Any,
) -> AuditsResult:
    """Audit each of these files, and the tables and specs in each of these folders.

    The keywords are those of `audit`, and hold for every file. A table that a spec in its folder names is
    audited by that spec alone, and the file of a basis is not audited for being in the folder. A file that
    cannot be read does not stop the others: it stands in `refused`.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     for name, rate in (("sound.csv", "0.02500"), ("slip.csv", "0.05200")):
    ...         _ = Path(folder, name).write_text(f"x,qx\\n50,0.02000\\n60,{rate}\\n")
    ...     result = audit_files(folder, law="demoivre:omega=100")
    >>> [(Path(each.source).name, each.passed) for each in result.audits]
    [('slip.csv', False), ('sound.csv', True)]
    """
    common = overridden(spec, choices)
    common.validate()
    if common.law is not None:
        # A faulty basis is refused once, and not for each file.
        require_law(common.law_choices)
    named, others = _expanded([paths] if isinstance(paths, str | os.PathLike) else paths, common)
    files, refused = {}, {}
    for path in named:
        try:
            files[path] = _read(path, common, choices)
        except InputError as error:
            refused[path] = str(error)
    if files:
        require_headers(common.columns, [raw for file in files.values() for raw in file.tables])
    outcomes = judged_files(list(files.values()), whole(jobs, "jobs", at_least=1), scheduler, progress)
    audits = []
    for (path, file), outcome in zip(files.items(), outcomes, strict=True):
        if isinstance(outcome, InputError):
            refused[path] = f"{path}: {outcome}"
        else:
            # Two specs may name one table, so each audit goes by the name that tells it from the other.
            is_shared = sum(other.spec.file == file.spec.file for other in files.values()) > 1
            result = result_of(file, outcome)
            audits.append(replace(result, source=path) if is_shared else result)
    return AuditsResult(tuple(audits), refused, tuple(others))


def _expanded(paths: Iterable[str | os.PathLike[str]], common: Spec) -> tuple[list[str], list[str]]:
    """The files to audit, each once, and the other files of the folders."""
    named: list[Path] = []
    others: list[Path] = []
    for path in map(Path, paths):
        if str(path) == "-":
            raise InputError("standard input can only be audited alone")
        if not path.is_dir():
            named.append(path)
            continue
        found = contents(path, without=common.law_choices.files.values())
        if not found.specs and not found.tables:
            raise InputError(f"the folder {path} holds no table and no spec")
        named += sorted([*found.specs, *found.tables])
        others += found.others
    if not named:
        raise InputError("name a table to audit, or a folder of them")
    once = {os.path.realpath(path): str(path) for path in named}
    return list(once.values()), [str(path) for path in others if os.path.realpath(path) not in once]


def _read(path: str, common: Spec, choices: Mapping[str, Any]) -> File:
    if not path.lower().endswith(SPEC_ENDING):
        spec = replace(common, file=path)
        return File(read_tables(path, spec.reading), spec)
    note_input(path)
    own = read_spec(path)
    try:
        if own.file is None:
            raise InputError('it must name its table, as in file = "table.csv"')
        spec = overridden(own, choices)
        spec.validate()
        if spec.law is not None:
            require_law(spec.law_choices)
        tables = read_tables(own.file, spec.reading)
        require_headers(own.columns, tables)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return File(tables, spec)
