-- Store the rows of `new_rounds` in those rounds. The last query names the tables that change, as in moves.sql.
-- reads: maximum_eligibility withdrawals
-- skip_unless: open_rounds
create table moved_files_rows as
from new_rounds
semi join (
    select source_table, source_file
    from (
        select 'withdrawals' as source_table, source_file, source_row, round from raw.withdrawals
        union all select 'maximum_eligibility', source_file, source_row, round from raw.maximum_eligibility
    )
    join new_rounds using (source_table, source_file, source_row)
    where round <> new_round
) using (source_table, source_file);

create or replace view "corrected raw.withdrawals" as
select w.* replace (coalesce(new_round, round) as round)
from raw.withdrawals as w
left join (from moved_files_rows where source_table = 'withdrawals') using (source_file, source_row);

create or replace view "corrected raw.maximum_eligibility" as
select e.* replace (coalesce(new_round, round) as round)
from raw.maximum_eligibility as e
left join (from moved_files_rows where source_table = 'maximum_eligibility') using (source_file, source_row);

-- Stacked withdrawals speak for every round from their first to their last.
create or replace view "corrected ledger.parts" as
with counted as (select source_table, source_file, new_round as round, count(*) as row_count from moved_files_rows group by all),
before as (
    select auction_id, source_table, source_file, bool_or(columns('damaged|rows_lost|doubtful|anonymous|has_repeats'))
    from ledger.parts
    semi join moved_files_rows using (source_table, source_file)
    group by auction_id, source_table, source_file
),
spanned as (
    select source_table, source_file, round from counted
    union
    select source_table, source_file, unnest(generate_series(min(round), max(round)))
    from (select source_table, source_file, round from counted union select source_table, source_file, round from ledger.parts)
    where source_table = 'withdrawals'
    group by source_table, source_file
)
select * exclude (row_count), coalesce(row_count, 0) as rows_kept, rows_kept as rows_expected
from spanned
join before using (source_table, source_file)
left join counted using (source_table, source_file, round)
union all by name
from ledger.parts anti join moved_files_rows using (source_table, source_file);

create or replace view "corrected files" as
select f.* replace (coalesce(first_placed, first_round) as first_round, coalesce(last_placed, last_round) as last_round)
from files as f
left join (
    select source_file as path, min(round) as first_placed, max(round) as last_placed
    from "corrected ledger.parts"
    semi join moved_files_rows using (source_file)
    group by all
) using (path);

select distinct unnest(['files', 'ledger.parts', 'raw.' || source_table]) from moved_files_rows;
