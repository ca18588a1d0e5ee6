-- One row per clock round and bidder whose results may lack a product that it first won in that round. By the notice, My
-- Results leaves those out. The bidder's commitment, or else its next round's bids, show whether any is missing.
with unlisted as (
    select distinct auction_id, round, bidder_id
    from main.bids
    semi join (from main.auctions where format = 'clock') using (auction_id)
    anti join main.results using (auction_id, round, product_id, bidder_id)
    -- The public file has all holdings.
    anti join (
        select p.auction_id, round from ledger.parts as p join main.files on path = source_file
        where source_table = 'my_results' and owner = '*'
    ) using (auction_id, round)
    where quantity > 0
),
listed as (
    select auction_id, round, bidder_id, sum(quantity * amount) as worth
    from main.results
    semi join unlisted using (auction_id, round, bidder_id)
    group by all
)
select auction_id, round, bidder_id
from unlisted
left join listed using (auction_id, round, bidder_id)
left join main.bidder_status using (auction_id, round, bidder_id)
where coalesce(
    commitment > coalesce(worth, 0),
    (auction_id, round + 1, bidder_id) not in (select (auction_id, round, bidder_id) from main.bids)
)
