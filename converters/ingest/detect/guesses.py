"""Say what was guessed in reading a table's columns: one warning, with all that is in doubt."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ...model.errors import unknown_name
from ...model.findings import Finding
from ...model.layouts import SourceTable, source_fields, squeeze
from ...model.overrides import EXTRA
from ...model.wording import first_few
from ...readers.grid import trimmed
from . import proposals
from .by_cells import SAMPLE_ROWS
from .documents import Sheet
from .header import Header, header_of
from .matching import distinct, field_spelled

_MAIN_ROLES = ("holder", "net", "population")  # which nearly every list of holders has
_MOST_NAMED = 6  # in a list in a message


class Doubt(NamedTuple):
    text: str
    columns: Sequence[int] = ()  # that the user would have to speak of
    code: str = "guess"


def label(field: str, source: SourceTable) -> str:
    return next((f"the {role}" for role, name in source.compared.items() if name == field), field)


def _is_filled(sheet: Sheet, at: int) -> bool:
    columns = sheet.grid.join([sheet.grid])
    return at < len(columns) and any(trimmed(columns[at]).to_pylist())


def _vital_fields(source: SourceTable) -> set[str]:
    """The keys, the holder and the amounts."""
    of_license = (name for role, name in source.license.items() if role != "description")
    return {"auction_id", source.round, *of_license, *source.bidder.values(), *source.keys}


def _foreign_readings(header: Header, is_in_doubt: bool) -> Iterator[Doubt]:
    """`is_in_doubt` says that it gets a warning anyway, which then names even the plain ones."""
    source = header.match.layout.source
    if header.match.guessed:  # names that were cut alike may be the FCC's own, and still be out of order
        taken = [at for at, field in enumerate(header.fields) if field and header.names[at].lower() != field]
        taken, how, code = [at for at in taken if at not in header.said], " by their order", "matched_by_position"
    else:
        taken, how, code = [at for at in header.unsettled if header.fields[at] in _vital_fields(source)], "", "guess"
        taken = taken if is_in_doubt or not all(map(header.is_plain, taken)) else []
    if readings := [f'"{header.names[at]}" as {label(header.fields[at] or "", source)}' for at in taken]:
        yield Doubt(f"read {first_few(readings, _MOST_NAMED)}{how}", taken, code)


def _lacked_fields(sheet: Sheet, header: Header, unread: Sequence[int]) -> list[str]:
    """Those that an unread column may have been. Of an extract, only the main ones count."""
    if not header.is_by_words:
        return header.absent
    source, sample = header.match.layout.source, sheet.grid.first_rows(SAMPLE_ROWS)
    main = [source.compared[role] for role in _MAIN_ROLES]
    empty = [field for at, field in enumerate(header.fields) if field and not _is_filled(sheet, at)]
    perhaps = [field for field in main if field in (*header.perhaps_absent, *empty)]
    if header.is_an_extract:
        perhaps += (field for field in header.surely_absent if field in (*source.keys, source.not_after))
    else:
        perhaps += header.absent
    looks_renamed = len(header.absent) <= len(unread)
    fitting = (field for field in perhaps if any(proposals.could_be(field, sample[at]) for at in unread))
    return list(dict.fromkeys([*fitting, *(header.absent if looks_renamed else ())]))


def _lacks(sheet: Sheet, header: Header, unread: Sequence[int]) -> Iterator[Doubt]:
    source = header.match.layout.source
    if lacked := _lacked_fields(sheet, header, unread) if unread else []:
        names = [label(field, source).removeprefix("the ") for field in lacked]
        has_no_holder = header.is_by_words and set(source.bidder.values()).isdisjoint(header.fields)
        yield Doubt(f"found no {first_few(names, _MOST_NAMED)}", code="no_holder" if has_no_holder else "guess")


def _second_spellings(sheet: Sheet, header: Header, unread: Sequence[int]) -> Iterator[Doubt]:
    """A list of holders settles these by its cells. Any other table takes the FCC's heading, else the leftmost."""
    layout, columns = header.match.layout, sheet.grid.join([sheet.grid]) if unread else []
    for at in unread:
        field = field_spelled(header.names[at], layout)
        taken = header.fields.index(field) if field and field in header.fields else None
        if field and taken is not None and taken not in header.said:
            cells = [[(text or "").strip() for text in columns[column].to_pylist()] for column in (at, taken)]
            if cells[0] != cells[1]:
                text = f'read "{header.names[taken]}" (column {taken + 1}) as {label(field, layout.source)}'
                yield Doubt(f"{text}, though column {at + 1} could be that too", (taken, at), "columns_disagree")


def _slips(header: Header) -> Iterator[Doubt]:
    """In what the user said. A heading that this file lacks may be meant for another, unless it is nearly one here."""
    layout, headings = header.match.layout, distinct(header.names)
    for at, field in header.said.items():
        if field != EXTRA and header.fields[at] != field:
            problem = unknown_name(f"a column of {layout.source.name}", field, source_fields(layout.source))
            problem = f"another column is {field} too" if field in header.fields else problem.rstrip(".")
            yield Doubt(f'could not read "{headings[at]}" as your layout says: {problem}')
    open_headings = [headings[at] for at in header.unsettled]
    for heading in (heading for heading, _ in layout.said if squeeze(heading) not in map(squeeze, headings)):
        for near in get_close_matches(heading, open_headings, n=1, cutoff=0.75):
            yield Doubt(f'your layout renames "{heading}", but the heading is "{near}"')


def _warning(sheet: Sheet, header: Header, doubts: Sequence[Doubt], unread: Sequence[int]) -> Finding:
    """Its value is the header, by which the files that share it get one warning."""
    texts = [doubt.text for doubt in doubts]
    if unread:
        headings = distinct(header.names)
        quoted = [f'"{headings[at]}"' for at in unread]
        texts.append(f"left {first_few(quoted, _MOST_NAMED)} unread")
    doubted = [at for doubt in doubts for at in doubt.columns]
    code = next((doubt.code for doubt in doubts if doubt.code != "guess"), "guess")
    column = next((header.names[doubt.columns[-1]] for doubt in doubts if doubt.code == "columns_disagree"), None)
    record = proposals.of_guess(sheet, header.match, doubted).to_json()
    return Finding(code, "; ".join(texts), column=column, value=" | ".join(header.names), record=record)


def _added_columns(header: Header, unread: Sequence[int]) -> Iterator[Finding]:
    layout = header.match.layout
    for at in () if layout.is_open else unread:
        field = field_spelled(header.names[at], layout)
        problem = f"is a second {field}" if field and field in header.fields else f"is no column of {layout.name}"
        yield Finding(
            "extra_column", f"{problem}; kept its text in extra", column=header.names[at] or f"column_{at + 1}"
        )


def with_guesses(sheet: Sheet, earlier: Sequence[Doubt]) -> Sheet:
    """`earlier` are the doubts that arose in settling its columns."""
    assert sheet.match
    header = header_of(tuple(sheet.grid.names), sheet.match)
    if not (header.foreign or earlier or sheet.match.guessed):
        return sheet
    explained = {finding.column for finding in sheet.grid.findings if finding.code == "odd_amounts"}
    unread = [at for at in header.unsettled if not header.fields[at] and header.names[at] not in explained]
    unread = [at for at in unread if header.names[at] or _is_filled(sheet, at)]
    doubts = [*earlier, *_slips(header)]
    if sheet.format != "xml" and not sheet.match.layout.open_ended:  # XML leaves blank cells out
        doubts += _lacks(sheet, header, unread)
        doubts += () if header.is_by_words else _second_spellings(sheet, header, unread)
    doubts = [*_foreign_readings(header, bool(doubts)), *doubts]
    findings = [_warning(sheet, header, doubts, unread)] if doubts else list(_added_columns(header, unread))
    if foreign := [header.names[at] for at in header.foreign if header.names[at]]:
        findings.append(Finding("foreign_headings", f"the FCC's files have no {first_few(foreign, _MOST_NAMED)}"))
    return sheet.with_findings(findings)
