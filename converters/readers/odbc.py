"""Read the tables of an Access file through an ODBC driver."""

import struct
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..model.errors import FccRoundsError, ReadError
from ..system import scratch
from .grid import Grid, spell, text_column
from .jet.tables import JetFile

_DRIVERS = {
    "win32": "Install Microsoft's Access Database Engine, and give the name of its driver.",
    "darwin": "Run `brew install unixodbc mdbtools`, and list the driver in odbcinst.ini.",
    "linux": "On Debian or Ubuntu, run `apt-get install unixodbc odbc-mdbtools` and pass `--mdb-driver MDBTools`.",
}
_INSTALL = (
    f"Without --mdb-driver, the built-in reader needs nothing installed. {_DRIVERS.get(sys.platform, '')}".strip()
)
_ONE_AT_A_TIME = threading.Lock()  # the mdbtools driver has global state


def require_driver(name: str) -> None:
    try:
        import pyodbc
    except ImportError as error:
        raise FccRoundsError(f"pyodbc cannot be loaded ({error}). {_INSTALL}") from error
    installed = pyodbc.drivers()
    if name.lower() not in (driver.lower() for driver in installed):
        found = ", ".join(installed) or "none"
        raise FccRoundsError(f'There is no ODBC driver "{name}" (installed: {found}). {_INSTALL}')


def _float(raw: bytes | None) -> float | None:
    """mdbtools hands over a Single's 4 bytes where a double is asked for."""
    if raw is None:
        return None
    return float(str(np.frombuffer(raw, "<f4")[0])) if len(raw) == 4 else float(struct.unpack("<d", raw)[0])


class OdbcTables:
    def __init__(self, connection: Any, structure: JetFile) -> None:
        self._connection, self._structure = connection, structure

    def grid(self, name: str) -> Grid:
        """The table's values as the driver gives them, as text."""
        import pyodbc

        # On a damaged table the driver gives fewer rows in silence, or crashes. Ours finds the damage first.
        ours = self._structure.grid(name)
        expected = len(ours.rows)
        try:
            with closing(self._connection.cursor()) as cursor:
                rows = cursor.execute(f"select * from [{name.replace(']', ']]')}]").fetchall()
                names = [column[0] for column in cursor.description]
        except (pyodbc.Error, ValueError, SystemError) as error:
            raise ReadError(f"the ODBC driver failed: {error}") from error
        if len(rows) != expected:
            raise ReadError(f"the ODBC driver gave {len(rows)} of the table's {expected} rows")
        columns = ([None if row[i] is None else spell(row[i]) for row in rows] for i in range(len(names)))
        return Grid(names, ours.rows, list(map(text_column, columns)), ours.dialect, ours.findings)


@contextmanager
def open_odbc(data: bytes, driver: str, structure: JetFile) -> Iterator[OdbcTables]:
    import pyodbc

    # A copy under a plain name: zip members have no path, and the driver fails on ; { } and accents.
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(prefix="fcc-rounds-") as folder:
        path = Path(folder, "round.mdb")
        with scratch.writing():
            path.write_bytes(data)
        try:
            connection = pyodbc.connect(f"DRIVER={{{driver.replace('}', '}}')}}};DBQ={path}", autocommit=True)
        except pyodbc.Error as error:
            raise ReadError(f"the ODBC driver cannot open the file: {error}") from error
        with closing(connection):
            connection.add_output_converter(pyodbc.SQL_FLOAT, _float)
            yield OdbcTables(connection, structure)
