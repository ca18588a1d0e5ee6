-- A warning for each candidate that differs from the best one. A template, run after merge_values.sql.
insert into found by name
with disputed as (select $key from candidates where _quiet is not true group by all having $any_column_differs),
duplicates as (
    select *, concat_ws(', ', $key) as _key, _key as _fact, null as _round
    from candidates semi join disputed using ($key) where _quiet is not true
)
select
    code, source_file, source_row, "column", value, other_file,
    format('$table, {}: {} has {}, but {} has {}; used the first', _key, other_file, used, source_file, value) as message
from $differences
where name_key(value) <> name_key(used)
qualify rank = min(rank) over (partition by _key, "column", value);
