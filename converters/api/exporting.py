"""export(): every table and view, as one database or as a folder of files."""

from ..dataset.connection import connect_for, link_warnings, unmapped_tables
from ..model.errors import FccRoundsError, unknown_name
from ..model.tables import all_tables
from ..outputs.database import write_database
from ..outputs.package import WRITERS, write_package
from ..outputs.stata import require_pandas
from ..system.paths import AnyPath, user_path


def export(out: AnyPath, file: AnyPath, *, format: str = "duckdb", links: AnyPath | None = None) -> list[str]:
    """Write every table and view as one DuckDB database, or as a replication package.

    Args:
        out: The dataset's folder.
        file: The database to write. For the other formats it is a folder, which gets one file for each table.
        format: One of "duckdb", "csv", "dta" and "parquet".
        links: A CSV file that says which bidders are one firm, for the view `firms`.

    Returns:
        A list of warnings, such as of text that Stata had to cut.

    Raises:
        FccRoundsError: The dataset can't be read, or the target can't be written.

    Example:
        >>> fcc_rounds.export("out", "auctions.duckdb")
        []
    """
    if format != "duckdb" and format not in WRITERS:
        raise FccRoundsError(unknown_name("a format of export", format, ["duckdb", *WRITERS]))
    if format == "dta":
        require_pandas()
    with connect_for(out, None, links) as db:
        tables = list((all_tables() | unmapped_tables(out)).values())
        if format in WRITERS:
            return link_warnings(out, links) + write_package(db, tables, format, user_path(file))
        write_database(db, tables, user_path(file))
    return link_warnings(out, links)
