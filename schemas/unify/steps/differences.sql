-- One row per cell of `duplicates` with a value, beside the best such cell of its fact. A part of the three templates that merge.
-- `duplicates` has the table's columns, the _fact that its rows share, the _key that a message shows, and each row's rank.
with cells as (
    unpivot (select _round, _fact, _key, rank, source_file, source_row, $as_text from duplicates)
    on columns(* exclude (_round, _fact, _key, rank, source_file, source_row)) into name "column" value value
)
select
    'copies_disagree' as code, *, first_value(rank) over best as used_rank, first_value(value) over best as used,
    first_value(source_file) over best as other_file
from cells
window best as (partition by _fact, "column" order by rank)
