"""Numbers, places and tables as a person reads them. Users' text never keeps its control characters."""

import re
from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import chain, count
from typing import Any, SupportsFloat

VERDICTS = ("dollars agree", "counts agree", "differs", "not compared")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def plain(text: object) -> str:
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def dollars(amount: SupportsFloat) -> str:
    return f"${amount:,.2f}".removesuffix(".00")


def runs(numbers: Sequence[int]) -> str:
    """Sorted numbers as "1-50, 52"."""
    present = set(numbers)
    firsts = [n for n in numbers if n - 1 not in present]
    lasts = [n for n in numbers if n + 1 not in present]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))


def unused(name: str, taken: Container[str], form: str = "{}_{}", first: int = 2) -> str:
    """The name, with a number if it is taken."""
    numbered = (form.format(name, number) for number in count(first))
    return next(choice for choice in chain([name], numbered) if choice not in taken)


def first_few(items: Sequence[str], most: int) -> str:
    more = len(items) - most
    return ", ".join(items[:most]) + f" and {more:,} more" * (more > 0)


def where(row: Mapping[str, Any]) -> str:
    return f"{row['source_file']}" + (f" row {row['source_row']}" if row["source_row"] else "")


def verdict_tally(verdicts: Iterable[str]) -> str:
    counts = Counter(verdicts)
    return "Against the announced outcomes: " + ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS) + "."


def table_lines(names: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[bool] = ()) -> list[str]:
    """Aligned columns. Nothing is cut or wrapped, since half a number is a wrong number."""
    from rich.cells import cell_len

    grid = [[plain(cell) for cell in row] for row in (names, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*grid, strict=True)]
    grid.insert(1, ["-" * min(width, 60) for width in widths])

    def padded(cell: str, width: int, to_right: bool) -> str:
        padding = " " * (width - cell_len(cell))
        return padding + cell if to_right else cell + padding

    return ["  ".join(map(padded, row, widths, right or [False] * len(widths))).rstrip() for row in grid]
