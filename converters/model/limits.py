"""Limits on input, all far above real use."""

MAX_FILE_BYTES = 2 * 1024**3  # of a file that is held in memory whole, and of all that a workbook unpacks to
MAX_STREAMED_BYTES = 16 * 1024**3  # of an XML file; the largest known has 1.1 GB
MAX_ARCHIVE_BYTES = 64 * 1024**3  # of a compressed tar, which is unpacked into the temporary folder
MAX_LINE_BYTES = 1024**2  # also of a cell in XML
MAX_COLUMNS = 1000
MAX_SHEET_ROWS = 1_048_576
MAX_SHEET_CELLS = 50_000_000
MAX_REPEATED_BYTES = 32 * 1024**2  # that an ods file's repeated spaces, cells and rows may add to it
MAX_ROUND = 9999
MAX_ARCHIVE_DEPTH = 3
MAX_XML_TABLES = 1000


def in_gib(limit: int) -> str:
    return f"{limit // 1024**3} GiB"
