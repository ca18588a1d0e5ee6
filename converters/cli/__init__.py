"""The command line: a thin layer over the Python API. Data goes to stdout, and all else to stderr."""

import gc
import io
import os
import sys

from ..model.errors import FccRoundsError
from ..model.wording import plain
from ..system import own_process


def main() -> None:
    own_process.prepare()
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # data in a pipe is UTF-8, whatever the locale
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(newline="\n")  # Windows would make a line break inside a cell into CR LF

    from .commands import app
    from .terminal import abandon_stdout, is_a_closed_pipe

    try:
        try:
            app(prog_name="fcc-rounds", windows_expand_args=False)  # that would turn $$ in SQL into $
        finally:
            gc.freeze()  # no need to look for garbage on the way out
            sys.stdout.flush()
    except Exception as error:
        if is_a_closed_pipe(error):
            abandon_stdout()
            return
        if os.environ.get("FCC_ROUNDS_TRACEBACK"):
            raise
        message = str(error)
        if not isinstance(error, FccRoundsError | OSError):
            message = f"unexpected {type(error).__name__}: {error}. This is a bug; FCC_ROUNDS_TRACEBACK=1 shows where."
        print("fcc-rounds: " + "\n".join(map(plain, message.split("\n"))), file=sys.stderr)
        sys.exit(2)
