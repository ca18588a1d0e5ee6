"""Give one warning that lists all that was guessed in matching a table's columns."""

from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ...model.errors import unknown_name
from ...model.findings import Finding
from ...model.layouts import RawTable, raw_columns, squeeze
from ...model.overrides import EXTRA
from ...model.wording import first_few
from ...readers.grid import cell_texts, trimmed
from . import proposals
from .by_cells import SAMPLE_ROWS
from .documents import MatchedTable
from .header import Header, header_of
from .matching import distinct, field_spelled

_MAIN_ROLES = ("holder", "net", "population")  # which nearly every list of holders has
_MOST_NAMED = 6  # in a list in a message


class Guess(NamedTuple):
    text: str
    columns: Sequence[int] = ()  # that the user would have to speak of
    code: str = "guess"


def label(field: str, raw_table: RawTable) -> str:
    return next((f"the {role}" for role, name in raw_table.compared.items() if name == field), field)


def _is_filled(table: MatchedTable, at: int) -> bool:
    columns = table.grid.join([table.grid])
    return at < len(columns) and any(trimmed(columns[at]).to_pylist())


def _vital_fields(raw_table: RawTable) -> set[str]:
    """The keys, the holder and the amounts."""
    of_license = (name for role, name in raw_table.license.items() if role != "description")
    return {"auction_id", raw_table.round, *of_license, *raw_table.bidder.values(), *raw_table.keys}


def _foreign_readings(header: Header, is_in_doubt: bool) -> Iterator[Guess]:
    """`is_in_doubt` says that it gets a warning anyway, which then names even the plain ones."""
    raw_table = header.match.layout.raw_table
    if header.match.guessed:  # names that were cut alike may be the FCC's own, and still be out of order
        taken = [at for at, field in enumerate(header.fields) if field and header.names[at].lower() != field]
        taken, how, code = [at for at in taken if at not in header.renamed], " by their order", "matched_by_position"
    else:
        taken, how, code = (
            [at for at in header.unexplained if header.fields[at] in _vital_fields(raw_table)],
            "",
            "guess",
        )
        taken = taken if is_in_doubt or not all(map(header.is_plain, taken)) else []
    if readings := [f'"{header.names[at]}" as {label(header.fields[at] or "", raw_table)}' for at in taken]:
        yield Guess(f"read {first_few(readings, _MOST_NAMED)}{how}", taken, code)


def _lacked_fields(table: MatchedTable, header: Header, unread: Sequence[int]) -> list[str]:
    """Those that an unread column may have been. Of an extract, only the main ones count."""
    if not header.is_by_words:
        return header.absent
    raw_table, sample = header.match.layout.raw_table, table.grid.first_rows(SAMPLE_ROWS)
    main = [raw_table.compared[role] for role in _MAIN_ROLES]
    empty = [field for at, field in enumerate(header.fields) if field and not _is_filled(table, at)]
    perhaps = [field for field in main if field in (*header.perhaps_absent, *empty)]
    if header.is_an_extract:
        perhaps += (field for field in header.surely_absent if field in (*raw_table.keys, raw_table.not_after))
    else:
        perhaps += header.absent
    looks_renamed = len(header.absent) <= len(unread)
    fitting = (field for field in perhaps if any(proposals.could_be(field, sample[at]) for at in unread))
    return list(dict.fromkeys([*fitting, *(header.absent if looks_renamed else ())]))


def _lacks(table: MatchedTable, header: Header, unread: Sequence[int]) -> Iterator[Guess]:
    raw_table = header.match.layout.raw_table
    if lacked := _lacked_fields(table, header, unread) if unread else []:
        names = [label(field, raw_table).removeprefix("the ") for field in lacked]
        has_no_holder = header.is_by_words and set(raw_table.bidder.values()).isdisjoint(header.fields)
        yield Guess(f"found no {first_few(names, _MOST_NAMED)}", code="no_holder" if has_no_holder else "guess")


def _second_spellings(table: MatchedTable, header: Header, unread: Sequence[int]) -> Iterator[Guess]:
    """A list of holders chooses by their cells. Any other table takes the FCC's heading, else the leftmost."""
    layout, columns = header.match.layout, table.grid.join([table.grid]) if unread else []
    for at in unread:
        field = field_spelled(header.names[at], layout)
        taken = header.fields.index(field) if field and field in header.fields else None
        if field and taken is not None and taken not in header.renamed:
            cells = [[text.strip() for text in cell_texts(columns[column])] for column in (at, taken)]
            if cells[0] != cells[1]:
                text = f'read "{header.names[taken]}" (column {taken + 1}) as {label(field, layout.raw_table)}'
                yield Guess(f"{text}, though column {at + 1} could be that too", (taken, at), "columns_disagree")


def _slips(header: Header) -> Iterator[Guess]:
    """Mistakes in `rename`. A heading that this file lacks may be meant for another, unless it is nearly one here."""
    layout, headings = header.match.layout, distinct(header.names)
    for at, field in header.renamed.items():
        if field != EXTRA and header.fields[at] != field:
            problem = unknown_name(f"a column of {layout.raw_table.name}", field, raw_columns(layout.raw_table))
            problem = f"another column is {field} too" if field in header.fields else problem.rstrip(".")
            yield Guess(f'could not read "{headings[at]}" as your layout says: {problem}')
    open_headings = [headings[at] for at in header.unexplained]
    for heading in (heading for heading, _ in layout.renames if squeeze(heading) not in map(squeeze, headings)):
        for near in get_close_matches(heading, open_headings, n=1, cutoff=0.75):
            yield Guess(f'your layout renames "{heading}", but the heading is "{near}"')


def _warning(table: MatchedTable, header: Header, guesses: Sequence[Guess], unread: Sequence[int]) -> Finding:
    """Its value is the header, by which the files that share it get one warning."""
    texts = [guess.text for guess in guesses]
    if unread:
        headings = distinct(header.names)
        quoted = [f'"{headings[at]}"' for at in unread]
        texts.append(f"left {first_few(quoted, _MOST_NAMED)} unread")
    doubted = [at for guess in guesses for at in guess.columns]
    code = next((guess.code for guess in guesses if guess.code != "guess"), "guess")
    column = next((header.names[guess.columns[-1]] for guess in guesses if guess.code == "columns_disagree"), None)
    record = proposals.of_guess(table, header.match, doubted).to_json()
    return Finding(code, "; ".join(texts), column=column, value=" | ".join(header.names), record=record)


def _added_columns(header: Header, unread: Sequence[int]) -> Iterator[Finding]:
    layout = header.match.layout
    for at in () if layout.is_open else unread:
        field = field_spelled(header.names[at], layout)
        problem = f"is a second {field}" if field and field in header.fields else f"is no column of {layout.name}"
        yield Finding(
            "extra_column", f"{problem}; kept its text in extra", column=header.names[at] or f"column_{at + 1}"
        )


def with_guesses(table: MatchedTable, earlier: Sequence[Guess]) -> MatchedTable:
    """`earlier` are the guesses that were made in inferring its columns."""
    assert table.match
    header = header_of(tuple(table.grid.names), table.match)
    if not (header.foreign or earlier or table.match.guessed):
        return table
    explained = {finding.column for finding in table.grid.findings if finding.code == "odd_amounts"}
    unread = [at for at in header.unexplained if not header.fields[at] and header.names[at] not in explained]
    unread = [at for at in unread if header.names[at] or _is_filled(table, at)]
    guesses = [*earlier, *_slips(header)]
    if table.format != "xml" and not table.match.layout.open_ended:  # XML leaves blank cells out
        guesses += _lacks(table, header, unread)
        guesses += () if header.is_by_words else _second_spellings(table, header, unread)
    guesses = [*_foreign_readings(header, bool(guesses)), *guesses]
    findings = [_warning(table, header, guesses, unread)] if guesses else list(_added_columns(header, unread))
    if foreign := [header.names[at] for at in header.foreign if header.names[at]]:
        findings.append(Finding("foreign_headings", f"the FCC's files have no {first_few(foreign, _MOST_NAMED)}"))
    return table.with_findings(findings)
