"""When a piece of unifying SQL runs, as its tags declare. schemas/unify/conditions.toml explains them."""

import re
from collections.abc import Collection, Iterable, Set
from functools import cache
from typing import NamedTuple

from ..model import resources
from ..model.errors import unknown_name
from ..model.layouts import raw_tables

_TAG = re.compile(r"^-- ([a-z_]+):(.*)", re.MULTILINE)
_TAGS_FOR_THE_DOCS = ("evidence", "otherwise")
_SELECTED_FROM = re.compile(r"\bfrom (?:raw|staging)\.(\w+)")


class Guard(NamedTuple):
    reads: frozenset[str]  # raw tables, of which one will do
    requires: frozenset[str]  # conditions
    skip_unless: frozenset[str]  # conditions

    def allows(self, tables: Set[str], conditions: Set[str]) -> bool:
        has_a_table = not self.reads or not self.reads.isdisjoint(tables)
        return has_a_table and self.requires | self.skip_unless <= conditions


def _checked(names: Iterable[str], what: str, valid: Collection[str]) -> frozenset[str]:
    found = frozenset(names)
    if unknown := sorted(found.difference(valid)):
        raise ValueError(unknown_name(what, unknown[0], valid))
    return found


def declared_conditions(names: Iterable[str]) -> frozenset[str]:
    """The names, if conditions.toml declares them all."""
    return _checked(names, "a condition", resources.toml("unify/conditions.toml"))


@cache
def guard_of(sql: str) -> Guard:
    tags = _TAG.findall(sql)
    _checked((tag for tag, _ in tags), "a tag", (*Guard._fields, *_TAGS_FOR_THE_DOCS))
    reads, requires, skip_unless = (
        [name for tag, names in tags if tag == field for name in names.split()] for field in Guard._fields
    )
    if not (reads or requires or skip_unless):
        reads = [name for name in _SELECTED_FROM.findall(sql) if name in raw_tables()]
    return Guard(_checked(reads, "a raw table", raw_tables()), *map(declared_conditions, (requires, skip_unless)))
