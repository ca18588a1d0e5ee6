-- One row per auction, round and unified table for which some file was read with no row lost.
-- It tells a round in which nothing happened from a round whose file is missing.
select distinct auction_id, round, target
from (
    select auction_id, round, source_file, unnest(feeds) as target, rows_lost
    from ledger.parts
    join ledger.sources on name = source_table
    where round is not null
)
group by auction_id, round, target, source_file
having not bool_or(rows_lost)
