"""Paths as users give them."""

import os
import re
from pathlib import Path

from ..model.errors import FccRoundsError

AnyPath = str | os.PathLike[str]

# One letter is a Windows drive. A Path has already made one slash of the two.
_URL = re.compile(r"([A-Za-z][A-Za-z0-9+.-]+):[/\\]+(.*)", re.DOTALL)


def user_path(path: AnyPath) -> Path:
    """A leading ~ is the home folder, as in a shell, unless something really has that name."""
    if url := _URL.fullmatch(os.fspath(path)):
        address = url[2].replace("\\", "/")
        raise FccRoundsError(
            f"{url[1]}://{address} is a URL, and only local files can be read or written. "
            "Convert locally, and copy the files from or to there."
        )
    return Path(path if os.path.lexists(path) else os.path.expanduser(path))  # noqa: PTH111 - never raises
