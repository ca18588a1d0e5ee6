"""Tell a file's format from its first bytes, and name what was saved in place of data."""

import re

from ...model.errors import ReadError
from ...readers.dbf.header import looks_like_dbf
from ...readers.encoding import wide_encoding
from ...readers.jet.pages import looks_like_jet
from ...readers.workbook.book import SAVE_AS_XLSX, workbook_format
from ...readers.xml.prolog import read_prolog
from ..discover.archives import kind_of
from ..discover.naming import statistics_format
from .documents import WORKBOOK_FORMATS

_SAMPLE_BYTES = 4096
# Text may have a few control characters, and NULs for blanks, but not this many.
_FREE_CONTROLS, _CONTROL_SHARE, _NUL_SHARE = 4, 0.04, 0.6
_CONTROLS = bytes([*range(1, 9), *range(14, 26)])
_WEB_PAGE = re.compile(
    r"(<\?xml[^>]*>|<!--.*?-->|\s)*+<(!doctype\s+html|(html|head|body|title|h[12]|meta|error|script|center|p|br)[\s/>])",
    re.IGNORECASE | re.DOTALL,
)
_SERVER_MESSAGE = re.compile(
    r"\W*((http\S*|error|status)\W+)*([45]\d\d\W*)?(error\W*)?((file|page|object) )?"
    r"(not found|forbidden|access denied|unauthorized|bad (request|gateway)|service (temporarily )?unavailable"
    r"|internal server error|too many requests|gateway time-?out)\b[^,\t;|]*",
    re.IGNORECASE,
)
_OTHER_FORMATS = {
    b"%PDF": "is a PDF",
    b"\x1f\x9d": "is packed with compress; unpack it first",
    b"7z\xbc\xaf": "is a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "is a RAR archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "is packed with Zstandard; unpack it first",
    b"version https://git-lfs": "is a Git LFS pointer, not the file itself; run `git lfs pull`",
}
# Other ways to save a sheet, each with a pattern for its first bytes.
_OTHER_SHEETS = {
    "an Excel 2003 XML spreadsheet": r"\s*<.*<(\w+:)?Workbook[^>]*urn:schemas-microsoft-com:office:spreadsheet",
    "a flat OpenDocument file (fods)": r"\s*<.*<office:document\s",
    "a Gnumeric workbook": r"\s*<.*<gnm:Workbook",
    "a sheet saved as a web archive (mht)": r"MIME-Version:.*(Workbook|Worksheet|ms-excel)",
    "a sheet saved as HTML": r"\s*<.*(urn:schemas-microsoft-com:office:excel|content=.?Excel\.Sheet)",
    "a SYLK spreadsheet": r"ID;P[^\r\n]*[\r\n]+[A-Z];",
    "a DIF spreadsheet": r"TABLE\s+0,1\s",
    "a Lotus 1-2-3 worksheet": r"\x00\x00(\x02\x00[\x04-\x06]\x04|\x1a\x00[\x00-\x05]\x10)",
}
_HTML_TABLE = re.compile(r"(?=\s*<).*?<table[\s>](?>.*?</t[dh]>){4}", re.IGNORECASE | re.DOTALL)


def _refuse_other_sheets(text: str, extension: str) -> None:
    for what, pattern in _OTHER_SHEETS.items():
        if re.match(pattern, text, re.DOTALL):
            raise ReadError(f"is {what}; {SAVE_AS_XLSX}")
    if extension in WORKBOOK_FORMATS and _HTML_TABLE.match(text):
        raise ReadError(f"is a table saved as HTML; {SAVE_AS_XLSX}")


def _refuse_stand_ins(text: str) -> None:
    if _WEB_PAGE.match(text):
        raise ReadError("is a web page, perhaps an error page; download it again", "html_page")
    if _SERVER_MESSAGE.fullmatch(text):
        first_line = text.strip().splitlines()[0][:60]
        raise ReadError(
            f'is a web server\'s message, "{first_line}", saved in place of the file; download it again', "html_page"
        )


def _is_binary(head: bytes) -> bool:
    sample = head[:_SAMPLE_BYTES].rstrip(b"\0")
    controls = len(sample) - len(sample.translate(None, _CONTROLS))
    too_many = controls > _FREE_CONTROLS + _CONTROL_SHARE * len(sample) or sample.count(0) > _NUL_SHARE * len(sample)
    return too_many and not wide_encoding(head)


def file_format(head: bytes, extension: str) -> str:
    """mdb, dbf, xls, xlsx, ods, xml, csv or txt. Raises ReadError for anything else."""
    if looks_like_jet(head):
        return "mdb"
    if kind := workbook_format(head):
        return kind
    if looks_like_dbf(head):
        return "dbf"
    for magic, problem in _OTHER_FORMATS.items():
        if head.startswith(magic):
            raise ReadError(problem)
    if packed := kind_of(head):
        raise ReadError(f"is packed with {packed}, though its name doesn't say so; unpack it, or add the extension")
    text = head[:_SAMPLE_BYTES].decode(wide_encoding(head) or "utf-8", "ignore").lstrip("\ufeff")
    _refuse_other_sheets(text, extension)
    if (program := statistics_format(extension)) and b"\0" in head:  # on DOS, .dta could be any data
        raise ReadError(f"is {program}, which we don't read; export it as CSV")
    if _is_binary(head):
        raise ReadError("is not dbf, Access, Excel, XML or text, or its first bytes are damaged")
    _refuse_stand_ins(text)
    if read_prolog(head):
        return "xml"
    return "csv" if extension == "csv" else "txt"
