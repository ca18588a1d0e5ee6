-- From every candidate row for a key, one row. A template; the $$names are filled in per table.
-- Each candidate is of a _list. One file gives the whole list, with any others that continue it. The rest are only
-- compared with it, so that an edited copy can add nothing. Different lists may give different columns of one key.

create or replace temp table listed as
select *, concat_ws(', ', $key) as _key, min(source_row) over (partition by _list, source_file, $key) as first_row
from candidates;

-- Amounts that are a 500th of a conflicting copy's, or less, were saved in thousands or millions.
create or replace temp table contenders as
with sized as (
    select _list, source_file, count(distinct _key) as keys, avg(nullif($dollars, 0)) as mean_dollars from listed group by all
),
judged as (
    select *, coalesce(mean_dollars * 500 < max(mean_dollars) over (partition by _list), false) as is_scaled
    from sized
    join file_ranks using (source_file)
)
select
    _list, source_file, piece_kind,
    is_scaled or count(*) over (partition by _list, keys, mean_dollars) > 1 as is_no_piece,
    row_number() over (partition by _list order by $rank_lists) as list_rank
from judged;

create or replace temp table chosen as
with overlaps_found as (
    select _list, source_file, bool_or(list_rank > first_rank) as has_a_better_copy
    from (select *, min(list_rank) over (partition by _list, _key) as first_rank from listed join contenders using (_list, source_file))
    group by all
)
select
    _list, source_file, first_value(source_file) over best as best_file,
    coalesce(list_rank = 1 or (piece_kind = first_value(piece_kind) over best and not (has_a_better_copy or is_no_piece)), false)
        as is_used
from contenders
join overlaps_found using (_list, source_file)
window best as (partition by _list order by list_rank);

create or replace temp table counted as from listed join chosen using (_list, source_file) where source_row = first_row;

create table $table as
select $key, $best_of_candidates from (from counted where is_used) group by all;

insert into found by name
select distinct 'appended' as code, source_file, best_file as other_file, format('continues {}', best_file) as message
from chosen
where is_used and source_file <> best_file;

insert into found by name
select
    'repeated_row' as code, source_file, source_row, _key as value,
    format('has the $key of row {}; used that row', first_row) as message
from listed
where source_row <> first_row;

-- A blank of the list stays blank, so there a copy's value differs too.
insert into found by name
with duplicates as (select * exclude (rank), (_list, _key) as _fact, (not is_used)::integer as rank, null as _round from counted),
differing as (
    select * replace (case when used_rank = 0 then used end as used, best_file as other_file)
    from $differences
    join (select (_list, _key) as _fact, source_file, best_file from counted) using (_fact, source_file)
    where rank = 1 and (used_rank = 1 or value <> used)
)
select
    code, source_file, min(source_row) as source_row, "column", other_file,
    format('$table: differs from {} in {:,} rows, first at $key {}: {} here, {} there; used that file', other_file, count(*),
        arg_min(_key, source_row), arg_min(value, source_row), arg_min(coalesce(used, 'blank'), source_row)) as message
from differing
group by code, source_file, other_file, "column";

insert into found by name
select
    'row_not_in_copy' as code, used.source_file, min(used.source_row) as source_row, other.source_file as other_file,
    format('$table: has {:,} rows that {} lacks, first $key {}; kept them', count(*), other.source_file,
        arg_min(used._key, used.source_row)) as message
from (from counted where is_used) as used
join (from chosen where not is_used) as other using (_list)
anti join listed as duplicate on duplicate._list = used._list and duplicate._key = used._key and duplicate.source_file = other.source_file
group by used.source_file, other.source_file;
