"""The field dictionary and the tables made of it. Arrow schemas, SQL types and docs all come from here."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import pyarrow as pa

from . import resources


class FieldType(NamedTuple):
    arrow: pa.DataType
    sql: str
    table_schema: str  # its name in datapackage.json
    unit: str = ""


TYPES = {
    "text": FieldType(pa.string(), "VARCHAR", "string"),
    "code": FieldType(pa.string(), "VARCHAR", "string"),
    "account": FieldType(pa.string(), "VARCHAR", "string"),
    "integer": FieldType(pa.int32(), "INTEGER", "integer"),
    "count": FieldType(pa.int64(), "BIGINT", "integer"),
    "money": FieldType(pa.decimal128(18, 4), "DECIMAL(18,4)", "number", "dollars"),
    "percent": FieldType(pa.decimal128(18, 4), "DECIMAL(18,4)", "number", "percent"),
    "fraction": FieldType(pa.decimal128(18, 10), "DECIMAL(18,10)", "number"),
    "real": FieldType(pa.float64(), "DOUBLE", "number"),
    "date": FieldType(pa.date32(), "DATE", "date"),
    "time": FieldType(pa.time64("us"), "TIME", "time"),
    "timestamp": FieldType(pa.timestamp("us"), "TIMESTAMP", "datetime"),
    "flag": FieldType(pa.bool_(), "BOOLEAN", "boolean"),
}


@dataclass(frozen=True)
class Field:
    name: str
    type: str
    about: str
    unit: str = ""
    domain: str = ""
    is_round: bool = False
    shape: str = ""
    choices: tuple[str, ...] = ()
    is_name: bool = False
    is_label: bool = False
    may_be_computed: bool = False
    may_be_word: bool = False
    width: int = 0
    prefix: str = ""

    @property
    def storage(self) -> FieldType:
        return TYPES[self.type]


@dataclass(frozen=True)
class Table:
    name: str  # as in SQL: bids, raw.all_bids
    about: str
    columns: tuple[str, ...]
    merge: str = ""
    key: tuple[str, ...] = ()
    optional: bool = False
    own_fields: tuple[Field, ...] = ()  # for columns that the dictionary doesn't declare

    @property
    def folder(self) -> str:
        return self.name.replace(".", "/")

    @cached_property
    def fields(self) -> list[Field]:
        own = {field.name: field for field in self.own_fields}
        meanings = resources.toml("meanings.toml").get(self.name, {})
        own |= {name: replace(fields()[name], about=about) for name, about in meanings.items()}
        return [own.get(name) or fields()[name] for name in self.columns]

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(field.name, field.storage.arrow) for field in self.fields])


@cache
def fields() -> dict[str, Field]:
    declared = {}
    for name, entry in resources.toml("fields.toml").items():
        defaults = {"unit": TYPES[entry["type"]].unit}
        declared[name] = Field(name, **(defaults | entry | {"choices": tuple(entry.get("choices", ()))}))
    return declared


def _declared(section: str, prefix: str) -> dict[str, Table]:
    return {
        prefix + name: Table(
            prefix + name,
            entry["about"],
            tuple(entry["columns"].split()),
            entry.get("merge", ""),
            tuple(entry.get("key", "").split()),
            entry.get("optional", False),
        )
        for name, entry in resources.toml("tables.toml")[section].items()
    }


@cache
def unified_tables() -> dict[str, Table]:
    return _declared("unified", "")


@cache
def ledger_tables() -> dict[str, Table]:
    return _declared("ledger", "ledger.")


@cache
def views() -> dict[str, Table]:
    return {
        name: Table(name, resources.query("views", name).about, tuple(columns.split()))
        for name, columns in resources.toml("tables.toml")["views"].items()
    }


def kind(table: Table) -> str:
    return "view" if table.name in views() else "table"
