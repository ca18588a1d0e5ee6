-- One row per auction, round and unified table for which some file was read with no row lost.
-- It tells a round in which nothing happened from a round whose file is missing. `named` says that it names its bidders.
-- size: small
select auction_id, round, target, bool_or(named) as named
from (
    select auction_id, round, target, not coalesce(bool_or(anonymous), false) as named
    from (
        select auction_id, round, source_file, unnest(feeds) as target, rows_lost, anonymous
        from ledger.parts
        join ledger.raw_tables on name = source_table
        anti join (from main.findings where code = 'shared_product_id') using (source_file, round)
        where round is not null and not partial
    )
    group by auction_id, round, target, source_file
    having not bool_or(rows_lost)
)
group by all
