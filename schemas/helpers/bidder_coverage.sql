-- One row per auction, round, unified table and bidder whose rows there are all known.
-- A clock bidder's file speaks only for that bidder, and its status can show that it had nothing to list.
with whole as (
    select distinct p.auction_id, round, unnest(feeds) as target, case when s.format = 'smr' then '*' else f.owner end as owner
    from ledger.parts as p
    join ledger.raw_tables as s on s.name = source_table
    join main.files as f on f.path = source_file
    where round is not null and not rows_lost and not partial and anonymous is not true
)
select auction_id, round, target, bidder_id from whole join main.bidders using (auction_id) where owner = '*'
union select auction_id, round, target, owner from whole where owner <> '*'
union select auction_id, round, 'bids', bidder_id from main.bidder_status where eligibility = 0
union select auction_id, round, 'results', bidder_id from main.bidder_status where commitment = 0
-- An empty file of results names no bidder, but the next round's bids then give its holdings.
union (
    select auction_id, round - 1, 'results', owner from whole where target = 'bids' and owner <> '*'
    intersect select auction_id, round, 'results', bidder_id from main.results semi join (from whole where owner is null) using (auction_id, round)
)
