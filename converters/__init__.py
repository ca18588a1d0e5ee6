"""The FCC's spectrum-auction rounds as one Parquet dataset.

>>> import fcc_rounds
>>> summary = fcc_rounds.convert(["pub/Auctions"], "out")
>>> fcc_rounds.connect("out").sql("from winners")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import FccRoundsError
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .audit import check
    from .conversion import convert
    from .exports import export
    from .inspection import inspect_file
    from .query import connect
    from .report.page import write_report
    from .summary import Summary
    from .upload import check_upload

# Each is imported when first used, so that a command loads only the libraries that it needs.
_HOMES = {
    "Summary": "summary",
    "check": "audit",
    "check_upload": "upload",
    "connect": "query",
    "convert": "conversion",
    "export": "exports",
    "inspect_file": "inspection",
    "write_report": "report.page",
}

__all__ = [
    "FccRoundsError",
    "Summary",
    "__version__",
    "check",
    "check_upload",
    "connect",
    "convert",
    "export",
    "inspect_file",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
