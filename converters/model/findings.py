"""A problem met in reading a file. Its kinds are declared in schemas/findings.toml."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from . import resources

NO_ROUND = "neither its name nor its folder gives the round"  # findings.sql adds the advice
REPLACED = "took the place of"


class Finding(NamedTuple):
    code: str
    message: str
    row: int | None = None
    column: str | None = None
    value: str | None = None
    record: str | None = None
    table: str | None = None

    @property
    def severity(self) -> str:
        return str(resources.toml("findings.toml")[self.code]["severity"])

    @property
    def is_internal(self) -> bool:
        """An internal flag passes a fact from reading to unifying. It never appears in `findings`."""
        return "is_internal" in resources.toml("findings.toml")[self.code]

    @property
    def is_of_header(self) -> bool:
        return self.code in codes_of_guesses("header")


def explain(code: str) -> str:
    return str(resources.toml("findings.toml").get(code, {}).get("about", ""))


def as_json(cells: Iterable[tuple[str, str | None]]) -> str:
    return json.dumps(dict(cells), ensure_ascii=False)


def excerpt(text: str) -> str:
    """Text quoted for a message. The finding's value keeps all of it."""
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def codes_of_guesses(kind: str) -> list[str]:
    return [code for code, entry in resources.toml("findings.toml").items() if entry.get("guess") == kind]
