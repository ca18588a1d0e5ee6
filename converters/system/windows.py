"""What differs on Windows: files that another program holds open, and paths with the prefix for long ones."""

import ctypes
import re
import sys
import time
from collections.abc import Iterable
from pathlib import Path

IN_USE = "another program has it open; close it there, and try again"
_GENERIC_READ, _OPEN_EXISTING, _SHARING_VIOLATION = 0x80000000, 3, 32
_TRIES, _PAUSE_SECONDS = 8, 0.25  # a virus scanner or an indexer soon lets go


def without_long_prefix(path: str) -> str:
    r"""\\?\C:\data is C:\data, and \\?\UNC\host\share is \\host\share."""
    if sys.platform != "win32":
        return path
    return re.sub(r"^[\\/]{2}\?[\\/](?:(?=[A-Za-z]:)|(UNC)[\\/])", lambda found: "\\\\" * bool(found[1]), path)


def is_held_open(path: Path) -> bool:
    """Whether some program has the file open, so that it can't be replaced. Elsewhere it always can."""
    if sys.platform != "win32":
        return False
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)
    kernel.CreateFileW.restype = ctypes.c_ssize_t
    handle = kernel.CreateFileW(str(path), ctypes.c_uint32(_GENERIC_READ), 0, None, _OPEN_EXISTING, 0, None)  # unshared
    if handle == -1:
        return ctypes.get_last_error() == _SHARING_VIOLATION
    kernel.CloseHandle(ctypes.c_ssize_t(handle))
    return False


def first_held_open(paths: Iterable[Path]) -> Path | None:
    """One of these files that stays open for a few seconds."""
    held = list(filter(is_held_open, paths))
    for _ in range(_TRIES if held else 0):
        time.sleep(_PAUSE_SECONDS)
        if not (held := list(filter(is_held_open, held))):
            break
    return next(iter(held), None)
