"""Digests of the program, overrides and options. A file is read again when its digest changes."""

import hashlib
from functools import cache
from importlib.resources import files
from itertools import chain

from .. import version
from ..ingest.discover.naming import Hints
from ..ingest.discover.source_file import SourceFile
from ..ingest.overrides.options import Options
from ..model import resources

# The folders that only look at a dataset. Any other may bear on what a file is read as, or on the unified tables.
_DOWNSTREAM = {"__pycache__", "api", "checks", "cli", "helpers", "outputs", "report", "upload", "views"}


@cache
def _program() -> bytes:
    folders = files("fcc_rounds"), files("fcc_rounds.schemas")
    parts = (resources.contents(folder, (".py", ".toml", ".sql"), {*_DOWNSTREAM, "schemas"}) for folder in folders)
    return hashlib.sha256(b"".join(chain(*parts))).digest()


def differ_in_settings(old: str | None, new: str | None) -> bool:
    """Whether two recipes had other overrides or options. That of a release before 0.5 doesn't show it."""
    old_settings, new_settings = ((recipe or "").partition("-")[2] for recipe in (old, new))
    return bool(old_settings) and old_settings != new_settings


class Recipes:
    def __init__(self, options: Options) -> None:
        self._options = options

    def recipe(self, file: SourceFile, file_format: str | None) -> str:
        """A digest of the program, and one of the file's overrides with the options that bear on its format."""
        option = self._options.mdb_driver if file_format == "mdb" else self._options.encoding
        parts = _program() + version.VERSION.encode(), repr((file.overrides, option)).encode()
        return "-".join(hashlib.sha256(part).hexdigest()[:12] for part in parts)

    def place(self, hints: Hints) -> str:
        """What the path and the options say about where a file belongs."""
        numbers = {
            "auction": (hints.auction, hints.folder_auction, self._options.auction),
            "round": (hints.round, hints.folder_round, self._options.round if hints.any_round is None else None),
        }
        parts = [f"{what} {n}" for what, given in numbers.items() for n in dict.fromkeys(given) if n is not None]
        return ", ".join(["mock", *parts] if hints.mock else parts)
