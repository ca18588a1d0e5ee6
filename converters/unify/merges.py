"""Fill in the SQL templates that merge duplicates, for one unified table."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from string import Template

import pyarrow as pa

from ..duplicates.evidence import with_rankings
from ..model import resources
from ..model.catalog import Table

_PROVENANCE = {"source_file": "varchar", "source_row": "bigint"}
# The helper columns that a table's SQL may give. The templates explain them.
_HELPERS = {
    "copies": {
        **dict.fromkeys(("_scope", "_pair", "_detail", "_holder"), "varchar"),
        **dict.fromkeys(("_hidden", "_vague", "_yields", "_optional", "_lenient"), "boolean"),
        "_taken": "timestamp",
    },
    "values": {"_priority": "integer", "_quiet": "boolean"},
    "lists": {"_priority": "integer"},
}
# Not compared between duplicates: they say where a row came from, or follow from its key.
_ORIGIN = ("auction_id", "round", *_PROVENANCE)
_FROM_KEY = ("market", "block", "bidder_name")


def stacked(table: Table, branches: Sequence[str], blank: Collection[str] = ()) -> str:
    """The rows of the table's queries, with NULL for the helpers and the `blank` columns that they leave out."""
    kinds = _PROVENANCE | _HELPERS[table.merge] | {f.name: f.storage.sql for f in table.fields if f.name in blank}
    nothing = ", ".join(f'null::{kind} as "{name}"' for name, kind in kinds.items())
    return " union all by name ".join([f"(select {nothing} where false)", *(f"(\n{sql}\n)" for sql in branches)])


def narrowed(table: Table, columns: Collection[str]) -> Table:
    """The table with only those of its columns."""
    return replace(table, columns=tuple(name for name in table.columns if name in columns))


def _with_differences(sql: str) -> str:
    """$differences stands for differences.sql."""
    return sql.replace("$differences", f"(\n{resources.query('unify/steps', 'differences').sql})")


def script(template: str, table: Table, given: str = "") -> str:
    """A file of schemas/unify/steps/, for these rows of the table."""
    ignored = (*table.key, *_ORIGIN, *(_FROM_KEY if table.merge == "copies" else ()))
    values = [field for field in table.fields if field.name not in ignored]

    def each(pattern: str, also: Collection[str] = ()) -> list[str]:
        names = [*(field.name for field in values), *(name for name in also if name in table.columns)]
        return [pattern.format(f'"{name}"') for name in dict.fromkeys(names)]

    # In a message, 8389.5000 reads better as 8389.5.
    trimmed = r"""regexp_replace("{0}"::varchar, '\.?0+$', '') as "{0}" """
    as_text = (
        (trimmed if pa.types.is_decimal(field.storage.arrow) else '"{0}"::varchar as "{0}"').format(field.name)
        for field in values
    )
    return Template(with_rankings(_with_differences(resources.query("unify/steps", template).sql))).substitute(
        table=table.name,
        given=given,
        key=", ".join(table.key),
        row=", ".join(f'"{name}"' for name in table.columns if name not in _ORIGIN),
        dollars=" + ".join(["0", *(f'coalesce("{field.name}", 0)' for field in values if field.type == "money")]),
        has_values=bool(values),
        any_column_differs=" or ".join(each("min({0}) <> max({0})")),
        pair_differs=" or ".join(each("leaders.{0} <> fills.{0}")),
        best_of_duplicates=", ".join(each("arg_min(duplicate.{0}, duplicate.rank) as {0}", also=["bidder_id"])),
        best_of_candidates=", ".join(each("arg_min({0}, rank) as {0}", also=_PROVENANCE)),
        filled_in=", ".join(each("coalesce(leaders.{0}, fills.{0}) as {0}", also=["bidder_id"])),
        as_text=", ".join(as_text),
    )
