"""What a file's name and folders say about it. The patterns are in schemas/names.toml and raw_tables.toml."""

import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from ...model import resources
from ...model.layouts import RawTable, raw_tables

_NAMES = resources.toml("names.toml")
# For a path in lower case. An editor's backup, such as 20_001H.BAK, doesn't have the FCC's own name.
FCC_FILE_NAME = r"(^|[/\\])({})( ?\(\d+\))?\.({})$".format(
    *("|".join(_NAMES[key]) for key in ("fcc_names", "data_extensions"))
)


class Hints(NamedTuple):
    extension: str
    table: RawTable | None  # the table that the name promises
    promises_data: bool  # if so, failing to read the file is an error and not a skip
    litter: str | None  # why it is not data at all
    auction: int | None
    round: int | None
    folder_auction: int | None
    folder_round: int | None
    mock: bool
    short_path: str  # from the auction's folder down
    stem: str  # the name without its extension, and without what copying added
    among_prose: bool  # it lies in a folder of announcements

    @property
    def may_be_data(self) -> bool:
        return self.extension in _NAMES["data_extensions"]

    @property
    def may_be_archive(self) -> bool:
        return self.extension in _NAMES["archive_extensions"]

    @property
    def any_auction(self) -> int | None:
        return self.folder_auction if self.auction is None else self.auction

    @property
    def any_round(self) -> int | None:
        return self.folder_round if self.round is None else self.round


class _Folder(NamedTuple):
    numbers: dict[str, int]  # that the nearest folders and archives give
    mock: bool
    short_path: str
    is_prose: bool


def _split(name: str) -> tuple[str, str]:
    stem, dot, extension = re.sub(_NAMES["late_copy_suffix"], "", name.lower()).rpartition(".")
    stem, extension = (stem, extension) if dot else (extension, "")
    return re.sub(_NAMES["copy_marks"], "", stem.strip()), extension


def _numbers(matches: Iterable[re.Match[str] | None]) -> dict[str, int]:
    found: dict[str, int] = {}
    for match in matches:
        if match:
            found = {key: int(value) for key, value in match.groupdict().items()} | found
    return found


def numbers_in_name(stem: str) -> dict[str, int]:
    """The auction and the round, as far as the name gives them."""
    return _numbers(re.search(pattern, stem) for pattern in _NAMES["file"])


def numbers_in_title(title: str) -> dict[str, int]:
    return _numbers(re.search(pattern, title.lower()) for pattern in _NAMES["title"])


def _round_file_name(name: str) -> str | None:
    matches = (re.search(pattern, name.lower()) for pattern in _NAMES["round_file"])
    return next((match["core"] for match in matches if match), None)


def is_fcc_file_name(name: str) -> bool:
    """With any extension or none. It must have a number: `results` alone could be any word."""
    stem = _split(name)[0]
    return bool(numbers_in_name(stem)) and any(re.fullmatch(pattern, stem) for pattern in _NAMES["fcc_names"])


def table_named(stem: str) -> RawTable | None:
    return next(
        (raw_table for raw_table in raw_tables().values() if raw_table.names and re.search(raw_table.names, stem)), None
    )


def placeholder_for(name: str) -> str | None:
    """The name of the file that iCloud Drive has taken off the disk, if this is what it left there."""
    found = re.fullmatch(_NAMES["icloud_placeholder"], name)
    return found["name"] if found else None


def statistics_format(extension: str) -> str | None:
    """Such as "a Stata file"."""
    found: str | None = _NAMES["statistics_files"].get(extension)
    return found


def in_mock_folder(path: str) -> bool:
    return any(re.match(_NAMES["mock_folder"], _split(part)[0]) for part in path.split("/"))


@cache
def _folder(path: str) -> _Folder:
    parts = path.split("/")
    found: dict[str, int] = {}
    top = 0
    for index, part in enumerate(parts):
        stem, extension = _split(part)
        here = _numbers([re.match(_NAMES["auction_folder"], stem), re.match(_NAMES["round_folder"], stem)])
        if "auction" in here:
            found, top = {}, index
        if extension in _NAMES["archive_extensions"]:
            named = numbers_in_name(_round_file_name(part) or stem)
            here |= {"archive_round" if what == "round" else what: number for what, number in named.items()}
        found |= here
    mock = in_mock_folder(path)
    if mock:
        top = min(top, next(i for i, part in enumerate(parts) if in_mock_folder(part)))
    return _Folder(found, mock, "/".join(parts[top:]), re.search(_NAMES["prose_folder"], path.lower()) is not None)


def read_hints(location: str) -> Hints:
    # Some programs unpack a Windows zip into files whose names have its folders and backslashes.
    path = location.replace("\\", "/")
    folder, _, name = path.rpartition("/")
    name = placeholder_for(name) or name
    stem, extension = _split(name)
    core = _round_file_name(name)
    stem = core or stem
    numbers = numbers_in_name(stem)
    around = _folder(folder)
    table = table_named(stem)
    lower = f"{folder}/{name}".lower()
    tail = lower[lower.rfind("/__macosx/") if "/__macosx/" in lower else len(folder.lower()) :]
    litter = next((reason for reason, pattern in _NAMES["skip"].items() if re.search(pattern, tail)), None)
    if not (litter or core) and re.search(_NAMES["other_files"], tail):
        litter = "not a data file"
    statistics_file = statistics_format(extension)
    if statistics_file and not (litter or core or (table and "auction" in numbers)):
        litter = f"{statistics_file} (export it as CSV to convert it)"
    readable = extension in _NAMES["data_extensions"] or extension in _NAMES["archive_extensions"]
    names_a_table = table is not None and not table.loose_name
    # An archive is named for its last round, and may hold the files of earlier ones.
    archive_round = None if "round" in numbers else around.numbers.get("archive_round")
    return Hints(
        extension=extension,
        table=table,
        promises_data=core is not None or (names_a_table and (readable or bool(statistics_file and not litter))),
        litter=litter,
        auction=numbers.get("auction"),
        round=numbers.get("round"),
        folder_auction=around.numbers.get("auction"),
        folder_round=around.numbers.get("round", archive_round),
        mock=around.mock,
        short_path=f"{around.short_path}/{name}",
        stem=stem,
        among_prose=around.is_prose,
    )
