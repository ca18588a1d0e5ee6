"""Find the parts of an xlsx file by its own links, and mend what python-calamine would misread in them."""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from xml.etree import ElementTree

from ...model.errors import ReadError

_USUAL_WORKBOOK = "xl/workbook.xml"
# What a number format has besides its placeholders: quoted or escaped text, [Red] and the like, and parts of a second.
_NO_PLACEHOLDER = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]|(?:(?<=s)|(?<=s\]))[.,]0+', re.IGNORECASE)
_FORMAT_CODE = re.compile(rb"""formatCode\s*=\s*("[^"]*"|'[^']*')""")
_HUGE_VALUE = rb"v>\s*-?(?:\d{10}|[\d.]+[eE]\+?\d|[iI][nN][fF])"
_STYLE_OF_SUCH_A_CELL = re.compile(
    rb"""\ss=["']\d+["'](?=[^<>]*>\s*(?:<[\w:]*f\b[^<>]*>(?:[^<]*</[\w:]*f>)?\s*)?<[\w:]*%s)""" % _HUGE_VALUE
)


class Parts(NamedTuple):
    """Members of the zip."""

    workbook: str
    styles: list[str]
    sheets: dict[str, str]  # by the sheet's name


class _Link(NamedTuple):
    kind: str
    member: str


def local(name: str) -> str:
    """Without the namespace, which Strict files spell otherwise."""
    return name.rpartition("}")[2]


def _links(archive: zipfile.ZipFile, part: str) -> dict[str | None, _Link]:
    """Those of a part, or of the whole file for "", by id. Letter case doesn't count in a part's name."""
    members = {f"/{name}".lower(): name for name in archive.namelist()}
    folder, name = posixpath.split(f"/{part}")
    listing = members.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
    found = {}
    for link in ElementTree.fromstring(archive.read(listing)) if listing else ():
        target = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))).lower()
        if target in members:
            found[link.get("Id")] = _Link(link.get("Type", "").rpartition("/")[2], members[target])
    return found


def find_parts(archive: zipfile.ZipFile) -> Parts:
    documents = (link.member for link in _links(archive, "").values() if link.kind == "officeDocument")
    workbook = next(documents, _USUAL_WORKBOOK)
    root = ElementTree.fromstring(archive.read(workbook)) if workbook in archive.namelist() else None
    if root is None or local(root.tag) != "workbook":
        raise ReadError("is a zip, but no workbook; give it the extension .zip, or save it as xlsx")
    links = _links(archive, workbook)
    named = ({local(key): value for key, value in sheet.items()} for sheet in root.iterfind("{*}sheets/{*}sheet"))
    sheets = {sheet["name"]: links[sheet["id"]].member for sheet in named if sheet.get("id")}
    return Parts(workbook, [link.member for link in links.values() if link.kind == "styles"], sheets)


def _never_a_date(attribute: re.Match[bytes]) -> bytes:
    """python-calamine takes the M of $#,##0.0,,M for a month. No date's format has a placeholder for digits."""
    code = ElementTree.fromstring(b"<format code=%s/>" % attribute[1]).attrib["code"]
    bare = _NO_PLACEHOLDER.sub("", code.replace("General", "0"))
    is_misleading = re.search("[0#?]", bare) and re.search("[admyhs]", bare, re.IGNORECASE)
    return b'formatCode="0"' if is_misleading else attribute[0]


def _without_impossible_dates(sheet: bytes) -> bytes:
    """python-calamine fails on a date or a duration of a billion days. With no style, the cell is just its number."""
    return _STYLE_OF_SUCH_A_CELL.sub(b"", sheet) if re.search(_HUGE_VALUE, sheet) else sheet


def mended(data: bytes, archive: zipfile.ZipFile, parts: Parts) -> bytes:
    """The file as python-calamine is to get it."""
    changed = {}
    repairs: dict[str, Callable[[bytes], bytes]] = {
        **dict.fromkeys(parts.styles, partial(_FORMAT_CODE.sub, _never_a_date)),
        **dict.fromkeys(parts.sheets.values(), _without_impossible_dates),
        **{name: lambda links: links.replace(b"\\", b"/") for name in archive.namelist() if name.endswith(".rels")},
    }
    for member, repair in repairs.items():
        old = archive.read(member)
        if (new := repair(old)) != old:
            changed[member] = new
    if not changed:
        return data
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for member in archive.namelist():
            copy.writestr(member, changed.get(member) or archive.read(member))
    return buffer.getvalue()
