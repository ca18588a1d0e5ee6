"""Ways to write a table as text."""

from .helpers import BIDS, NAMES, text

TABLE = [NAMES, *BIDS]
XREF = ["bidder_num", "fcc_acct", "co_name", "bidding_credit_pctg"]


def aligned(rows, gap=2, right=()):
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    padded = (
        [c.rjust(w) if i in right else c.ljust(w) for i, (c, w) in enumerate(zip(r, widths, strict=True))] for r in rows
    )
    return "".join((" " * gap).join(row).rstrip() + "\n" for row in padded)


def quoted(rows, quote='"', delimiter=","):
    return "".join(delimiter.join(quote + c.replace(quote, quote * 2) + quote for c in row) + "\n" for row in rows)


DIALECTS = {
    "CRLF": text,
    "LF": lambda rows: text(rows, end="\n"),
    "CR": lambda rows: text(rows, end="\r"),
    "doubled CR": lambda rows: text(rows, end="\r\r\n"),
    "no last line end": lambda rows: text(rows).rstrip(),
    "closing 0x1A": lambda rows: text(rows) + "\x1a",
    "closing 0x1A, saved by a spreadsheet": lambda rows: text(rows) + '"\x1a",,,,,,,,,,\r\n,,\r\n',
    "export details": lambda rows: "Exported by,me,\nSource,FCC,\nRows,3,\nKind,bids,\n" + text(rows),
    "tab": lambda rows: text(rows, "\t"),
    "pipe": lambda rows: text(rows, "|"),
    "semicolon": lambda rows: text(rows, ";"),
    "aligned": aligned,
    "aligned right, one space": lambda rows: aligned(rows, 1, right=(2, 3, 4, 8, 9, 10)),
    "aligned under a title": lambda rows: "FCC Auction 20 round results\n\n" + aligned(rows),
    "spaces and quotes": lambda rows: quoted(rows, delimiter=" "),
    "all quoted": quoted,
    "single quotes": lambda rows: quoted(rows, "'"),
    "spaces around quotes": lambda rows: quoted(rows, delimiter=" , "),
    "padded": lambda rows: text([[f" {cell}  " for cell in row] for row in rows]),
    "blank lines": lambda rows: "\n" + text(rows, end="\n  \n\n") + ",,,,,,,,,,\n",
    "title": lambda rows: "Auction 20, round 3\n\n" + text(rows),
    "title with numbers": lambda rows: "220 MHz Auction, Round 3 of 12/03/1998\n" + text(rows),
    "joined files": lambda rows: "ï»¿" + text(rows[:-1]) + "\ufeff" + text(rows[-1:]),
    "sep line": lambda rows: "sep=;\n" + text(rows, ";"),
    "trailing delimiters": lambda rows: text(rows, end=",,\n"),
    "trailing tab": lambda rows: text(rows, "\t", end="\t\n"),
}
