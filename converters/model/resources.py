"""Access to the TOML and SQL files under schemas/."""

import hashlib
import re
import tomllib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import takewhile
from typing import Any


@cache
def text(name: str) -> str:
    return files("fcc_rounds.schemas").joinpath(name).read_text(encoding="utf-8")


@cache
def toml(name: str) -> dict[str, Any]:
    return tomllib.loads(text(name))


@cache
def listing(folder: str, extension: str) -> list[str]:
    """The names of a folder's files, without the extension."""
    entries = files("fcc_rounds.schemas").joinpath(folder).iterdir()
    return sorted(e.name.removesuffix(extension) for e in entries if e.name.endswith(extension))


def contents(folder: Traversable, endings: tuple[str, ...], but: Collection[str] = ()) -> Iterator[bytes]:
    """Of the files with these endings, in a fixed order. `but` names folders to leave out."""
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(endings):
            yield entry.read_bytes().replace(b"\r\n", b"\n")  # as Git may have checked it out on Windows
        elif entry.is_dir() and entry.name not in but:
            yield from contents(entry, endings, but)


@cache
def digest() -> bytes:
    """Of everything under schemas/."""
    return hashlib.sha256(b"".join(contents(files("fcc_rounds.schemas"), (".toml", ".sql", ".csv")))).digest()


@dataclass(frozen=True)
class Query:
    """A SQL file. Its opening comment has sentences, then lines like `-- group: smr`."""

    name: str
    about: str
    tags: dict[str, str]
    sql: str


@cache
def query(folder: str, name: str) -> Query:
    sql = text(f"{folder}/{name}.sql")
    comment = [line[2:].strip() for line in takewhile(lambda line: line.startswith("--"), sql.splitlines())]
    tagged = [re.fullmatch(r"([a-z_]+): (.*)", line) for line in comment]
    about = " ".join(line for line, tag in zip(comment, tagged, strict=True) if not tag)
    return Query(name, about, {tag[1]: tag[2] for tag in tagged if tag}, sql)


def queries(folder: str) -> list[Query]:
    return [query(folder, name) for name in listing(folder, ".sql")]


@cache
def branches(sql: str) -> list[str]:
    """A file's queries. Each ends with a semicolon at the end of a line."""
    return [branch for branch in re.split(r";$", sql, flags=re.MULTILINE) if branch.strip()]
