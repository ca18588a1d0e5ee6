"""Print users' text as plain text: never as markup, and never with control characters."""

import errno
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TextIO

from ..model.wording import plain

_COLOURS = {"error": 31, "failed": 31, "warning": 33, "note": 36, "passed": 32}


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


def is_a_closed_pipe(error: BaseException) -> bool:
    """Windows reports one as an invalid argument."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (is_invalid and os.name == "nt")


def abandon_stdout() -> None:
    """After a broken pipe, as under `| head`: the reader has all that it wants, so the rest goes nowhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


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
