"""An override: one [[layout]] entry of fcc-rounds.toml. docs/layouts.md explains the settings."""

import re
import unicodedata
from dataclasses import dataclass, field
from fnmatch import translate
from functools import cache

from .limits import MAX_ROUND

FILE_NAME = "fcc-rounds.toml"  # applies to its folder, with no flag
EXTRA = "extra"  # as a column's meaning: keep its text
UNMAPPED = "unmapped"  # as a table: keep it all as text
SKIPPED_BY_USER = "the user's layouts say to skip it"
MISNAMED = "overrides under a wrong name"  # a reason to skip a file, in names.toml
PLACEHOLDERS = ("auction", "round")


@cache
def _regex(pattern: str) -> re.Pattern[str]:
    """fnmatch lets no * try again once the text after it has matched, which keeps many of them quick."""
    regex = re.sub(r"\(\?>(?=(?:(?!\(\?>).)*\\\{)", "(?:", translate(pattern))  # but one before a placeholder may
    regex = re.sub(r"(?<!\\)\.\*(?!\?)", ".*?", regex)  # so that a * leaves a placeholder all its digits
    for name in PLACEHOLDERS:
        regex = regex.replace(re.escape(f"{{{name}}}"), rf"(?P<{name}>\d{{1,9}})")
    return re.compile(regex, re.IGNORECASE)


def _composed(text: str) -> str:
    """A Mac stores the é of a file's name as e and an accent."""
    return unicodedata.normalize("NFC", text)


def last_parts(location: str, count: int) -> str:
    """The end of a path, with a backslash counting as a slash."""
    return "/".join(location.replace("\\", "/").split("/")[-count:])


@dataclass(frozen=True)
class Override:
    """None or empty means that the setting was not given."""

    origin: str = field(default="", repr=False)  # the layouts file
    line: int = field(default=0, repr=False)
    files: str = ""
    sheet: str = ""
    skip: bool | None = None
    auction: int | None = None
    round: int | None = None
    name: str = ""
    table: str = ""
    columns: tuple[str, ...] = ()
    rename: tuple[tuple[str, str], ...] = ()
    widths: tuple[int, ...] = ()
    skip_lines: int = 0
    date_order: str = ""
    decimal: str = ""
    anonymous: bool = False
    open_ended: bool = False

    def numbers_in(self, location: str) -> dict[str, int] | None:
        """What the placeholders stand for in a file's path. None if the override is not for that file."""
        pattern = _composed(self.files.replace("\\", "/").removeprefix("./") or "*")
        match = _regex(pattern).match(_composed(last_parts(location, pattern.count("/") + 1)))
        numbers = {name: int(digits) for name, digits in match.groupdict().items()} if match else None
        return None if numbers and numbers.get("round", 0) > MAX_ROUND else numbers

    def is_for(self, sheet: str | None) -> bool:
        return not self.sheet or self.sheet.lower() == (sheet or "").lower()
