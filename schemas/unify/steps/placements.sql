-- One row per file and table whose round or table is open. The questions change `source_table` and `round`.
--   stored_table  the raw table that has its rows now
-- skip_unless: open_files

-- A name is taken without the (1) of a second download, and with its folder's if it has no digits itself.
create view named_files as
select
    path as source_file, regexp_replace(lower(parse_filename(location)), ' ?\(\d+\)', '', 'g') as own_name,
    case when regexp_matches(own_name, '\d') then own_name else parse_filename(parse_dirpath(location)) || '/' || own_name end
        as name,
    regexp_replace(name, '\d+', '#', 'g') as shape, regexp_extract_all(name, '\d+') as digits
from files
where status not in ('failed', 'skipped');

create table placements as
with marked as (
    select
        source_file, source_table as stored_table, bool_or(code = 'open_round') as round_is_open,
        bool_or(code = 'open_table') as table_is_open, max(value::integer) as round
    from ledger.read_findings
    where code in ('open_round', 'open_table')
    group by all
)
select
    *, case when table_is_open then 'withdrawals' else stored_table end as source_table, not table_is_open as table_is_known
from marked;

-- The rows of round files, with the round that each row itself states.
create view round_rows as
select 'all_bids' as stored_table, round_num as stated_round, * from raw.all_bids
union all by name select 'high_bids' as stored_table, bid_round as stated_round, * from raw.high_bids
union all by name select 'withdrawals' as stored_table, bid_round as stated_round, * from raw.withdrawals
union all by name select 'maximum_eligibility' as stored_table, round_num as stated_round, * from raw.maximum_eligibility;
