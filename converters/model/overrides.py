"""An override: one [[layout]] entry of fcc-rounds.toml. docs/layouts.md explains the settings."""

import re
from dataclasses import dataclass, field
from fnmatch import translate
from functools import cache

FILE_NAME = "fcc-rounds.toml"  # applies to its folder, with no flag
EXTRA = "extra"  # as a column's meaning: keep its text
UNMAPPED = "unmapped"  # as a table: keep it all as text
SKIPPED_BY_USER = "the user's layouts say to skip it"
PLACEHOLDERS = ("auction", "round")


@cache
def _regex(pattern: str) -> re.Pattern[str]:
    regex = translate(pattern).replace("(?>", "(?:")
    regex = re.sub(r"(?<!\\)\.\*(?!\?)", ".*?", regex)  # so that a * leaves a placeholder all its digits
    for name in PLACEHOLDERS:
        regex = regex.replace(re.escape(f"{{{name}}}"), rf"(?P<{name}>\d{{1,9}})")
    return re.compile(regex, re.IGNORECASE)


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
        pattern = self.files.replace("\\", "/").removeprefix("./") or "*"
        match = _regex(pattern).match(last_parts(location, pattern.count("/") + 1))
        return None if match is None else {name: int(digits) for name, digits in match.groupdict().items()}

    def is_for(self, sheet: str | None) -> bool:
        return not self.sheet or self.sheet.lower() == (sheet or "").lower()
