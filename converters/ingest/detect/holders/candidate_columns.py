"""Where several columns of a list of holders could be one field, take the one that the evidence favours."""

import re
from collections.abc import Sequence

import numpy as np

from ....duplicates.amounts import CENT, nearly_all, sense, total
from ....duplicates.comparison import same_text
from ....duplicates.evidence import Scores, ranking, reason
from ....model.bidder_names import FCC_NAME
from ....model.catalog import fields
from ....model.layouts import squeeze, words
from ....model.license_names import read_name
from ....model.wording import dollars
from ....readers.grid import Grid, Mask
from ..guesses import Guess, label
from ..matching import Match
from ..numbers import NUMERIC
from .columns import Columns


def _candidates(columns: Columns, field: str) -> list[int]:
    """Where no known word heads the holder, a column of some such name will do, if it names one for every price."""
    if field in columns.renamed.values():
        return [at for at in columns.renamed if columns.match.fields[at] == field]
    spelling_it = [at for at, spelled in enumerate(columns.spelled) if spelled == field]
    if spelling_it or field != columns.field("holder"):
        return spelling_it
    priced = columns.in_role("gross") > 0
    unread = (at for at, spelled in enumerate(columns.spelled) if not (spelled or columns.match.fields[at]))
    unread = (at for at in unread if at not in columns.renamed)
    alike = (at for at in unread if re.search(words()["holder_like"], squeeze(columns.grid.names[at])))
    return [at for at in alike if priced.any() and _fitting(columns, at, field)[priced].all()]


def _fitting(columns: Columns, at: int, field: str) -> Mask:
    """The rows whose cell could be a value of the field."""
    kind = fields()[field].type
    if kind in NUMERIC:
        values = columns.numbers(at, field)
        return values > 0 if kind == "money" else ~np.isnan(values)
    roles = columns.match.layout.raw_table.license
    if field in (roles["name"], roles["market"]):
        return np.array([read_name(text) is not None for text in columns.texts(at)], bool)
    return np.array([bool(text) and not (kind == "text" and text.isdigit()) for text in columns.texts(at)], bool)


def _amount_scores(columns: Columns, field: str, candidates: Sequence[int]) -> list[Scores]:
    """A gross is judged with the net that suits it best, and a net with the gross that was taken."""
    amounts = columns.amounts
    own = [columns.numbers(at, field) for at in candidates]
    if field == columns.field("net"):
        return [sense(amounts._replace(net=net), ()) for net in own]
    if field != columns.field("gross"):
        return [{} for _ in candidates]
    nets = [columns.numbers(at, field) for at in _candidates(columns, columns.field("net"))] or [amounts.net]
    pairs = [[sense(amounts._replace(gross=gross, net=net), ()) for net in nets] for gross in own]
    return [scores[ranking("columns", scores)[0]] for scores in pairs]


def _scores(columns: Columns, field: str, candidates: Sequence[int]) -> list[Scores]:
    fitting = [_fitting(columns, at, field) for at in candidates]
    priced = max(fitting, key=np.count_nonzero) if field == columns.field("gross") else columns.amounts.gross > 0
    return [
        {"cells_fit": nearly_all(fits, priced), "fcc_heading": columns.are_the_fccs([at]), **of_amounts}
        for at, fits, of_amounts in zip(candidates, fitting, _amount_scores(columns, field, candidates), strict=True)
    ]


def _difference(columns: Columns, field: str, taken: int, other: int) -> str | None:
    """None if the other column only repeats the one taken, or a part of it."""
    if fields()[field].type in NUMERIC:
        kept, left = (np.nan_to_num(columns.numbers(at, field)) for at in (taken, other))
        count = int(np.count_nonzero((left != 0) & (np.abs(kept - left) >= CENT / 2)))
        totals = f", and total {dollars(total(kept))} and {dollars(total(left))}" * (fields()[field].type == "money")
    else:
        pairs = zip(columns.texts(taken), columns.texts(other), strict=True)
        count = sum(bool(b) and not re.search(FCC_NAME, b.lower()) and not same_text(a, b) for a, b in pairs)
        totals = ""
    return f"differ in {count:,} of {len(columns.grid.rows):,} rows{totals}" if count else None


def _best_column(columns: Columns, field: str, candidates: Sequence[int]) -> tuple[int, list[Guess]]:
    names, scores = columns.grid.names, _scores(columns, field, candidates)
    best, *others = ranking("columns", scores)
    called = {at: f'"{names[at]}" (column {at + 1})' for at in candidates}
    guesses = []
    for other in () if columns.are_the_fccs(candidates) else others:
        taken, left = candidates[best], candidates[other]
        if difference := _difference(columns, field, taken, left):
            both = f"{called[taken]} and {called[left]} could both be {label(field, columns.match.layout.raw_table)}"
            text = f"{both}; they {difference}. Took {called[taken]}: {reason('columns', scores[best], scores[other])}"
            guesses.append(Guess(text, (taken, left), "columns_disagree"))
    return candidates[best], guesses


def choose_columns(grid: Grid, match: Match) -> tuple[Match, list[Guess]]:
    """The gross comes first, since the other fields are judged by it."""
    columns, guesses = Columns(grid, match), []
    first = [columns.field(role) for role in ("gross", "net", "holder")]
    for field in dict.fromkeys([*first, *filter(None, columns.spelled)]):
        candidates = _candidates(columns, field)
        if not candidates:
            continue
        taken, found = _best_column(columns, field, candidates) if len(candidates) > 1 else (candidates[0], [])
        guesses += found
        if match.fields[taken] != field:
            for at in candidates:
                match = match.reading(at, field if at == taken else None)
            columns = Columns(grid, match)
    return match, guesses
