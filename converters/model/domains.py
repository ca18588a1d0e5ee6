"""The values that a column can have. They are declared in schemas/domains.toml."""

from functools import cache
from typing import NamedTuple

from . import resources
from .catalog import fields
from .layouts import RawTable

_OF_TYPES = {"money": "amount", "count": "amount", "date": "date", "timestamp": "date"}


class Domain(NamedTuple):
    expected: str
    pattern: str = ""
    minimum: float | None = None
    zero: str = ""

    @property
    def excludes_zero(self) -> bool:
        return (self.minimum or 0) > 0


@cache
def domain_of(name: str, raw_table: RawTable) -> Domain | None:
    field = fields()[name]
    declared = raw_table.domains.get(name) or field.domain or _OF_TYPES.get(field.type)
    return Domain(**resources.toml("domains.toml")[declared]) if declared else None
