-- Store the files of `placements` where the questions have put them. The last query names the tables that change.
-- Each view "corrected NAME" is what that table is to be.
-- skip_unless: open_files
create table moves as
select p.*
from placements as p
where source_table <> stored_table or exists (
    from ledger.parts as stored
    where (stored.source_file, stored.source_table) = (p.source_file, p.stored_table) and stored.round is distinct from p.round
        and (p.source_table in ('high_bids', 'withdrawals') or stored.rows_kept = 0)
);

create view moved_rows as
select
    r.* replace (
        case when source_table = 'all_bids' then stated_round else m.round end as round,
        stated_round as round_num, stated_round as bid_round
    ),
    source_table
from round_rows as r
join moves as m using (source_file, stored_table);

create view placed_rows as
select *, stored_table as source_table from round_rows anti join moves using (source_file, stored_table)
union all by name from moved_rows;

create view "corrected raw.all_bids" as from placed_rows where source_table = 'all_bids';
create view "corrected raw.high_bids" as from placed_rows where source_table = 'high_bids';
create view "corrected raw.withdrawals" as from placed_rows where source_table = 'withdrawals';

create view "corrected raw.unmapped_rows" as
select u.* replace (case when m.source_file is null then mapped_to when table_is_known then feeds[1] end as mapped_to)
from raw.unmapped_rows as u
left join moves as m using (source_file)
left join raw_tables on name = source_table;

create view "corrected ledger.parts" as
with before as (
    select
        auction_id, source_file, m.source_table, m.round as file_round, sum(rows_expected - rows_kept) as rows_missing,
        bool_or(columns('damaged|rows_lost|doubtful|anonymous|has_repeats'))
    from (select * rename (source_table as stored_table) from ledger.parts)
    join moves as m using (source_file, stored_table)
    group by auction_id, source_file, m.source_table, m.round
),
counted as (select source_file, source_table, round, count(*) as row_count from moved_rows group by all)
select
    before.*, coalesce(round, file_round) as round, coalesce(row_count, 0) as rows_kept, rows_kept + rows_missing as rows_expected
from before
left join counted using (source_file, source_table)
union all by name
from ledger.parts anti join (select source_file, stored_table as source_table from moves) using (source_file, source_table);

create view "corrected ledger.read_findings" as
select r.* replace (coalesce(m.source_table, r.source_table) as source_table)
from ledger.read_findings as r
left join moves as m on (m.source_file, m.stored_table) = (r.source_file, r.source_table);

create view "corrected files" as
with placed as (
    select
        source_file as path, min(round) as first_placed, max(round) as last_placed,
        case
            when not bool_and(table_is_known) then 'unmapped'
            when bool_or(round is null and rows_kept > 0) then 'unplaced'
            when bool_or(damaged) then 'partial'
            else 'converted'
        end as new_status,
        min(stored_table) as old_table, min(new_table) as new_table
    from "corrected ledger.parts"
    join (select source_file, stored_table, source_table as new_table, table_is_known from moves) using (source_file)
    group by source_file
)
select
    f.* replace (
        coalesce(new_status, status) as status,
        coalesce(replace(layout, old_table, new_table), layout) as layout,
        case when new_status is null then first_round else first_placed end as first_round,
        case when new_status is null then last_round else last_placed end as last_round
    )
from files as f
left join placed using (path);

select distinct unnest(
    ['files', 'ledger.parts', 'ledger.read_findings']
    || case when source_table <> 'maximum_eligibility' then ['raw.' || stored_table, 'raw.' || source_table] else [] end
    || case when table_is_open then ['raw.unmapped_rows'] else [] end
)
from moves;
