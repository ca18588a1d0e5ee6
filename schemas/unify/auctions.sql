-- The auction, once some file of it has been read. Tables with rounds know its format best.
select *, (select min(round) from rounds) as first_round, (select max(round) from rounds) as last_round
from (
    select
        arg_min(nullif(raw_tables.format, ''), (round is null, -parts.rows_kept, raw_tables.format)) as format,
        bool_or(is_mock) as is_mock
    from ledger.parts
    join raw_tables on name = source_table
    join files on path = source_file
    where (status <> 'failed' or parts.rows_kept > 0) and (status <> 'unplaced' or round is not null)
    having count(*) > 0
)
cross join (select name, start_date, end_date, year from registered)
