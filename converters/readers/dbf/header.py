"""The header of a dBase III/IV or FoxPro file."""

import struct
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from dbfread.codepages import codepages

from ...model.errors import ReadError
from ..encoding import utf8_or_cp1252

VISUAL_FOXPRO = (0x30, 0x31, 0x32)
FOXPRO = (0xF5, 0xFB, *VISUAL_FOXPRO)
DIALECTS = {
    **dict.fromkeys((0x03, 0x83), "dBase III"),
    **dict.fromkeys((0x43, 0x63, 0x8B, 0xCB), "dBase IV"),
    **dict.fromkeys((0xF5, 0xFB), "FoxPro 2"),
    **dict.fromkeys(VISUAL_FOXPRO, "Visual FoxPro"),
}
REFUSED = {0x02: "dBase II", 0x04: "dBase 7", 0x8C: "dBase 7", 0xE5: "Clipper SIX"}
FIELD_TYPES = "CNFDLMGPBIYTVOQW+@0"
BINARY_TYPES = "BIYTO+@0"
# dbfread lacks Mazovia and Kamenicky, as Python does. Their ASCII half is all that can be read.
_ASCII_ONLY = (0x68, 0x69)


class DbfField(NamedTuple):
    name: str
    type: str
    offset: int
    length: int
    nullable: bool
    decimals: int = 0


@dataclass(frozen=True)
class Header:
    version: int
    size: int
    record_size: int
    encoding: str | None  # None: try UTF-8, then cp1252
    fields: tuple[DbfField, ...]

    def decode(self, text: bytes) -> str:
        return _decode(text, self.encoding)


def _decode(text: bytes, encoding: str | None) -> str:
    return text.decode(encoding, "replace") if encoding else utf8_or_cp1252(text)


def looks_like_dbf(head: bytes) -> bool:
    """Whether the bytes start as a dbf does. Text never has a byte below 32 for both month and day."""
    if head[:1] == b"\x02":
        return b"\0" in head[8:19]
    has_a_version = head[:1] != b"" and (head[0] in DIALECTS or head[0] in REFUSED)
    dated = len(head) >= 12 and head[2] <= 12 and head[3] <= 31
    return has_a_version and (head[0] == 0x03 or (dated and head[12:14] in (b"\0\0", b"")))


def _encoding(language: int) -> str | None:
    if language in _ASCII_ONLY:
        return "ascii"
    return str(codepages[language][0]) if language and language in codepages else None


def _is_descriptor(entry: bytes) -> bool:
    return len(entry) == 32 and entry[0] > 0x20 and chr(entry[11]).upper() in FIELD_TYPES


@lru_cache(maxsize=256)
def _parse(version: int, record_size: int, encoding: str | None, descriptors: bytes) -> Header:
    fields: list[DbfField] = []
    offset = 1
    for at in range(0, len(descriptors), 32):
        # The list ends in 0x0D, but where the sizes say that it is over, any byte will do.
        filled = offset == record_size and not _is_descriptor(descriptors[at : at + 32])
        if descriptors[at] in (0x0D, 0x00) or filled or at == len(descriptors) - 1:
            break
        if at + 32 > len(descriptors):
            raise ReadError("the dbf header ends inside a field description")
        name = _decode(descriptors[at : at + 11].split(b"\0")[0], encoding).strip()
        kind, length, decimals, flags = struct.unpack_from("<c4xBBB", descriptors, at + 11)
        letter = kind.decode("latin-1").upper()
        if letter not in FIELD_TYPES:
            raise ReadError(f"the dbf header is damaged: field {len(fields) + 1} has type {kind!r}")
        # Clipper keeps the high byte of a long text's length in the place of the decimals.
        if letter == "C" and offset + length + 256 * decimals <= record_size:
            length += 256 * decimals
        if not length:
            raise ReadError(f"the dbf header is damaged: field {len(fields) + 1} has a width of 0")
        nullable = version in VISUAL_FOXPRO and bool(flags & 2)
        fields.append(DbfField(name, letter, offset, length, nullable, decimals if letter in "NF" else 0))
        offset += length
    if offset > record_size:
        raise ReadError(f"the dbf header is damaged: its fields need {offset} bytes, a record has {record_size}")
    return Header(version, 32 + len(descriptors), record_size, encoding, tuple(fields))


def read_header(data: bytes, encoding: str | None = None) -> tuple[Header, int]:
    """The header, and the number of records that it claims."""
    if data and data[0] not in DIALECTS:
        name = REFUSED.get(data[0], f"dbf version 0x{data[0]:02X}")
        raise ReadError(f"{name} is not supported; save the table as dBase III or CSV")
    if len(data) < 32:
        raise ReadError("the file is cut inside its dbf header", "truncated")
    count, size, record_size = struct.unpack_from("<IHH", data, 4)
    if size < 33:
        raise ReadError(f"the dbf header is damaged: it gives its own size as {size} bytes")
    if len(data) < size:
        raise ReadError("the file is cut inside its dbf header", "truncated")
    if data[15] == 1:
        raise ReadError("the dbf file is encrypted")
    return _parse(data[0], record_size, encoding or _encoding(data[29]), data[32:size]), count
