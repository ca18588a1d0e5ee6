-- A standing high bid was really placed, by that bidder in the round that it names.
-- group: smr
select
    r.*, b.found is not null and bid_round <= r.round as ok,
    format('round {} has no such bid of {}', bid_round, usd(amount)) as detail
from results as r
semi join (select auction_id, round as bid_round from ledger.coverage where target = 'bids') using (auction_id, bid_round)
left join (select distinct auction_id, round as bid_round, product_id, bidder_id, amount, true as found from bids) as b
    using (auction_id, bid_round, product_id, bidder_id, amount)
