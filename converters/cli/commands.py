"""The commands and their options. Each imports what it needs when it runs, to start quickly."""

import sys
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Protocol, TypeVar

import typer

from ..model.errors import FccRoundsError
from ..system.own_process import let_pandas_in
from ..version import VERSION
from . import screens
from .shell import expanded
from .terminal import progress_bar, say, show_json

app = typer.Typer(
    help="Convert the FCC's spectrum-auction round files into one Parquet dataset, and query it.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

Dataset = Annotated[Path, typer.Option("--dataset", "-d", metavar="DIR", help="The dataset's folder.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON on stdout.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="E", help="The encoding of text and dbf files, in place of detection.")
]
Layouts = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A layouts file, which outranks any fcc-rounds.toml.")
]
Links = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A CSV file that says which bidders are one firm, for `firms`.")
]


class ExportFormat(StrEnum):
    duckdb = "duckdb"
    csv = "csv"
    dta = "dta"
    parquet = "parquet"


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class _Outcome(Protocol):
    @property
    def exit_code(self) -> int: ...

    def to_dict(self) -> dict[str, Any]: ...


_O = TypeVar("_O", bound=_Outcome)


def _finish(outcome: _O, as_json: bool, screen: Callable[[_O], None]) -> None:
    if as_json:
        show_json(outcome.to_dict())
    else:
        screen(outcome)
    raise typer.Exit(outcome.exit_code)


def _one_path(argument: Path) -> str:
    first, *others = expanded(str(argument))
    if others:
        raise FccRoundsError(f"{argument} fits {len(others) + 1} files; give one")
    return first


def _version(wanted: bool) -> None:
    if wanted:
        print(f"fcc-rounds {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command("convert")
def convert_command(
    paths: Annotated[list[str], typer.Argument(metavar="PATH...", help="Files, folders or archives.")],
    out: Annotated[str, typer.Option("--out", "-o", metavar="DIR", help="The dataset to make or add to.")] = "out",
    auction: Annotated[int | None, typer.Option(metavar="N", help="The auction, for files that don't say.")] = None,
    round: Annotated[int | None, typer.Option(metavar="N", help="The round, for files that don't say.")] = None,
    mock: Annotated[bool, typer.Option("--mock", help="Convert mock auctions too.")] = False,
    strict: Annotated[bool, typer.Option("--strict", help="Write nothing if there is a warning or an error.")] = False,
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="Start afresh, dropping all that the dataset holds.")
    ] = False,
    encoding: Encoding = None,
    layouts: Layouts = None,
    mdb_driver: Annotated[
        str | None, typer.Option(metavar="NAME", help="Read mdb files through this ODBC driver.")
    ] = None,
    check: Annotated[
        bool, typer.Option("--check", help="Then audit the auctions that changed. The exit code stays the same.")
    ] = False,
    as_json: Json = False,
) -> None:
    """Add auction files to a dataset."""
    from ..api.conversion import convert

    with progress_bar() as progress:
        summary = convert(
            [path for argument in paths for path in expanded(argument)],
            out,
            auction=auction,
            round=round,
            mock=mock,
            strict=strict,
            rebuild=rebuild,
            encoding=encoding,
            layouts=layouts,
            mdb_driver=mdb_driver,
            check=check,
            progress=progress,
        )
    _finish(summary, as_json, screens.conversion)


@app.command()
def sql(
    query: Annotated[str | None, typer.Argument(metavar="QUERY", help="SQL, a .sql file, or - for stdin.")] = None,
    dataset: Dataset = Path("out"),
    form: Annotated[
        Format, typer.Option("--format", metavar="table|csv|json", help="How to print the result.")
    ] = Format.table,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write a .parquet, .csv, .json, .xlsx or .dta file."),
    ] = None,
    file: Annotated[
        Path | None, typer.Option("--file", "-f", metavar="FILE", help="Read the query from a file.")
    ] = None,
    links: Links = None,
    as_of: Annotated[
        str | None,
        typer.Option(metavar="RELEASE", help="Show the tables and columns of an earlier release, such as 0.2."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
) -> None:
    """Run a DuckDB query on the dataset."""
    from .sql import query_text, run_query

    if as_json and form is Format.csv:
        raise FccRoundsError("Give --json or --format csv, not both.")
    if output and output.suffix.lower() == ".dta":
        let_pandas_in()
    run_query(query_text(query, file, sys.stdin), dataset, "json" if as_json else form.value, output, links, as_of)


@app.command()
def schema(
    table: Annotated[
        str | None, typer.Argument(metavar="TABLE", help="A table or view, such as bids or raw.all_bids.")
    ] = None,
    dataset: Annotated[
        Path | None,
        typer.Option(
            "--dataset", "-d", metavar="DIR", help="The dataset whose unmapped tables to add; out, if it exists."
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the tables and views, or describe the columns of one."""
    from .schema import show_schema

    show_schema(table, dataset, as_json)


@app.command()
def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A dbf, text, Access, Excel or XML file, or an archive.")
    ],
    rows: Annotated[int, typer.Option(metavar="N", min=0, help="How many rows to show.")] = 5,
    encoding: Encoding = None,
    layouts: Layouts = None,
    as_json: Json = False,
) -> None:
    """Show how a file would be read, and a starter layout if it is unknown."""
    from ..api.inspection import inspect_file

    inspection = inspect_file(_one_path(file), rows=rows, encoding=encoding, layouts=layouts)
    _finish(inspection, as_json, screens.inspection)


@app.command("draft")
def draft_command(dataset: Dataset = Path("out")) -> None:
    """Print entries of fcc-rounds.toml for the files that were guessed at, refused or left unplaced."""
    from ..api.drafting import draft

    sys.stdout.write(draft(dataset))


@app.command("check")
def check_command(
    dataset: Dataset = Path("out"),
    published: Annotated[bool, typer.Option("--published", help="Also compare with the announced outcomes.")] = False,
    limit: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Rows to list for each check and auction: 5, or 100 in JSON.")
    ] = None,
    notes: Annotated[bool, typer.Option("--notes", help="List the notes, which are otherwise only counted.")] = False,
    as_json: Json = False,
) -> None:
    """Audit the dataset against the auctions' rules."""
    from ..checks.audit import check

    audit = check(dataset, published=published, limit=limit or (100 if as_json else 5))
    _finish(audit, as_json, lambda found: screens.audit(found, notes))


@app.command("diff")
def diff_command(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="A dataset's folder.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="Another dataset's folder.")],
    limit: Annotated[int, typer.Option(metavar="N", min=0, help="Examples of each kind of change in a table.")] = 3,
    as_json: Json = False,
) -> None:
    """Compare the rows of two datasets. The exit code is 0 if they are the same, and 1 if not."""
    from ..checks.comparison import diff

    _finish(diff(old, new, limit=limit), as_json, print)


@app.command("check-upload")
def check_upload_command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The CSV file of bids.")],
    frn: Annotated[str, typer.Option("--frn", metavar="FRN", help="The bidder's FCC Registration Number.")],
    dataset: Dataset = Path("out"),
    auction: Annotated[int | None, typer.Option(metavar="N", help="The auction, if the bidder is in several.")] = None,
    as_json: Json = False,
) -> None:
    """Judge a bid upload by the rejection rules of Auction 102."""
    from ..checks.upload import check_upload

    verdict = check_upload(_one_path(file), frn, dataset, auction=auction)
    _finish(verdict, as_json, screens.verdict)


@app.command()
def report(
    dataset: Dataset = Path("out"),
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The HTML file to write.")] = Path(
        "report.html"
    ),
    links: Links = None,
) -> None:
    """Write one offline HTML page about the dataset."""
    from ..outputs.report.page import write_report

    for warning in write_report(dataset, output, links=links):
        say(f"warning {warning}")
    say(f"Wrote {output}")


@app.command("export")
def export_command(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="PATH", help="The .duckdb file, or the folder for other formats.")
    ],
    dataset: Dataset = Path("out"),
    form: Annotated[
        ExportFormat, typer.Option("--format", metavar="duckdb|csv|dta|parquet", help="What to write.")
    ] = ExportFormat.duckdb,
    links: Links = None,
) -> None:
    """Write every table and view, as a standalone DuckDB database or as a replication package."""
    from ..api.exporting import export

    if form is ExportFormat.dta:
        let_pandas_in()
    for warning in export(dataset, output, format=form.value, links=links):
        say(f"warning {warning}")
    say(f"Wrote {output}")
