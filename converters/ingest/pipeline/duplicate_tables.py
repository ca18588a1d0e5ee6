"""Choose which table of an XML file counts, where several have the fields of one layout."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from ...duplicates.evidence import Scores, ranking
from ...model.catalog import fields
from ...model.findings import Finding
from ...model.layouts import RawTable
from ..cast.typed import TypedTable
from ..detect.documents import MatchedTable
from ..status.table_stats import TableStats, table_stats


@dataclass
class StreamedTable:
    """What is remembered of a table while its tables pass."""

    outline: MatchedTable  # its last table, without the cells
    all_stats: list[TableStats] = field(default_factory=list)
    dollars: Counter[int] = field(default_factory=Counter)  # by round

    def count(self, typed: TypedTable) -> None:
        self.all_stats.append(table_stats(typed))
        money = (name for name in typed.text.match.layout.fields if name and fields()[name].type == "money")
        amounts = typed.values.get(next(money, ""))
        if amounts is not None and typed.raw_table.round in typed.numbers:
            rounds, at = np.unique(typed.kept_numbers(typed.raw_table.round), return_inverse=True)
            sums = np.bincount(at, amounts[typed.span].cast(pa.float64()).fill_null(0).to_numpy())
            self.dollars.update(dict(zip(rounds.tolist(), sums.round().astype(int).tolist(), strict=True)))

    @property
    def evidence(self) -> Scores:
        return {
            "usual_name": not self.outline.by_fields,
            "names_bidders": not any(found.anonymous for found in self.all_stats),
            "most_rows": sum(found.kept for found in self.all_stats),
        }


def _verdict(loser: StreamedTable, winner: StreamedTable) -> Finding:
    name, used = loser.outline.name, winner.outline.name
    differing = [number for number, total in loser.dollars.items() if total != winner.dollars[number]]
    if not differing:
        return Finding("repeats_rival", f"table {name} has the fields and round totals of {used}", value=name)
    message = f"table {name} has the fields of {used}, but another total in round {min(differing)}; used {used}"
    return Finding("sheets_disagree", message, value=name)


def losers(tables: Collection[StreamedTable]) -> dict[str | None, Finding]:
    """The tables that were recognized by their fields and give way to another, by name."""
    candidates: dict[RawTable, list[StreamedTable]] = defaultdict(list)
    for table in tables:
        if table.outline.match:
            candidates[table.outline.match.layout.raw_table].append(table)
    found: dict[str | None, Finding] = {}
    for group in candidates.values():
        winner = group[ranking("xml_tables", [table.evidence for table in group])[0]]
        found |= {t.outline.name: _verdict(t, winner) for t in group if t is not winner and t.outline.by_fields}
    return found
