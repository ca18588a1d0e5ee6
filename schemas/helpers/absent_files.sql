-- One row per SMR round and kind of file that the auction's other rounds have, or per clock round for product_status.
-- `maybe_empty` says that nothing shows a row for it, and we don't know that the FCC posted files with none.
with due_rounds as (
    select auction_id, round, format, last_round
    from ledger.round_sources
    join main.auctions using (auction_id)
    where not only_snapshot and round > 0
    qualify count(*) over (partition by auction_id) > 1
),
kinds as (
    select distinct auction_id, target
    from ledger.coverage
    join due_rounds using (auction_id, round)
    semi join (
        select auction_id, unnest(feeds) as target from ledger.parts join ledger.raw_tables on name = source_table where not snapshot
    ) using (auction_id, target)
    where target <> 'rounds' and (format = 'smr' or target = 'product_status')
),
evidence as (
    select auction_id, round, 'bids' as target from main.product_status where new_bids > 0
    union select auction_id, round, 'bids' from main.results where bid_round = round
    union select auction_id, round, 'withdrawals' from ledger.lost_bids
    -- A file that is there, but damaged.
    union select auction_id, round, unnest(feeds) from ledger.parts join ledger.raw_tables on name = source_table where rows_lost
)
select
    auction_id, round, target, c.target is not null as found,
    target in ('bids', 'withdrawals') and evidence.target is null as maybe_empty
from due_rounds
join kinds using (auction_id)
left join ledger.coverage as c using (auction_id, round, target)
left join evidence using (auction_id, round, target)
where format = 'smr' or round < last_round or (auction_id, round) in (select (auction_id, round) from main.results)
