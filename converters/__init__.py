"""The FCC's spectrum-auction rounds as one Parquet dataset.

>>> import fcc_rounds
>>> summary = fcc_rounds.convert(["pub/Auctions"], "out")
>>> fcc_rounds.connect("out").sql("from winners")
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .model.errors import FccRoundsError
from .version import VERSION as __version__

if TYPE_CHECKING:
    from .api.conversion import convert
    from .api.drafting import draft
    from .api.exporting import export
    from .api.inspection import FileInspection, Inspection, TableInspection, inspect_file
    from .api.summary import AuctionSummary, FindingGroup, Summary
    from .checks.audit import check
    from .checks.comparison import diff
    from .checks.difference import Diff, TableDiff
    from .checks.outcome import Audit, CheckResult
    from .checks.upload import Unjudged, Verdict, Violation, check_upload
    from .dataset.connection import connect
    from .outputs.report.page import write_report

# Each is imported when first used, so that a command loads only the libraries that it needs.
_MODULES = {
    "api.conversion": ("convert",),
    "api.drafting": ("draft",),
    "api.exporting": ("export",),
    "api.inspection": ("FileInspection", "Inspection", "TableInspection", "inspect_file"),
    "api.summary": ("AuctionSummary", "FindingGroup", "Summary"),
    "checks.audit": ("check",),
    "checks.comparison": ("diff",),
    "checks.difference": ("Diff", "TableDiff"),
    "checks.outcome": ("Audit", "CheckResult"),
    "checks.upload": ("Unjudged", "Verdict", "Violation", "check_upload"),
    "dataset.connection": ("connect",),
    "outputs.report.page": ("write_report",),
}

__all__ = [
    "AuctionSummary",
    "Audit",
    "CheckResult",
    "Diff",
    "FccRoundsError",
    "FileInspection",
    "FindingGroup",
    "Inspection",
    "Summary",
    "TableDiff",
    "TableInspection",
    "Unjudged",
    "Verdict",
    "Violation",
    "__version__",
    "check",
    "check_upload",
    "connect",
    "convert",
    "diff",
    "draft",
    "export",
    "inspect_file",
    "write_report",
]


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
