-- A withdrawn bid was that bidder's standing high bid, or its bid of the same round.
-- failure: A withdrawn bid was not that bidder's standing bid.
-- group: smr
-- against: results before
with withdrawable as (
    select auction_id, round + 1 as round, product_id, bidder_id, amount from results
    union all select auction_id, round, product_id, bidder_id, amount from bids
)
select
    w.*,
    exists (
        from withdrawable as b
        where b.auction_id = w.auction_id and b.round = w.round and b.product_id = w.product_id and b.amount = w.amount
            and coalesce(b.bidder_id = w.bidder_id, true)
    ) as ok,
    format('no standing bid of {} after round {}', usd(amount), round - 1) as detail
from withdrawals as w
semi join (select auction_id, round + 1 as round from ledger.coverage where target = 'results') using (auction_id, round)
where product_id is not null
