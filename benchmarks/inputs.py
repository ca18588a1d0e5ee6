"""The simulated inputs of the benchmarks."""

import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from fixtures.archives import played, write_public_bids, write_smr, write_zipped_xml
from fixtures.snapshot_files import export
from fixtures.workbook_writers import biff4_file, xlsx_file

_auction_40 = partial(write_smr, edition=40, licenses=15_514, bidders=193, bids_per_round=800)
_auction_97 = partial(write_zipped_xml, licenses=1614, bidders=70, bids_per_round=150)


def _packed(root: Path) -> None:
    _auction_40(root, rounds=140, formats=["txt"], packed=True)
    next(root.rglob("40_market.txt")).unlink()  # its widths are unknown, so it needs an override


def _workbook(root: Path) -> None:
    root.mkdir(parents=True)
    rows = export(played(9003, licenses=50_000, bidders=190, rounds=3), 3)
    (root / "9003market.xlsx").write_bytes(xlsx_file({"Markets": rows}))


def _auctions(root: Path) -> None:
    """Sized like the real final results: most have a few hundred licenses, and a few have thousands."""
    root.mkdir(parents=True)
    for number, licenses in enumerate([20, 100, 250, 500, 1000, 5000] * 6, 9101):
        rows = export(played(number, licenses=licenses, bidders=10 + licenses // 50, rounds=3), 3)
        (root / f"{number}market.xls").write_bytes(biff4_file(rows))


def _loose_xml(root: Path, stated: bool = False) -> None:
    _auction_97(root, rounds=285, stated=stated)
    [archive] = root.iterdir()
    shutil.unpack_archive(archive, root)
    archive.unlink()


INPUTS: dict[str, Callable[[Path], object]] = {
    "dbf": partial(_auction_40, rounds=140, formats=["dbf"]),
    "dbf-x10": partial(_auction_40, rounds=1400, formats=["dbf"]),
    "small": partial(write_smr, edition=20, licenses=80, bidders=70, rounds=1000, bids_per_round=40, formats=["dbf"]),
    "txt": partial(_auction_40, rounds=140, formats=["txt"]),
    "packed": _packed,
    "csv": lambda root: write_public_bids(root / "bids.csv", rows=2_000_000, markets=416, bidders=40, drop_rate=0.02),
    "mdb": partial(write_smr, edition=20, licenses=1500, bidders=100, rounds=50, bids_per_round=300, formats=["mdb"]),
    "twins": partial(_auction_40, rounds=140, formats=["dbf", "txt"]),
    "notices": partial(
        write_smr, edition=20, licenses=1479, bidders=153, rounds=100, bids_per_round=300, formats=["dbf", "txt", "mdb"]
    ),
    "workbook": _workbook,
    "auctions": _auctions,
    "xml": _loose_xml,
    "xml-holders": partial(_loose_xml, stated=True),
    "xml-zip": partial(_auction_97, rounds=1000, stated=True),
    "xml-zip-x2": partial(_auction_97, rounds=2000, stated=True),
}

if __name__ == "__main__":
    INPUTS[sys.argv[1]](Path(sys.argv[2]))
