"""`verify report`."""

from importlib import import_module
from pathlib import Path

import click

from references.errors import InputError
from verify.cli.options import jobs_option
from verify.cli.progress import progress_bar, say
from verify.files import write_standard_output
from verify.report.folder import INDEX, AuditFolder

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command("report")
@click.option("--out", type=_FOLDER, help="The folder to write to.  [default: reports, or reports/audits]")
@click.option(
    "--audits", type=_FOLDER, help="Report on each table or spec (*.toml) in this folder, not on the papers."
)
@click.option(
    "--only", metavar="PART", help="Write one part: a paper, proofs, crosscheck, an audit's name, or index."
)
@click.option(
    "--effort", type=click.IntRange(1, 10_000), default=1, help="Try this many times the usual points."
)
@click.option("--scan", is_flag=True, hidden=True)
@jobs_option
def command(
    out: Path | None, audits: Path | None, only: str | None, effort: int, scan: bool, jobs: int
) -> int:
    """Write the reports on the papers, the proofs and the fast functions as a site that opens from disk.

    Exits 1 only if a formula that should hold fails or a fast function breaks its promise. Faults in the
    papers' texts, or in the tables of --audits, are findings.
    """
    folder = out or Path("reports", "audits" if audits else "")
    if scan:
        if audits is None:
            raise InputError("--scan needs --audits")
        AuditFolder(audits, folder).scan()
        return 0
    passed = True
    with progress_bar("Reports") as advance:
        # The site loads every job, which a user's audits do not need.
        site = (
            AuditFolder(audits, folder, jobs)
            if audits
            else import_module("verify.report.site").Site(folder, effort, jobs, advance)
        )
        for part in [only] if only else site.parts():
            if not only:
                say(f"Writing {part}")
            passed &= site.build(part)
    if only in (None, INDEX):
        write_standard_output(f"{'Open' if passed else 'Some checks FAILED; see'} {folder / INDEX}.html\n")
    return 0 if passed else 1
