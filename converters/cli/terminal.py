"""Print users' text as plain text: never as markup, and never with control characters."""

import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TextIO

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")
_COLOURS = {"error": 31, "failed": 31, "warning": 33, "note": 36, "passed": 32}


def plain(text: object) -> str:
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), str(text))


def say(text: str = "", stream: TextIO | None = None) -> None:
    """One line, to stderr by default. On a terminal, a first word like "error" is coloured."""
    stream = stream or sys.stderr
    line = plain(text)
    word = line.partition(" ")[0]
    if word in _COLOURS and stream.isatty() and not os.environ.get("NO_COLOR"):
        line = f"\x1b[1;{_COLOURS[word]}m{word}\x1b[0m{line[len(word) :]}"
    print(line, file=stream)


def show(text: str = "") -> None:
    say(text, sys.stdout)


def show_json(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, default=str))


def abandon_stdout() -> None:
    """After a broken pipe, as under `| head`: the reader has all that it wants, so the rest goes nowhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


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


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    if not sys.stderr.isatty():
        yield lambda stage, done, total: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Looking for files", total=None)
        yield lambda stage, done, total: bar.update(task, description=stage, completed=done, total=total)
