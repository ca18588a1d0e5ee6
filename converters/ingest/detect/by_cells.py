"""Find the layout of a table from the order and look of its cells, where its column names don't decide it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import repeat

from ...model.catalog import fields
from ...model.layouts import Layout, Layouts, RawTable
from ...model.values import BLANK_WORDS, Style, read_cell
from .matching import Match, align, by_names, renamed_columns

Columns = Sequence[Sequence[str]]  # some rows' cells, column by column
SAMPLE_ROWS = 20

# A column's misfit is the share of its cells that its field could not hold.
_BLANK_NUMBER = 0.01  # counts a little, to choose between layouts that otherwise fit alike
_WORST_COLUMN = 0.2  # in a file that nothing vouches for
_ALL_COLUMNS = 0.3
_WORST_DAMAGED_COLUMN = 0.5  # in a file named for the table, which may be damaged; two such columns are let through
_FEW_ROWS = 3  # with fewer, one bad cell is most of a column
_FEWEST_OTHER_COLUMNS = 3  # that must fit, for one odd column to be let through
_MOST_MISFIT_OF_A_NEAR_MATCH = 2.5  # of all columns together: two may be odd
_SAME_SCORE = 1e-9
_AMOUNTS = ("integer", "count", "money")
# Most cells are spelled so, and need not be read in earnest.
_SURE_TO_FIT = {
    **dict.fromkeys(("integer", "count"), re.compile(r"[0-9]{1,9}")),
    "money": re.compile(r"[0-9]{1,12}(\.[0-9]{2})?"),
    "time": re.compile(r"([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]"),
}


@lru_cache(maxsize=1 << 16)
def _cell_misfit(name: str, text: str) -> float:
    field = fields()[name]
    text = text.strip(" \0")
    if not text or text in BLANK_WORDS:
        return _BLANK_NUMBER if field.type in _AMOUNTS else 0.0
    if field.shape and not re.fullmatch(field.shape, text):
        return 1.0
    if field.type in _SURE_TO_FIT and _SURE_TO_FIT[field.type].fullmatch(text):
        return 0.0
    readings = (read_cell(field, text, style) for style in (Style(False, "."), Style(True, ",")))
    return float(all(reading.fault and not reading.kept for reading in readings))


def misfit(name: str | None, cells: Sequence[str]) -> float:
    return sum(map(_cell_misfit, repeat(name), cells)) / len(cells) if name and cells else 0.0


def best_fit(scored: Sequence[tuple[float, Match]]) -> Match | None:
    """The match with the lowest score, unless another that reads the cells differently does as well."""
    if not scored:
        return None
    lowest = min(score for score, _ in scored)
    tied = [match for score, match in scored if score < lowest + _SAME_SCORE]
    tied = [match for match in tied if match.layout.custom] or tied
    readings = {(match.layout.raw_table.name, tuple(match.fields)) for match in tied}
    if len(readings) == 1:
        return tied[0]
    for match in tied if len(readings) == 2 else ():
        if any(
            other.layout.raw_table.name == match.layout.raw_table.looks_like and other.slots == match.slots
            for other in tied
        ):
            return replace(match, table_is_open=True)
    return None


def positional_candidates(promised: RawTable | None, layouts: Layouts) -> list[Layout]:
    """Without names, only tables that come as files of their own are considered."""
    may_be_any = promised is None or promised.loose_name

    def is_possible(layout: Layout) -> bool:
        needs_no_name = layout.custom or bool(layout.raw_table.names and not layout.inferred)
        return bool(layout.files) or layout.raw_table is promised or (may_be_any and needs_no_name)

    return [layout for layout in layouts if not layout.needs_header and is_possible(layout)]


def _fits(misfits: Sequence[float], vouched: bool, few_rows: bool) -> bool:
    if not vouched:
        return max(misfits) <= _WORST_COLUMN and sum(misfits) <= _ALL_COLUMNS
    worst = 1.0 if few_rows else _WORST_DAMAGED_COLUMN
    return max(misfits) <= worst and sum(misfits) <= _ALL_COLUMNS + 2 * worst


def _names_allow_its_order(names: Sequence[str], layout: Layout) -> bool:
    slots, renamed = align(tuple(names), layout).slots, renamed_columns(tuple(names), layout)
    return all(slot == at or (slot is None and at not in renamed) for at, slot in enumerate(slots))


def _placed_in_order(
    columns: Columns, layouts: Sequence[Layout], names: Sequence[str]
) -> Iterator[tuple[Match, list[float]]]:
    """Each layout whose count and order fit, with its misfits. Blank columns at the end may be trailing delimiters."""
    filled = [i for i, cells in enumerate(columns) if any(map(str.strip, (*cells, *names[i : i + 1])))]
    for layout in layouts:
        width = len(layout.columns)
        has_its_width = max(filled, default=0) < width <= len(columns)
        if has_its_width and _names_allow_its_order(names, layout):
            misfits = [misfit(name, cells) for name, cells in zip(layout.fields, columns, strict=False)]
            yield Match(layout, tuple(range(width)), guessed=bool(names)), misfits


def _with_one_odd_column(match: Match, misfits: Sequence[float]) -> Match | None:
    """If the others fit so well that they need nothing to vouch for them."""
    worst = misfits.index(max(misfits))
    others = [*misfits[:worst], *misfits[worst + 1 :]]
    fits = len(others) >= _FEWEST_OTHER_COLUMNS and _fits(others, vouched=False, few_rows=False)
    return replace(match, odd_field=match.fields[worst]) if fits else None


def by_position(
    columns: Columns, promised: RawTable | None, layouts: Layouts, names: Sequence[str] = ()
) -> Match | None:
    """The one layout whose count, order and types fit."""
    promised = None if promised and promised.by_words else promised
    scored = []
    for match, misfits in _placed_in_order(columns, positional_candidates(promised, layouts), names):
        layout = match.layout
        vouched = layout.raw_table is promised or bool(layout.files)
        # Under names of its own that no layout knows, a table needs more than the right types to be one of ours.
        if names and not (vouched or align(tuple(names), layout).matched or _are_made_up(names)):
            continue
        has_an_odd_column = vouched and max(misfits) > _WORST_DAMAGED_COLUMN
        if has_an_odd_column and (odd := _with_one_odd_column(match, misfits)):
            scored.append((sum(misfits), odd))
        elif _fits(misfits, vouched, few_rows=len(columns[0]) < _FEW_ROWS and not names):
            scored.append((sum(misfits), match))
    return best_fit([found for found in scored if found[1].layout.files] or scored)


def resembled_round_file(columns: Columns, layouts: Layouts) -> RawTable | None:
    """The table of round files that has this many columns, and nearly these types, if one does."""
    of_rounds = [layout for layout in positional_candidates(None, layouts) if layout.raw_table.is_round_file]
    near = [
        (sum(misfits), match.layout.raw_table)
        for match, misfits in _placed_in_order(columns, of_rounds, ())
        if sum(misfits) <= _MOST_MISFIT_OF_A_NEAR_MATCH
    ]
    return min(near, key=lambda found: found[0])[1] if near else None


def _are_made_up(names: Sequence[str]) -> bool:
    """Whether the names are a program's, such as V1, V2 or Field1, Field2."""
    return len({re.sub(r"\d+$", "", name) for name in names}) == 1


def match_named(
    names: Sequence[str], sample: Callable[[], Columns], promised: RawTable | None, layouts: Layouts
) -> Match | None:
    """The layout of a table that has column names."""
    match = by_names(tuple(names), promised, layouts)
    if match and (not match.missing or match.matched == len(names) or match.layout.raw_table.by_words):
        return match
    raw_table = match.layout.raw_table if match else promised
    return by_position(sample(), raw_table, layouts, names) or match
