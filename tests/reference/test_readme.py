"""The figures of the README and the tutorial, from the real folder that they name: make figures ROUND_DIR=..."""

import os
import re
from collections import Counter

import fcc_rounds
import pytest

from tests.helpers import ROOT, cli, put

REAL_DIR = os.environ.get("FCC_ROUNDS_REAL_DIR")


@pytest.mark.skipif(not REAL_DIR, reason="`make figures ROUND_DIR=...` gives it the real folder")
def test_the_manuals_figures_are_those_of_the_real_folder(out, tmp_path):
    left_out = put(tmp_path / "left_out.toml", '[[layout]]\nfiles = "40market.xls"\nskip = true\n')
    summary = fcc_rounds.convert(REAL_DIR, out, layouts=left_out)
    verdicts = Counter(auction.verdict for auction in summary.auctions)
    warnings = {group.code: group.count for group in summary.findings if group.severity == "warning"}
    warnings.pop("unused_layout", None)  # where the clone lacks that file
    found = [
        len(summary.auctions),
        *(verdicts[name] for name in ("dollars agree", "counts agree", "differs", "not compared")),
        sum(warnings.values()),
        warnings["error_cell"],
    ]
    readme, tutorial = ((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/tutorial.md"))
    [claims] = re.findall(r"That gives .*? are cells", readme, re.DOTALL)
    assert (found, summary.errors) == (list(map(int, re.findall(r"\d+", claims))), 0)

    sessions = re.findall(r'```shell-session\n\$ fcc-rounds sql "(.*)"\n((?s:.*?))```', readme + tutorial)
    assert len(sessions) == 4
    for query, shown in sessions:
        assert cli("sql", "-d", out, query).stdout == shown
