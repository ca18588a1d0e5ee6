"""Fingerprints that tell whether reading a file again could give anything new."""

import hashlib
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path

from . import version
from .intake.naming import Hints

# All that decides what a file is read as, and what the unified tables make of it.
_PROGRAM = {
    "fcc_rounds": ("", "readers", "intake", "dataset"),
    "fcc_rounds.schemas": ("", "layouts", "unify", "unify/steps", "unify/findings"),
}


@cache
def _program() -> bytes:
    digest = hashlib.sha256()
    for package, folders in _PROGRAM.items():
        for folder in folders:
            for entry in sorted(files(package).joinpath(folder).iterdir(), key=lambda entry: entry.name):
                if entry.name.endswith((".py", ".toml", ".sql")):
                    digest.update(entry.read_bytes())
    return digest.digest()


def recipes(layouts: Path | None, encoding: str | None, mdb_driver: str | None) -> Callable[[str | None], str]:
    """For a file's format, a digest of the program and the options that bear on it."""
    shared = _program() + version.VERSION.encode() + (layouts.read_bytes() if layouts else b"")
    access, other = (hashlib.sha256(shared + repr(o).encode()).hexdigest()[:16] for o in (mdb_driver, encoding))
    return lambda file_format: access if file_format == "mdb" else other


def place(hints: Hints, auction: int | None, round_number: int | None) -> str:
    """What the path and the options say about where a file belongs."""
    numbers = {
        "auction": (hints.auction, hints.folder_auction, auction),
        "round": (hints.round, hints.folder_round, round_number if hints.any_round is None else None),
    }
    said = [f"{what} {n}" for what, given in numbers.items() for n in dict.fromkeys(given) if n is not None]
    return ", ".join(["mock", *said] if hints.mock else said)
