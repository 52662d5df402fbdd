"""`verify audit`."""

import os
import re
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from references.errors import InputError
from verify.audit.auditing import audit
from verify.audit.copies import as_workbook, mended_copy
from verify.audit.many import audit_files
from verify.audit.spec import FITS, Spec, read_spec, spec_text
from verify.cli.basis import files_read, law_of
from verify.cli.options import Output, basis_options, jobs_option, output_options
from verify.cli.progress import progress_bar
from verify.files import write_whole
from verify.quantities.columns.methods import METHODS
from verify.report.rendering import FORMATS
from verify.tables.basis.choices import LawChoices
from verify.tables.read import loaded

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("audit")
@click.argument("files", metavar="[FILE|FOLDER]...", nargs=-1)
@basis_options
@click.option("--fit", type=click.Choice(FITS), help="Recover this law's constants from the table.")
@click.option(
    "--rounded",
    metavar="NAMES",
    help="The constants of --law that are rounded at their last digit, as in B,c; or all.",
)
@click.option("--age", metavar="LOW..HIGH", help="Audit these ages only. Either end may be left out.")
@click.option("--radix", metavar="N[@AGE]", help="The number living at the first age, or at AGE.")
@click.option("--assumption", type=click.Choice(list(METHODS)), help="What holds between whole ages.")
@click.option(
    "--column",
    "columns",
    metavar="HEADER=QUANTITY",
    multiple=True,
    help="What a column holds: a heading such as äx:10, a name such as 'assurance(term=10,scale=1000)', "
    "a formula such as 'Gross*(1-4%)', age, term, duration, policy, sex, sum_assured, or skip. "
    "#3 is the header of the third column.",
)
@click.option(
    "--min-checked", metavar="SHARE", help="Fail unless this share of the cells, as 90%, is checked."
)
@click.option(
    "--tolerance",
    metavar="E",
    help="Pass a cell that is this near the truth: an amount such as 1e-6, or a share such as 0.01%.",
)
@click.option("--encoding", help="Of a text file, if it is not detected.")
@click.option("--separator", help="A character, or tab, comma, semicolon, space.")
@click.option("--decimal", help="The decimal mark: point or comma.")
@click.option("--sheet", help="Only this sheet or sub-table, by name or number.")
@click.option(
    "--spec", "spec_path", type=_FILE, help="Take the choices from this TOML file; options override it."
)
@click.option("--save-spec", type=_FILE, help="Write the choices, with those inferred, as a spec.")
@click.option("--corrected", type=_FILE, help="Write a copy of the table with its wrong cells mended.")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler (extra: cluster).")
@output_options(*FORMATS, "xlsx")
def command(
    files: tuple[str, ...],
    law: LawChoices,
    columns: tuple[str, ...],
    spec_path: Path | None,
    save_spec: Path | None,
    corrected: Path | None,
    output: Output,
    **choices: Any,
) -> int:
    """Recompute every cell of the table in FILE (- for standard input) and say what is wrong.

    The truth is --law, or the law that --fit recovers. With neither, the table's columns are checked for
    consistency with each other. The exit status is 1 if a cell is wrong, if there is a finding, or if too
    little could be checked.

    Several files, or a folder, get one report. The options hold for each, and a spec in a folder speaks for
    the table that it names. A file that cannot be read makes the status 2, and the others are still audited.
    """
    spec = Spec() if spec_path is None else read_spec(spec_path)
    choices |= {**asdict(law), "columns": dict(map(_assignment, columns)), "spec": spec}
    if output.format == "xlsx" and output.path is None:
        raise InputError("a workbook needs --out FILE.xlsx")
    if len(files) > 1 or any(map(os.path.isdir, files)):
        if corrected or save_spec:
            raise InputError(f"{'--corrected' if corrected else '--save-spec'} takes one FILE at a time")
        return _many(files, choices, output, [spec_path] if spec_path else [])
    file = files[0] if files else spec.file
    if file is None:
        raise InputError("name a FILE to audit, or a --spec that names one")
    outputs = [path.resolve() for path in (save_spec, corrected, output.path) if path is not None]
    if len(set(outputs)) < len(outputs):
        raise InputError("--out, --corrected and --save-spec cannot name the same file")
    content = loaded(file)
    if re.search(rb"(?m)^(?:\xef\xbb\xbf)?format_version *=", content.data[:4096]):
        raise InputError(f"{content.name} is a spec, not a table: run verify audit --spec {file}")
    with progress_bar("Auditing") as advance:
        result = audit(content, progress=advance, **choices)
    for used in result.laws:
        law_of(used)
    inputs = [Path(path) for path in (file, spec_path, *files_read()) if path not in (None, "-")]

    def write(path: Path, make: Callable[[Path], str | bytes]) -> None:
        write_whole(path, make(path), keep=inputs)

    steps: dict[str, Callable[[], None]] = {
        "the report": partial(write, output.path, lambda _: as_workbook(result))
        if output.format == "xlsx" and output.path is not None
        else partial(output.emit, result, inputs=inputs, checksums={result.source: result.sha256})
    }
    if corrected is not None:
        steps["the copy"] = partial(write, corrected, lambda path: mended_copy(content, result, path.suffix))
    if save_spec is not None:
        stored = replace(result.spec, file=None if file == "-" else file)
        steps["the spec"] = partial(write, save_spec, partial(spec_text, stored))
    _write_each(steps)
    return 0 if result.passed else 1


def _many(paths: tuple[str, ...], choices: dict[str, Any], output: Output, specs: list[Path]) -> int:
    with progress_bar("Auditing") as advance:
        result = audit_files(paths, progress=advance, **choices)
    laws = (law for each in result.audits for law in each.laws)
    for law in dict.fromkeys(laws):
        law_of(law)
    if output.format == "xlsx" and output.path is not None:
        write_whole(output.path, as_workbook(result), keep=[*specs, *files_read()])
    else:
        output.emit(
            result, inputs=specs, checksums={each.spec.file or "": each.sha256 for each in result.audits}
        )
    if result.refused:
        first, *others = result.refused.values()
        raise InputError(first + (f"; the report names {len(others)} more" if others else ""))
    return 0 if result.passed else 1


def _write_each(steps: dict[str, Callable[[], None]]) -> None:
    """An output that is refused costs none of the others, and the message says which were written."""
    written, refusals = [], []
    for name, step in steps.items():
        try:
            step()
            written.append(name)
        except InputError as error:
            refusals.append(str(error))
    if refusals:
        raise InputError("; ".join(refusals) + f" (written: {', '.join(written)})" * bool(written))


def _assignment(text: str) -> tuple[str, str]:
    """A header may hold an equals sign, and so may the brackets of a quantity."""
    depth = 0
    for index in reversed(range(len(text))):
        depth += (text[index] in ")]") - (text[index] in "([")
        if text[index] == "=" and depth == 0:
            return text[:index].strip(), text[index + 1 :].strip()
    raise InputError(f"--column must be HEADER=QUANTITY, as in ax=annuity_due; not {text!r}")
