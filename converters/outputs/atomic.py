"""Write a user's output file whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..dataset import datapackage
from ..model.errors import FccRoundsError
from ..system.windows import IN_USE, is_held_open


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A path to write to, which takes the target's place if all goes well."""
    real = Path(os.path.realpath(target))
    for root in real.parents[:3]:
        inside = real.relative_to(root).as_posix()
        if datapackage.is_own_file(inside) and (root / datapackage.NAME).exists():
            raise FccRoundsError(f"{target} belongs to a dataset; choose another name")
    try:
        real.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".fcc-rounds-", dir=real.parent) as folder:
            yield Path(folder, f"new{target.suffix}")
            Path(folder, f"new{target.suffix}").replace(real)
    except OSError as error:
        cause = IN_USE if is_held_open(real) else error.strerror or error
        raise FccRoundsError(f"Cannot write {target}: {cause}") from error
