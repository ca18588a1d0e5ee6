import datetime as dt
from decimal import Decimal

import pytest
from fcc_rounds.ingest.cast.coerce import coerce
from fcc_rounds.model.catalog import fields
from fcc_rounds.model.values import Style, read_cell
from fcc_rounds.readers.grid import text_column
from hypothesis import given
from hypothesis import strategies as st

from tests.helpers import DAY

DATES = [
    "12/3/98",
    "19981203",
    "1998-12-03",
    "1998.12.03",
    "03-Dec-98",
    "12/3/1998 0:00:00",
    "Dec 3, 1998",
    "1998/12/3",
]


def typed(name, text):
    result = coerce(text_column([text]), fields()[name], Style())
    return result.values[0].as_py(), [reading.fault for _, _, reading in result.faulty_rows()]


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("bid_amt", "$1,234.00", 1234),
        ("bid_amt", " 10071708841.50 ", Decimal("10071708841.5")),
        ("bid_amt", "99999999999999.9999", Decimal("99999999999999.9999")),
        ("bid_amt", "($1,234)", -1234),
        ("bid_amt", "1\xa0234\xa0567", 1234567),
        ("bid_amt", "5812.299999999999", Decimal("5812.3")),
        ("bid_amt", "1.234567E+06", 1234567),
        ("num_of_bids", "12.0", 12),
        ("num_of_bids", "1,500", 1500),
        ("num_of_bids", "\0\0\0", None),
        ("bidding_credit_pctg", "25%", 25),
        ("bidding_credit_pctg", "0.35", 35),
        ("bidding_credit_pctg", "35.00", 35),
        ("bidding_credit_pctg", "0.5%", Decimal("0.5")),
        ("bidding_credit_pctg", "0.3499999940395355", 35),
        ("price_point", "7.560548272e-01", Decimal("0.7560548272")),
        ("frn", "3645843", "0003645843"),
        ("frn", '="0003645843"', "0003645843"),
        ("fcc_acct", "29483019.0", "0029483019"),
        ("co_name", "NA", "NA"),
        ("co_name", "  ", None),
        ("co_name", "Sen\u0303al", "Señal"),
        ("market", "005", "005"),
        ("selected_market", "y", True),
        *(("date", text, DAY) for text in DATES),
        ("date", "1/2/00", dt.date(2000, 1, 2)),
        ("date", "12/31/99", dt.date(1999, 12, 31)),
        ("date", "00000000", None),
        ("date", "  /  /  ", None),
        ("time", "1:05:09 PM", dt.time(13, 5, 9)),
        ("time", "12:05 AM", dt.time(0, 5)),
        ("time", "12:05pm", dt.time(12, 5)),
        ("time", "9:05", dt.time(9, 5)),
        ("time", "12/30/1899 9:05:01", dt.time(9, 5, 1)),
        ("entered_time", "3/14/2019 1:05 PM", dt.datetime(2019, 3, 14, 13, 5)),
        ("entered_time", "2019-03-14T13:05:09", dt.datetime(2019, 3, 14, 13, 5, 9)),
    ],
)
def test_a_spelling_gives_its_value(name, text, value):
    assert typed(name, text) == (value, [])


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("bid_amt", "*****", "not a number"),
        ("bid_amt", "12,34,5", "not a number"),
        ("bid_amt", "12 34", "not a number"),
        ("bid_amt", "0x10", "not a number"),
        ("bid_amt", "--5", "not a number"),
        ("bid_amt", "1.23E+06", "lost digits"),
        ("bid_amt", "1.23456", "decimal places"),
        ("bid_amt", "12.500", "decimal or a thousands point"),
        ("bid_amt", "1" * 15, "too large"),
        ("num_of_bids", "12.6", "whole number"),
        ("num_of_bids", "NA", "not a number"),
        ("round_num", "3000000000", "out of range"),
        ("selection_number", "1.23457E+14", "lost digits"),
        ("frn", "3.64584E+06", "lost digits"),
        ("random_num", "NaN", "not a number"),
        ("market", "#REF!", "a spreadsheet's error"),
        ("date", "02/30/1998", "possible date"),
        ("date", "36132", "not a date"),
        ("time", "25:00:00", "time of day"),
        ("entered_time", "2019-02-30 10:00:00", "possible date"),
        ("entered_time", "2019-03-14 10:00:00Z", "not a date"),
    ],
)
def test_an_unreadable_cell_says_why(name, text, why):
    value, [fault] = typed(name, text)
    assert value is None
    assert why in fault


@given(
    st.sampled_from(sorted({field.type: field.name for field in fields().values()}.values())),
    st.lists(
        st.text("0123456789.,-+ :/eE$%(x", max_size=20)
        | st.from_regex(r"-?[0-9]{1,19}(\.[0-9]{0,11})?", fullmatch=True)
        | st.text(max_size=5)
    ),
    st.sampled_from([Style(), Style(False, "."), Style(True, ",")]),
)
def test_the_fast_path_and_the_careful_one_agree(name, texts, style):
    found = coerce(text_column(texts), fields()[name], style).values.to_pylist()
    assert found == [read_cell(fields()[name], text, style).value for text in texts]
