"""Each shortcut gives what the general path gives."""

import importlib

import pytest
from fcc_rounds.unify import auction, conflicting_files, workspace
from fcc_rounds.unify.guards import guard_of

from fixtures.archives import write_smr
from tests.helpers import SIMULATED, UNIFIED, convert, put, tables

ALL = (*UNIFIED, "findings")


@pytest.mark.parametrize("is_edited", [False, True])
def test_merging_as_pairs(src, tmp_path, monkeypatch, is_edited):
    write_smr(src, 20, licenses=12, bidders=5, rounds=5, bids_per_round=9, formats=["txt", "mdb"], seed=3)
    if is_edited:
        [file] = src.rglob("20_003H.TXT")
        file.write_bytes(b"".join(file.read_bytes().splitlines(keepends=True)[1:]))
    verdicts, as_pairs = [], auction._merged_as_pairs
    monkeypatch.setattr(auction, "_merged_as_pairs", lambda *given: verdicts.append(as_pairs(*given)) or verdicts[-1])
    convert(src, tmp_path / "short")
    assert set(verdicts) == {True, not is_edited}
    monkeypatch.setattr(auction, "_merged_as_pairs", lambda *given: False)
    convert(src, tmp_path / "general")
    assert tables(tmp_path / "short", ALL) == tables(tmp_path / "general", ALL)


def test_ranking_identical_lists_without_comparing_them(src, tmp_path, monkeypatch):
    [original] = SIMULATED.rglob("*_pwb.txt")
    for name in ("a copy.txt", original.name):
        put(src / name, original.read_bytes())
    verdicts, identical = [], conflicting_files._are_identical
    monkeypatch.setattr(conflicting_files, "_are_identical", lambda *given: verdicts.append(identical(*given)) or True)
    convert(src, tmp_path / "short")
    monkeypatch.setattr(conflicting_files, "_are_identical", lambda *given: False)
    convert(src, tmp_path / "general")
    assert (verdicts, tables(tmp_path / "short", ALL)) == ([True], tables(tmp_path / "general", ALL))


def test_skipping_steps_holding_a_small_auction_in_tables_and_the_commands_settings(dataset, out, monkeypatch):
    """The command made `dataset`, without pandas and with rare garbage collection."""
    importlib.import_module("pandas")
    monkeypatch.setattr(workspace, "guard_of", lambda sql: guard_of(sql)._replace(skip_unless=frozenset()))
    monkeypatch.setattr(workspace, "_FEW_ROWS", 0)
    convert(SIMULATED, out)
    assert tables(out, ALL) == tables(dataset, ALL)
