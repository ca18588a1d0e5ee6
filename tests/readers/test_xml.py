"""The XML reader, and the auctions of 2008 to 2015."""

import zipfile

import fcc_rounds
import pytest
from fcc_rounds.model.errors import ReadError
from fcc_rounds.readers.xml import stream
from fcc_rounds.readers.xml.parser import Parser
from fcc_rounds.readers.xml.plain_rows import plain_rows
from hypothesis import given, settings
from hypothesis import strategies as st

from fixtures import smr
from tests.helpers import SIMULATED, Read, converted, put, query, tables, tables_of

FOLDER = SIMULATED / "Auction_9006"
PLAIN = "<dataroot><T><a>1</a><b>Señal &amp; Co</b></T><U><c>x</c></U><T><b>2</b></T></dataroot>"
ROWS = {"T": [("1", "Señal & Co"), (None, "2")], "U": [("x",)]}
FACTS = ("bids", "results", "product_status", "products", "bidders")


def rows_of(data, block=1 << 20):
    found = {}
    for name, grid in stream.read_xml(data[at : at + block] for at in range(0, len(data), block)):
        found.setdefault(name, []).extend(zip(*(column.to_pylist() for column in grid.columns), strict=True))
    return found


@pytest.mark.parametrize("block", [7, 1 << 20])
@pytest.mark.parametrize(
    "data",
    [
        PLAIN.encode(),
        PLAIN.replace("><", ">\r\n  <").encode("utf-8-sig"),
        PLAIN.replace("<U>", "<!-- </a></T><T><a>9</a></T> --><?pi?><U >").encode(),
        PLAIN.replace("Señal &amp; Co", "<![CDATA[Señal & ]]>C&#x6F;").encode(),
        ('<?xml version="1.0" encoding="UTF-16"?>' + PLAIN).encode("utf-16"),
        ('<?xml version="1.0" encoding="windows-1252"?>' + PLAIN).encode("cp1252"),
    ],
    ids=["plain", "indented", "comments", "CDATA", "UTF-16", "cp1252"],
)
def test_any_spelling_gives_the_same_rows(data, block, monkeypatch):
    monkeypatch.setattr(stream, "PIECE_BYTES", 20)
    assert rows_of(data, block) == ROWS


TEXTS = st.lists(
    st.sampled_from(["a", " ", "\n", "\r", "é", "&amp;", "&#65;", "&x;", ">", "]]>", "\x01", "<", "<!--c-->"]),
    max_size=2,
)
CELLS = st.builds(
    lambda name, parts: f"<{name}>{''.join(parts)}</{name}>", st.sampled_from("abcd"), TEXTS | st.just(["1"])
)
ODD = st.sampled_from(["<a/>", "<a k='v'>1</a>", "<a><b>1</b></a>", "text", "</a>", "<a>1</b>", "\n"])
PIECES = st.lists(
    st.builds(
        lambda name, cells: f"<{name}>{''.join(cells)}</{name}>",
        st.sampled_from("TU"),
        st.lists(CELLS | CELLS | ODD, max_size=3),
    ),
    min_size=1,
    max_size=2,
).map("".join)


def test_the_fast_path_gives_what_the_parser_gives_or_nothing():
    taken = []

    def plain(found):
        return [(rows.table, rows.length, {n: c.to_pylist() for n, c in rows.columns.items()}) for rows in found]

    @settings(max_examples=700)
    @given(PIECES)
    def compare(piece):
        if (fast := plain_rows(piece.encode())) is not None:
            taken.append(piece)
            parser = Parser()
            parser.feed(f"<dataroot>{piece}</dataroot>".encode(), last=True)
            assert plain(fast) == plain(parser.take())

    compare()
    assert len(taken) > 10


def test_a_file_cut_anywhere_is_an_error_that_gives_the_place(monkeypatch):
    monkeypatch.setattr(stream, "PIECE_BYTES", 20)
    data = PLAIN.encode()
    for size in range(1, len(data)):
        with pytest.raises(ReadError, match=r"line 1 \(byte"):
            rows_of(data[:size], 16)


def test_the_place_of_a_fault_counts_the_lines_that_the_fast_path_read(monkeypatch):
    monkeypatch.setattr(stream, "PIECE_BYTES", 200)
    with pytest.raises(ReadError, match="ill-formed at line 101 "):
        rows_of(("<r>" + "<T><a>1</a></T>\n" * 100 + "<T><a>1</b></T></r>").encode(), 100)


def test_a_doctype_is_refused_by_name(tmp_path):
    other = put(tmp_path / "other.txt", "private")
    content = f'<!DOCTYPE dataroot [<!ENTITY x SYSTEM "{other.as_uri()}">]><dataroot><T><a>&x;</a></T></dataroot>'
    read = Read(tmp_path / "73_001_database_round.xml", content)
    assert (read.record.status, read.unmapped) == ("failed", [])
    assert "DOCTYPE" in read.record.findings[0].message


def test_the_files_give_the_simulated_bids_and_holders(dataset):
    auction, bids, held = smr.new_auction(9006, "CMA", ["A", "B"], 4, 4, seed=1), [], []
    for now in auction.rounds(4, 4):
        bids += [(now.number, bid.bidder.account, bid.amount) for bid in now.bids]
        held += [(now.number, i.standing.bidder.account, i.standing.amount) for i in auction.licenses if i.standing]
    for table, wanted in (("bids", bids), ("results", held)):
        assert query(
            dataset, f"select round, bidder_id, amount from {table} where auction_id = 9006 order by all"
        ) == sorted(wanted)


@pytest.mark.parametrize(
    "patterns", [["full/*cumulative*"], ["full/*round*"], ["full/*cumulative*", "limited/*round*"]]
)
def test_any_mix_counts_each_bid_once(patterns, dataset, src, out):
    with zipfile.ZipFile(put(src / "9006_004_all_files.zip", ""), "w") as archive:
        for path in (path for pattern in patterns for path in FOLDER.glob(pattern)):
            archive.write(path, path.name)
    everything = tables_of(9006, dataset, FACTS)
    assert tables(converted(src, out), FACTS, provenance=False) == everything


def test_an_anonymous_auction_has_prices_and_revenue_and_claims_nothing_else(dataset, out):
    converted(FOLDER / "limited", out)
    figures = "select round, gross_revenue, new_bids, products_held from round_summary where auction_id = 9006"
    assert query(out, figures) == query(dataset, figures)
    unknown = """select count(bidder_id), count(minimum_bid), count(took_lead) = count(*),
        (select count(*) from bidders), (select count(*) from displacements) from bid_history"""
    assert query(out, unknown) == [(0, 0, True, 0, 0)]
    assert fcc_rounds.check(out).exit_code == 0


def test_progress_moves_within_one_file_and_small_grids_change_nothing(out, dataset, monkeypatch):
    monkeypatch.setattr("fcc_rounds.ingest.discover.source_file.BLOCK_BYTES", 1000)
    monkeypatch.setattr(stream, "PIECE_BYTES", 1000)
    monkeypatch.setattr(stream, "GRID_CELLS", 40)
    seen = set()
    converted(FOLDER.glob("full/*cumulative*"), out, progress=lambda stage, done, total: seen.add((stage, done)))
    assert sum(stage == "Reading" for stage, _ in seen) > 5
    held = "select round, product_id, bidder_id, amount from results where auction_id = 9006 order by all"
    assert query(out, held) == query(dataset, held)


@pytest.mark.parametrize(
    ("before", "declared", "encoding", "codes"),
    [
        ("\r\n\r\n", "UTF-8", "utf-8", []),
        ("This XML file has no style. The document tree is shown below.\n", "UTF-8", "utf-8", []),
        ("", "ISO-8859-1", "cp1252", []),
        ("", "ISO-8859-1", "utf-8", []),
        ("", "UTF-16", "utf-8", []),
        ("", "UTF-8", "utf-16", []),
        ("", "UTF-8", "cp1252", ["mixed_encoding"]),
    ],
)
def test_a_wrong_declaration_or_a_line_before_it(before, declared, encoding, codes, tmp_path):
    cells = {"auction_id": 9, "round": 3, "item_name": "ZZ-CMA001-B", "bid_amount": 5, "bidder_name": "Señal’s"}
    row = "<ALL_BIDS>" + "".join(f"<{name}>{value}</{name}>" for name, value in cells.items()) + "</ALL_BIDS>"
    content = f'{before}<?xml version="1.0" encoding="{declared}"?><dataroot>{row * 3}</dataroot>'
    read = Read(tmp_path / "9_003_database_round.xml", content.encode(encoding))
    assert (read.column("bidder_name"), read.codes) == (["Señal’s"] * 3, codes)
