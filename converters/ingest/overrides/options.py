"""The user's choices about how files are read."""

import codecs
from dataclasses import dataclass

from ...model.errors import FccRoundsError
from ...model.limits import MAX_ROUND


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    mdb_driver: str | None = None
    auction: int | None = None
    round: int | None = None


def checked_options(
    encoding: str | None = None,
    mdb_driver: str | None = None,
    auction: int | None = None,
    round_number: int | None = None,
) -> Options:
    if encoding is not None:
        try:
            b"text".decode(encoding, "replace")
            encoding = codecs.lookup(encoding).name
        except (LookupError, ValueError):
            raise FccRoundsError(f'--encoding: "{encoding}" is unknown; try utf-8, cp1252 or cp437') from None
    for option, number, largest in (("--auction", auction, 2**31 - 1), ("--round", round_number, MAX_ROUND)):
        if number is not None and not 0 <= number <= largest:
            raise FccRoundsError(f"{option}: {number} is out of range")
    if mdb_driver is not None:
        from ...readers.odbc import require_driver

        require_driver(mdb_driver)
    return Options(encoding, mdb_driver, auction, round_number)
