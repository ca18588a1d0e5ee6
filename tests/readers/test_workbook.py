"""The workbook reader."""

import datetime as dt
import io
import random
import zipfile

import fcc_rounds
import openpyxl
import pandas
import pytest
import xlsxwriter
import xlwt
from fcc_rounds.model.errors import ReadError
from fcc_rounds.readers.workbook import book as workbook
from fcc_rounds.readers.workbook import xlsx
from fcc_rounds.readers.workbook.book import read_workbook

from fixtures.workbook_writers import biff4_file, xlsx_file
from tests.helpers import BID_VALUES, BIDS, NAMES, SIMULATED, Read, put, text

CELLS = ["Señal", 10071708841.5, 0.1, 123456789012345, dt.datetime(1998, 12, 3), dt.datetime(1998, 12, 3, 10, 0, 1)]
TEXTS = ["Señal", "10071708841.5", "0.1", "123456789012345", "1998-12-03", "1998-12-03 10:00:01"]


def xls_file(rows):
    book, buffer, dates = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="m/d/yy")
    sheet = book.add_sheet("x")
    for row, cells in enumerate(rows):
        for column, value in enumerate(cells):
            if value == "#N/A":
                sheet.row(row).set_cell_error(column, "#N/A!")
            else:
                sheet.write(row, column, value, *[dates] * isinstance(value, dt.date))
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(("write", "count"), [(biff4_file, 4), (xls_file, 6), (lambda rows: xlsx_file({"x": rows}), 6)])
def test_numbers_stay_exact_and_dates_come_from_date_cells(write, count):
    assert read_workbook(write([CELLS[:count]])).sheets[0].rows == [TEXTS[:count]]


def test_an_error_cell_costs_only_itself_unless_it_is_a_key_or_an_amount(tmp_path):
    header = ["Auction ID", "Round", "License Name", "hhbidder", "Round of High Bid", "Gross", "Population"]
    rows = [
        [9, 7, "BTA001A", "Al", 5, 10, "#N/A"],
        [9, 7, "BTA002A", "Al", 5, "#N/A", 1],
        [9, 7, "#N/A", "Al", 5, 10, 1],
    ]
    read = Read(tmp_path / "x.xls", xls_file([header, *rows]))
    assert read.values(["license_name", "gross", "population"]) == [("BTA001A", 10, None)]
    assert read.codes == ["error_cell", "bad_key_or_amount", "bad_key_or_amount"]


@pytest.mark.parametrize("header", [[NAMES], []], ids=["header", "no header"])
def test_a_text_table_converts_after_it_is_saved_as_xlsx(header, tmp_path):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        forms = {dt.date: book.add_format({"num_format": "m/d/yy"}), dt.time: book.add_format({"num_format": "h:mm"})}
        for row, cells in enumerate([*header, *BID_VALUES]):
            for column, value in enumerate(cells):
                as_excel_takes_it = int(value) if isinstance(value, str) and value.isdigit() else value
                sheet.write(row, column, as_excel_takes_it, forms.get(type(value)))
    read = Read(tmp_path / "20_003S.xlsx", buffer.getvalue())
    assert (read.values(), read.findings) == (BID_VALUES, [])
    unsplit = Read(
        tmp_path / "20_003S.xlsx", xlsx_file({"x": [[line] for line in text([*header, *BIDS]).splitlines()]})
    )
    assert unsplit.values() == BID_VALUES


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_FILE_BYTES", 100_000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 200_000)
    with pytest.raises(ReadError, match="over the limit"):
        read_workbook(buffer.getvalue())


@pytest.mark.parametrize("kind", ["BIFF 4", "BIFF 8", "xlsx"])
def test_a_cut_workbook_never_gives_fewer_rows_in_silence(kind, tmp_path):
    data = (SIMULATED / "Auction_9002/9002press1.xls").read_bytes()
    rows = read_workbook(data).sheets[0].rows
    data = {"BIFF 4": data, "BIFF 8": xls_file(rows), "xlsx": xlsx_file({"x": rows})}[kind]
    whole = Read(tmp_path / "9002press1.xls", data).rows
    assert len(whole) == 10
    for size in random.Random(1).sample(range(16, len(data)), 40):
        read = Read(tmp_path / "9002press1.xls", data[:size])
        assert read.record.status == "failed" or read.rows == whole, size


HOLDERS = [
    ["Auction ID", "Round", "High Bidder", "License Name", "Gross", "Net"],
    [909, 7, "Simulated One", "BTA001A", 1000, 750],
    [909, 7, "Simulated One", "BTA002A", 2000, 1500],
]


def edited_xlsx(edit):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in HOLDERS:
        book.active.append(row)
    edit(book.active)
    book.save(buffer)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def rewritten(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    return zipped({name: content.replace(old, new) for name, content in members.items()})


def ods_file(rows):
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    filler = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    body = f'<office:spreadsheet><table:table table:name="x">{table}{filler}</table:table></office:spreadsheet>'
    content = f"<office:document-content {spaces}><office:body>{body}</office:body></office:document-content>"
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


def test_an_ods_file_has_values_errors_repeats_and_merged_cells():
    def cell(shown, attributes='office:value-type="string"'):
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    first = cell('A<text:s text:c="2"/>B', 'table:number-rows-spanned="2"') + cell("#N/A")
    money = 'office:value-type="currency" office:value="1548.5" table:number-columns-repeated="2"'
    day = cell("12/3/98", 'office:value-type="date" office:date-value="1998-12-03"')
    second = "<table:covered-table-cell/>" + cell("$2k", money) + '<table:table-cell table:formula="of:=1"/>'
    [sheet] = read_workbook(ods_file([first + day, second])).sheets
    assert (sheet.rows, sheet.unsaved) == ([["A  B", "#N/A", "1998-12-03"], ["A  B", "1548.5", "1548.5"]], {3: 1})


ODS_CELLS = [
    ('office:value-type="string" office:string-value="Acme"', "", "Acme"),
    ('office:value-type="string" office:string-value="Acme"', "<text:p>Mr Acme</text:p>", "Acme"),
    ("", "<text:p>Acme<office:annotation><text:p>check</text:p></office:annotation> Inc</text:p>", "Acme Inc"),
    ("", "<text:h>A\n  <text:span>B</text:span></text:h><text:list><text:p>C</text:p></text:list>", "A B\nC"),
    (
        "",
        "<text:p>#ONE</text:p><table:table><table:table-row><table:table-cell/></table:table-row></table:table>",
        "#ONE",
    ),
    ('office:value-type="boolean" office:boolean-value="true"', "<text:p>WAHR</text:p>", "True"),
    ('office:value-type="date" office:date-value="1998-12-03-05:00"', "", "1998-12-03"),
    ('office:value-type="date" office:date-value="1998-12-03T10:00:00Z"', "", "1998-12-03 10:00:00+00:00"),
    ('office:value-type="date" office:date-value="1998-02-30"', "<text:p>3/2/98</text:p>", "1998-02-30"),
    ('office:value-type="date" office:date-value="9999-12-31T23:59:59.9999"', "", "9999-12-31 23:59:59.999000"),
    ('office:value-type="time" office:time-value="P0DT9H30M"', "<text:p>9</text:p>", "09:30:00"),
    ('office:value-type="time" office:time-value="PT99999999999H"', "", "PT99999999999H"),
    ('office:value-type="float" office:value="12"', "<text:p>#A</text:p>", "12"),
    ('office:value-type="float" office:value="1x"', "<text:p>1</text:p>", "1x"),
    ('office:value-type="float" office:value="NaN"', "", "#NUM!"),
    ('office:value-type="float" office:value="0"', "<text:p>#WERT!</text:p>", "#VALUE!"),
    ('office:value-type="float" table:number-rows-spanned="x"', "<text:p>12</text:p>", "12"),
    ('table:number-columns-repeated="x"', "", "#VALUE!"),
]


def test_an_ods_cell_gives_its_stored_value_and_a_bad_one_costs_only_itself():
    rows = [f"<table:table-cell {attributes}>{content}</table:table-cell>" for attributes, content, _ in ODS_CELLS]
    assert read_workbook(ods_file(rows)).sheets[0].rows == [[value] for _, _, value in ODS_CELLS]


def test_a_number_stays_one_under_a_format_with_letters_or_where_it_can_be_no_date(capfd):
    cells = [
        (1200000, "$#,##0.0,,M", "1200000"),
        (30, "0.00 MHz", "30"),
        (30, "General days", "30"),
        (-1e20, "m/d/yy", "-1E+20"),
        (-123456789012, "[h]:mm", "-123456789012"),
        (1e20, "[h]:mm", "1E+20"),
        (0.5, "h:mm:ss.000", "12:00:00"),
        (36132, '[$-409]d mmm yyyy "at 0"', "1998-12-03"),
    ]
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        for row, (number, form, _) in enumerate(cells):
            sheet.write_number(row, 0, number, book.add_format({"num_format": form}))
            sheet.write_formula(row, 1, f"=A{row + 1}", book.add_format({"num_format": form}), number)
    assert read_workbook(buffer.getvalue()).sheets[0].rows == [[value, value] for _, _, value in cells]
    assert capfd.readouterr().err == ""


def test_a_panic_in_the_library_costs_only_its_file(monkeypatch, tmp_path):
    monkeypatch.setattr(xlsx, "mended", lambda data, archive, parts: data)
    data = rewritten(xlsx_file({"x": [[dt.date(1998, 12, 3)]]}), b"<v>36132<", b"<v>-1e20<")
    [finding] = Read(tmp_path / "20_003S.xlsx", data).record.findings
    assert (finding.code, finding.message.endswith("save it as xlsx")) == ("unreadable_file", True)


def test_the_workbooks_part_may_have_any_name():
    with zipfile.ZipFile(io.BytesIO(xlsx_file({"x": [["a", 1]]}))) as archive:
        members = {name.replace("workbook", "Book2"): archive.read(name) for name in archive.namelist()}
    assert read_workbook(rewritten(zipped(members), b"xl/workbook.xml", b"xl/Book2.xml")).sheets[0].rows == [["a", "1"]]


def test_a_stata_file_is_named_and_is_no_loss_beside_its_original(src, out):
    for name, version in (("908market", 114), ("909market", 118), ("analysis", 118)):
        pandas.DataFrame(HOLDERS[1:]).add_prefix("v").to_stata(put(src / f"{name}.dta", ""), version=version)
    put(src / "909market.xlsx", xlsx_file({"x": HOLDERS}))
    summary = fcc_rounds.convert(src, out)
    said = [
        (group.severity, row["source_file"][-13:], row["message"])
        for group in summary.findings
        for row in group.examples
    ]
    assert [found[:2] for found in said] == [("error", "908market.dta"), ("warning", "909market.dta")]
    for message in (*(found[2] for found in said), summary.skipped[0]["reason"]):
        assert "a Stata file" in message and "export it as CSV" in message


def test_a_merged_cell_holds_for_each_of_its_rows(tmp_path):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("x", cell_overwrite_ok=True)
    for row, cells in enumerate(HOLDERS):
        for column, value in enumerate(cells):
            sheet.write(row, column, value)
    sheet.write_merge(1, 2, 2, 2, "Simulated One")
    book.save(buffer)
    for data in (buffer.getvalue(), edited_xlsx(lambda sheet: sheet.merge_cells("C2:C3"))):
        read = Read(tmp_path / "x.xls", data)
        assert (read.column("high_bidder"), read.codes) == (["Simulated One"] * 2, [])
    assert Read(tmp_path / "x.xlsx", edited_xlsx(lambda sheet: sheet.merge_cells("E2:E3"))).codes[-1] == "odd_amounts"


def test_an_error_in_xlsx_is_no_blank(tmp_path):
    assert Read(tmp_path / "x.xlsx", edited_xlsx(lambda s: s.cell(2, 5, "#DIV/0!"))).codes == ["bad_key_or_amount"]


def test_a_formula_with_no_saved_value_is_named(tmp_path):
    def with_formulas(saved):
        buffer = io.BytesIO()
        with xlsxwriter.Workbook(buffer) as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate(HOLDERS):
                sheet.write_row(row, 0, cells)
            for row in (1, 2):
                sheet.write_formula(row, 5, f"=E{row + 1}*0.75", None, HOLDERS[row][5] * saved)
        return buffer.getvalue()

    blank = edited_xlsx(lambda sheet: [sheet.cell(row, 6, "=E2*0.75") for row in (2, 3)])
    for data in (blank, with_formulas(saved=False)):
        read = Read(tmp_path / "x.xlsx", data)
        assert (read.values(["gross", "net"]), read.codes) == ([(1000, None), (2000, None)], ["unsaved_formula"])
    read = Read(tmp_path / "x.xlsx", with_formulas(saved=True))
    assert (read.column("net"), read.codes) == ([750, 1500], [])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"Simulated One<", b"Simulated One_x000D_\n<"),
        (b'<fill><patternFill patternType="none"/></fill>', b"<fill/>"),
        (b"schemas.openxmlformats.org/spreadsheetml/2006/main", b"purl.oclc.org/ooxml/spreadsheetml/main"),
        (b"</row>", b'<c r="XFD1" s="0"/></row>'),
    ],
    ids=["escape", "empty style", "strict", "styled blank"],
)
def test_other_spellings_of_xlsx(old, new, tmp_path):
    read = Read(tmp_path / "x.xlsx", rewritten(xlsx_file({"x": HOLDERS}), old, new))
    assert (read.values(["high_bidder", "gross"]), read.codes) == (
        [("Simulated One", 1000), ("Simulated One", 2000)],
        [],
    )


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("xls", '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>', "2003 XML"),
        ("xls", "<table>" + "<tr><td>1</td><td>2</td></tr>" * 2 + "</table>", "HTML"),
        ("xlsb", zipped({"xl/workbook.bin": ""}), "xlsb"),
        ("numbers", zipped({"Index/Document.iwa": ""}), "Numbers"),
        ("slk", "ID;PWXL;N;E\r\nP;PGeneral\r\n", "SYLK"),
        ("xls", xls_file([["abc"]]).replace(b"\x09\x08\x10\x00\x00\x06", b"\x09\x08\x10\x00\x00\x05"), "Excel 95"),
    ],
    ids=range(6),
)
def test_a_sheet_that_we_cannot_read_is_named_with_its_remedy(name, content, named, tmp_path):
    [finding] = Read(tmp_path / f"909market.{name}", content).record.findings
    assert finding.severity == "error" and named in finding.message
    assert finding.message.endswith("save it as xlsx") and "download" not in finding.message


def test_a_stray_cell_far_from_the_table_is_named():
    with pytest.raises(ReadError, match="delete"):
        read_workbook(edited_xlsx(lambda sheet: sheet.cell(1_000_000, 16_000, "x")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Workbook".encode("utf-16-le"), "Document".encode("utf-16-le"), "no Excel workbook"),
        (b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00", "with a password"),  # a record becomes FILEPASS
        (b"\x09\x08\x10\x00\x00\x06\x10\x00", bytes(8), "cut or damaged"),  # the sheet's first record
    ],
    ids=["another Office file", "a password", "a damaged sheet"],
)
def test_an_xls_that_cannot_be_read_is_an_error_that_says_why(old, new, message, tmp_path):
    read = Read(tmp_path / "35market.xls", xls_file([CELLS]).replace(old, new, 1))
    assert (read.codes, message in read.record.findings[0].message) == (["unreadable_file"], True)


def test_links_with_backslashes_and_a_last_row_of_unsaved_totals_are_no_fault(tmp_path):
    book = openpyxl.Workbook()
    for row in [NAMES, *BIDS, [None, None, None, "=SUM(D2:D4)"]]:
        book.active.append(row)
    book.save(saved := io.BytesIO())
    found = Read(
        tmp_path / "20_003S.xlsx",
        rewritten(saved.getvalue(), b'/xl/worksheets/sheet1.xml" Id', b'worksheets\\sheet1.xml" Id'),
    )
    assert (found.values(), found.findings) == (BID_VALUES, [])
