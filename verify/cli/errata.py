"""`verify errata`."""

from pathlib import Path

import click

from verify.cli.options import Output, jobs_option
from verify.cli.progress import progress_bar
from verify.errata.survey import survey
from verify.files import require_writable, write_standard_output, write_whole
from verify.report.html.errata import errata_csv, errata_page, headline


@click.command("errata")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="reports/errata",
    show_default=True,
    help="The folder for errata.html and errata.csv.",
)
@jobs_option
def command(folder: Path, out: Path, jobs: int) -> int:
    """List the likely misprints, impossible values and repeated tables in a FOLDER of XTbML files.

    Exits 0 whatever it finds: these are hints, not verdicts.
    """
    page, listing = out / "errata.html", out / "errata.csv"
    require_writable(page)
    with progress_bar("Tables") as advance:
        errata = survey(folder, jobs, advance)
    write_whole(page, errata_page(errata, Output("html", page).provenance()))
    write_whole(listing, errata_csv(errata))
    write_standard_output(f"{headline(errata)}\nOpen {page}\n")
    return 0
