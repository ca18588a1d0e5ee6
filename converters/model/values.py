"""Read one cell's text as a value, in any of the ways that people and programs spell it."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from .catalog import Field
from .limits import MAX_ROUND


class Style(NamedTuple):
    """What a file shows about spellings that could be read in two ways."""

    day_first: bool = False
    decimal: str = ""  # "." or ","; empty if the file doesn't show


class Reading(NamedTuple):
    value: object = None
    fault: str = ""  # finishes a sentence that starts with the cell
    kept: bool = False  # despite the fault


class _Unreadable(ValueError):
    pass


_LONGEST_VALUE = 100  # characters of a number or a date
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ufffd]")
# What other encodings look like when read as cp1252: a run of its upper half, a symbol inside a word, or UTF-8.
_UPPER_HALF = bytes(range(0x80, 0x100)).decode("cp1252", "ignore")
_AS_CP1252 = rf"[{_UPPER_HALF}]{{4}}|[A-Za-z][¡¢£¤¥¨‚ƒ„†‡ˆ‰‹][^\W\d]|Ã[\xa1-\xbf]|â€"
# What cp1252 looks like under a DOS code page: box parts, signs, Greek or Cyrillic in a word, or a stray capital.
_DOS_SIGNS = "\u0391-\u04ff\u2200-\u25ff±÷¾³¶§·¸"
_AS_DOS = rf"[A-Za-z][{_DOS_SIGNS}]|[{_DOS_SIGNS}][a-z]|[a-z][À-ÖØ-Þ]|\b[A-Z]ß|[A-Z][À-ÖØ-Þ][a-z]{{2}}"
_GARBLED = re.compile(f"{_AS_CP1252}|{_AS_DOS}")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|GETTING_DATA)")
IS_AN_ERROR = "is a spreadsheet's error"
_TOO_NARROW = "stands for a value in a column that was too narrow; widen the column and save the file again"
WAS_ROUNDED = "has a long tail of digits, and was rounded to the cent"
_ESCAPE = re.compile(r"_x00(0[9AD])_")  # how xlsx stores a tab or a line end; some programs leave it so
R_BLANK = "NA"
NULL_WORDS = ("NULL", "null", "(null)", ".NULL.", "\\N")  # as databases write a blank
BLANK_WORDS = (R_BLANK, "NaN", "nan", ".", *NULL_WORDS)  # the point is SAS's and Stata's
HAS_A_TIME = "has a time of day, which a date does not keep"
# R writes an exponent in lower case, and only where that is shorter and loses no digit.
_R_EXPONENT = re.compile(r"-?[1-9](\.\d*[1-9])?e\+\d\d")
_NOT_A_CODE = re.compile(r'\*+|#.*|.*["\n].*|(grand |sub)?totals?:?|sum', re.IGNORECASE)  # a spreadsheet's leavings
_WORD = re.compile(r"[A-Za-z][A-Za-z ./-]{0,9}")
_GROUPS = {".": r"[,' ]", ",": r"[.' ]"}
_EXPONENT = re.compile(r"\d+(?:\.(\d+))?e([+-]?\d{1,3})")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
# Sybase and PowerBuilder put a colon before the parts of a second.
_CLOCK = r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,:](\d{1,6})0*)?)? *(?:([ap])\.?m\.?)?(?: e[sd]?t)?"
_WITH_TIME = re.compile(rf"(.*?\d(?=[, t])|\d\d?[a-z]{{3}}\d+(?=:)),?(?: +|[t:]){_CLOCK}")  # SAS has 14mar19:14:49:05
_DATE_LITERAL = re.compile(r"\{\^?(.*)\}|#(.*)#")  # of FoxPro, and of Access
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? +")
_LATE_YEAR = r"[7-9]\d"  # two digits that can be no day or month
_YEAR_FIRST = (
    rf"(\d{{4}}|{_LATE_YEAR})[-/.](\d\d?)[-/.](\d\d?)",
    rf"(\d{{4}}|{_LATE_YEAR})(0\d|1[0-2])(\d\d)",
)
_YEAR_LAST = (r"(\d\d?)[-/.] ?(\d\d?)[-/.](\d\d|\d{4})", r"(\d\d)(\d\d)(19\d\d|20\d\d)")
_ZERO_DATE = re.compile(r"[0/.\- ]*(?: 0?0:00(?::00(?:[.:]0+)?)?| : +:(?: +[ap]m)?)?")
_FLAGS = dict.fromkeys(("y", "yes", "t", "true", "1"), True) | dict.fromkeys(("n", "no", "f", "false", "0"), False)


def _decimal(text: str, style: Style, exact: bool = True) -> Decimal:
    match = re.fullmatch(r"(\()?([+\-−])? *\$? *(-)?(.*?) *(?:\$|usd)? *(?(1)\))", text)
    digits = match[4] if match else ""
    point = style.decimal or "."
    if not style.decimal and exact and _EITHER_WAY.fullmatch(digits):
        raise _Unreadable('could have a decimal or a thousands point; say decimal = "." or "," in fcc-rounds.toml')
    if grouped := re.fullmatch(rf"[1-9]\d{{0,2}}({_GROUPS[point]})\d{{3}}(?:\1\d{{3}})*(?:[{point}]\d*)?", digits):
        digits = digits.replace(grouped[1], "")
    digits = digits.replace(point, ".")
    if power := _EXPONENT.fullmatch(digits):
        if exact and int(power[2]) > len(power[1] or ""):
            raise _Unreadable("has lost digits to a spreadsheet's scientific notation")
    elif not re.fullmatch(r"[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40}", digits):
        raise _Unreadable("is not a number")
    signs = [sign for sign in match.groups()[:3] if sign] if match else []
    if len(signs) > 1:
        raise _Unreadable("is not a number")
    return Decimal(f"-{digits}" if signs and signs[0] != "+" else digits)


def _fixed(number: Decimal, places: int) -> Decimal:
    if abs(number) >= 10 ** (18 - places):
        raise _Unreadable("is too large")
    rounded = round(number, places)
    # 5812.299999999999 is how a double spells 5812.3.
    noise = len(number.as_tuple().digits) >= 15 and abs(number - rounded) <= abs(number) * Decimal("1e-14")
    if abs(rounded) >= 10 ** (18 - places) or (rounded != number and not noise):
        raise _Unreadable(f"has more than {places} decimal places")
    return rounded


def _computed_money(text: str, style: Style) -> Decimal | Reading:
    number = _decimal(text, style)
    try:
        return _fixed(number, 4)
    except _Unreadable:
        if abs(number) >= 10**14:
            raise
        return Reading(_fixed(round(number, 2), 4), WAS_ROUNDED, True)


def _whole(text: str, style: Style, low: int, high: int) -> int:
    number = _decimal(text, style)
    if number != int(number):
        raise _Unreadable("is not a whole number")
    if not low <= number < high:
        raise _Unreadable("is out of range")
    return int(number)


def _percent(text: str, style: Style) -> Decimal:
    number = _decimal(text.removesuffix("%").rstrip(), style, exact=False)
    if 0 < number < 1 and not text.endswith("%"):
        number *= 100
    if not 0 <= number <= 100:
        raise _Unreadable("is not a percentage")
    return round(number, 4)  # a Single widened to a double spells 35% as 34.9999994


def _fraction(text: str, style: Style) -> Decimal:
    number = _decimal(text.removesuffix("%").rstrip(), style, exact=False)
    if abs(number) >= 10**7:
        raise _Unreadable("is too large")
    return round(number / 100 if text.endswith("%") else number, 10)


def _real(text: str, style: Style) -> float:
    value = float(_decimal(text, style, exact=False))
    if not math.isfinite(value):
        raise _Unreadable("is too large")
    return value


def _account(text: str, style: Style) -> str:
    text = re.sub(r"""^(?:="(.*)"|'(.*))$""", r"\1\2", text)  # how spreadsheets protect zeros
    if re.fullmatch(r"(?=.*\d)[0-9a-z]{10}", text) and not _EXPONENT.fullmatch(text):
        return text.upper()
    if re.fullmatch(r"\d{4}-\d{4}-\d\d", text):
        return text.replace("-", "")
    return f"{_whole(text, style, 0, 10**10):010d}"


def _flag(text: str, style: Style) -> bool | None:
    if text not in _FLAGS and text != "?":  # dBase writes ? for a flag never set
        raise _Unreadable("is neither Y nor N")
    return _FLAGS.get(text)


def _clock(hour: str, minute: str, second: str | None, fraction: str | None, half: str | None) -> dt.time:
    try:
        if half and int(hour) > 12:
            raise ValueError
        hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
        return dt.time(hours, int(minute), int(second or 0), int((fraction or "").ljust(6, "0")))
    except ValueError:
        raise _Unreadable("is not a time of day") from None


def _month(name: str) -> int:
    return next((number for number, month in enumerate(_MONTHS, 1) if month.startswith(name)), 0)


def _first_match(patterns: Iterable[str], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(pattern, text) for pattern in patterns)), None)


def _calendar(text: str, style: Style) -> dt.date:
    if m := _first_match(_YEAR_FIRST, text):
        year, month, day = m[1], int(m[2]), m[3]
    elif m := _first_match(_YEAR_LAST, text):
        year, month, day = (m[3], int(m[2]), m[1]) if style.day_first else (m[3], int(m[1]), m[2])
    elif m := re.fullmatch(r"(\d\d?)[-/ ]?([a-z]{3,9})\.?,?[-/ ]?(\d\d|\d{4})", text):
        year, month, day = m[3], _month(m[2]), m[1]
    elif m := re.fullmatch(r"([a-z]{3,9})\.?[-/ ] ?(\d\d?),?[-/ ](\d\d|\d{4})", text):
        year, month, day = m[3], _month(m[1]), m[2]
    else:
        raise _Unreadable("is not a date")
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    try:
        if century + int(year) < 1899:
            raise ValueError
        return dt.date(century + int(year), month, int(day))
    except ValueError:
        raise _Unreadable("is not a possible date") from None


def _moment(text: str, style: Style) -> tuple[dt.date | None, dt.time | None]:
    if literal := _DATE_LITERAL.fullmatch(text):
        text = literal[1] or literal[2] or ""
    text = _WEEKDAY.sub("", text)
    if _ZERO_DATE.fullmatch(text):
        return None, None
    if match := _WITH_TIME.fullmatch(text):
        return _calendar(match[1], style), _clock(*match.groups()[1:])
    return _calendar(text, style), None


def _date(text: str, style: Style) -> dt.date | Reading | None:
    day, time = _moment(text, style)
    return Reading(day, HAS_A_TIME, True) if time not in (None, dt.time()) else day


def _timestamp(text: str, style: Style) -> dt.datetime | None:
    day, time = _moment(text, style)
    return dt.datetime.combine(day, time) if day and time is not None else None


def _time(text: str, style: Style) -> dt.time | None:
    if match := re.fullmatch(_CLOCK, text) or re.fullmatch(r"(\d\d)\.?(\d\d)\.?(\d\d)()()", text):
        return _clock(*match.groups())
    if match := _WITH_TIME.fullmatch(text):  # Access exports a time with the date 12/30/1899
        return _clock(*match.groups()[1:])
    if text.strip(": "):
        raise _Unreadable("is not a time of day")
    return None


_PARSERS: dict[str, Callable[[str, Style], object]] = {
    "account": _account,
    "integer": lambda text, style: _whole(text, style, 0, 2**31),
    "count": lambda text, style: _whole(text, style, -(2**63), 2**63),
    "money": lambda text, style: _fixed(_decimal(text, style), 4),
    "percent": _percent,
    "fraction": _fraction,
    "real": _real,
    "date": _date,
    "time": _time,
    "timestamp": _timestamp,
    "flag": _flag,
}


def _text(field: Field, text: str) -> Reading:
    text = unicodedata.normalize("NFC", text).replace("\xa0", " ")
    if field.type == "code" and (_CONTROL.search(text) or _NOT_A_CODE.fullmatch(text)):
        return Reading(fault="is not a code")
    if _CONTROL.search(text):
        return Reading(text, "has a control character or a byte that its encoding lacks (see --encoding)", True)
    if _GARBLED.search(text):
        return Reading(text, "looks like text in another encoding (see --encoding)", True)
    if field.choices and text.lower() not in (choice.lower() for choice in field.choices):
        return Reading(text, f"is none of {', '.join(field.choices)}", True)
    return Reading(text)


@lru_cache(maxsize=1 << 16)
def read_cell(field: Field, text: str, style: Style = Style()) -> Reading:  # noqa: B008
    text = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text).strip().strip("\0\ufeff").strip()
    if not text:
        return Reading()
    if _SPREADSHEET_ERROR.fullmatch(text):
        return Reading(fault=IS_AN_ERROR)
    if re.fullmatch("#{3,}", text):
        return Reading(fault=_TOO_NARROW)
    if field.type not in _PARSERS:
        return _text(field, text)
    if _R_EXPONENT.fullmatch(text) and len(text) < len(in_full := format(Decimal(text), "f")) and "." not in in_full:
        text = in_full
    if field.may_be_word and _WORD.fullmatch(text):
        return Reading(text)
    text = text.removeprefix(field.prefix)
    if len(text) > _LONGEST_VALUE:
        return Reading(fault="is far too long")
    try:
        parse = _computed_money if field.may_be_computed else _PARSERS[field.type]
        value = parse(unicodedata.normalize("NFKC", text).lower(), style)
    except _Unreadable as error:
        return Reading(fault=str(error))
    if field.is_round and isinstance(value, int) and value > MAX_ROUND:
        return Reading(fault="is too large for a round")
    return value if isinstance(value, Reading) else Reading(value)


def loose_number(text: str, style: Style, is_percent: bool = False) -> float | None:
    """For judging a column, not for storing: nothing is rounded, and what is no number is None."""
    if text.isascii() and text.isdigit() and not is_percent:
        return float(text)
    try:
        text = text.strip().lower()[:_LONGEST_VALUE]
        return float(_percent(text, style) if is_percent else _decimal(text, style, exact=False))
    except _Unreadable:
        return None


def date_order(text: str) -> str:
    """What a date shows: "day" or "month" first, "assumed" where both would do and differ, or nothing."""
    readings = []
    for day_first in (False, True):
        try:
            readings.append(_moment(text.strip(" \0").lower(), Style(day_first))[0])
        except _Unreadable:
            readings.append(None)
    month, day = readings
    return "" if month == day else "assumed" if month and day else "day" if day else "month"
