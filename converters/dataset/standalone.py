"""views.sql and reference/, with which plain DuckDB gives every view of a dataset."""

import io
from collections.abc import Mapping
from functools import cache
from pathlib import Path, PurePosixPath

import pyarrow.parquet as pq

from ..version import FORMAT_VERSION, VERSION
from . import engine, parquet
from .datapackage import VIEWS
from .reference import REFERENCE_TABLES
from .table_views import table_statements
from .views import view_statements

FIRST_WORDS = "-- Written by fcc-rounds"
_OPENING = f"""{FIRST_WORDS} {VERSION}. It defines every table and view of this dataset, for DuckDB 1.5 or later.
-- Run it in the dataset's folder, or after: set file_search_path = 'that folder';
-- The next conversion writes it anew, so keep your own SQL in another file.

"""


@cache
def _reference_files() -> dict[str, bytes]:
    found = {}
    for name, make in REFERENCE_TABLES.items():
        rows, buffer = make(), io.BytesIO()
        with_dictionary = parquet.dictionary_columns(rows.schema)
        pq.write_table(rows, buffer, compression="zstd", use_dictionary=with_dictionary, store_schema=False)
        found[f"reference/{name}.parquet"] = buffer.getvalue()
    return found


def support_files(files: Mapping[str, Path]) -> dict[str, bytes]:
    """The content of each, by its path in a dataset that has these table files."""
    reference = map(PurePosixPath, _reference_files())
    statements = [
        engine.CREATE_SCHEMAS,
        *(f"create or replace table ledger.{path.stem} as {engine.scan_files([path])}" for path in reference),
        *table_statements(files, FORMAT_VERSION, PurePosixPath),
        *view_statements(),
    ]
    return {VIEWS: (_OPENING + "".join(f"{statement};\n\n" for statement in statements)).encode(), **_reference_files()}
