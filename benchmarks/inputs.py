"""The simulated inputs of the benchmarks."""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from fixtures.archives import write_public_bids, write_smr

_auction_40 = partial(write_smr, edition=40, licenses=15_514, bidders=193, bids_per_round=800)

INPUTS: dict[str, Callable[[Path], object]] = {
    "dbf": partial(_auction_40, rounds=140, formats=["dbf"]),
    "dbf-x10": partial(_auction_40, rounds=1400, formats=["dbf"]),
    "small": partial(write_smr, edition=20, licenses=80, bidders=70, rounds=1000, bids_per_round=40, formats=["dbf"]),
    "txt": partial(_auction_40, rounds=140, formats=["txt"]),
    "csv": lambda root: write_public_bids(root / "bids.csv", rows=2_000_000, markets=416, bidders=40, drop_rate=0.02),
    "mdb": partial(write_smr, edition=20, licenses=1500, bidders=100, rounds=50, bids_per_round=300, formats=["mdb"]),
    "twins": partial(_auction_40, rounds=140, formats=["dbf", "txt"]),
}

if __name__ == "__main__":
    INPUTS[sys.argv[1]](Path(sys.argv[2]))
