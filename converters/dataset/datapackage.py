"""datapackage.json: the format version, the fingerprint, and the list of the dataset's files with their hashes."""

import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ..model.catalog import Field, Table
from ..model.errors import FccRoundsError
from ..model.tables import stored_tables, unmapped_table
from ..version import FORMAT_VERSION, VERSION
from . import parquet

NAME = "datapackage.json"
VIEWS = "views.sql"
_REFERENCE_FILE = re.compile(r"reference/\w+\.parquet")
_TABLE_FILE = re.compile(r"((?:raw/|ledger/)?\w+)/(?:(?:auction|mock)_\d+|no_auction)\.parquet")
_UNMAPPED_FILE = re.compile(r"unmapped/([a-z0-9_]+)/(?:auction|mock)_\d+\.parquet")


class Checksum(NamedTuple):
    hash: str
    bytes: int


class Contents(NamedTuple):
    version: int
    paths: list[str]  # of the tables' files
    checksums: dict[str, Checksum]  # of those and of the support files; none before version 5
    fingerprint: str | None


class DamagedDescriptor(FccRoundsError):
    pass


def table_of(path: str) -> Table | None:
    """The table that a path inside a dataset belongs to, if it has the form of one of ours."""
    match = _TABLE_FILE.fullmatch(path)
    return stored_tables().get(match[1].replace("/", ".")) if match else None


def unmapped_name(path: str) -> str | None:
    match = _UNMAPPED_FILE.fullmatch(path)
    return match[1] if match else None


def is_table_file(path: str) -> bool:
    return table_of(path) is not None or unmapped_name(path) is not None


def is_support_file(path: str) -> bool:
    return path == VIEWS or _REFERENCE_FILE.fullmatch(path) is not None


def is_own_file(path: str) -> bool:
    return path == NAME or is_support_file(path) or is_table_file(path)


def checksum(file: Path) -> Checksum:
    with file.open("rb") as stream:
        return Checksum(f"sha256:{hashlib.file_digest(stream, 'sha256').hexdigest()}", stream.tell())


def _column(field: Field) -> dict[str, Any]:
    column: dict[str, Any] = {"name": field.name, "type": field.storage.table_schema, "description": field.about}
    if field.unit:
        column["unit"] = field.unit
    if column["type"] != "string":  # frictionless reads Parquet through pandas, which spells NULL in these ways
        column["missingValues"] = ["", "nan", "NaT"]
    return column


def _table_resource(path: str, file: Path) -> dict[str, Any]:
    table = table_of(path) or unmapped_table(unmapped_name(path) or "", parquet.schema(file))
    return {"title": table.name, "description": table.about, "schema": {"fields": list(map(_column, table.fields))}}


def _reference_resource(path: str, file: Path) -> dict[str, Any]:
    return {
        "title": f"ledger.{Path(path).stem}",
        "description": "Facts that come with the program, for views.sql.",
        "schema": {"fields": [{"name": name, "type": "any"} for name in parquet.schema(file).names]},
    }


def _resource(path: str, file: Path, its_checksum: Checksum) -> dict[str, Any]:
    place = {"name": path.removesuffix(".parquet").replace("/", "."), "path": path, "format": "parquet"}
    described = _reference_resource if is_support_file(path) else _table_resource
    return place | its_checksum._asdict() | described(path, file)


def describe(files: Mapping[str, Path], checksums: Mapping[str, Checksum], fingerprint: str) -> str:
    head = {
        "name": "fcc-rounds",
        "title": "Rounds of FCC spectrum auctions",
        "format_version": FORMAT_VERSION,
        "written_by": f"fcc-rounds {VERSION}",
        "fingerprint": fingerprint,
        "views": {"path": VIEWS, **checksums[VIEWS]._asdict()},
    }
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    paths = sorted(files.keys() - {VIEWS})
    resources = ",\n".join(json.dumps(_resource(path, files[path], checksums[path])) for path in paths)
    return "{\n" + ",\n".join(lines) + f',\n"resources": [\n{resources}\n]\n}}\n'


def contents(descriptor: Path) -> Contents:
    """What a descriptor lists, after checking that this program can read them."""
    damaged = DamagedDescriptor(f"{descriptor} is damaged; convert again with --rebuild")
    try:
        package = json.loads(descriptor.read_bytes())
    except (ValueError, RecursionError) as error:
        raise damaged from error
    if not isinstance(package, dict) or package.get("name") != "fcc-rounds":
        raise FccRoundsError(f"{descriptor} was not written by fcc-rounds; choose another folder")
    version = package.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise FccRoundsError(
            f"{descriptor.parent} has dataset format version {version}, which is newer than the version "
            f"{FORMAT_VERSION} that fcc-rounds {VERSION} knows; upgrade fcc-rounds"
        )
    try:
        paths = [entry["path"] for entry in package["resources"] if not is_support_file(entry["path"])]
        hashed = [entry for entry in (*package["resources"], package.get("views", {})) if "hash" in entry]
        checksums = {entry["path"]: Checksum(entry["hash"], entry["bytes"]) for entry in hashed}
        has_our_paths = all(map(is_table_file, paths)) and all(map(is_own_file, checksums))
        if not isinstance(version, int) or version < 1 or not has_our_paths:
            raise damaged
    except (KeyError, TypeError) as error:
        raise damaged from error
    return Contents(version, paths, checksums, package.get("fingerprint"))
