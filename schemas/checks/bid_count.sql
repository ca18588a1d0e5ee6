-- A license's published number of bids is the number of its bids in that round.
-- failure: A license's published number of bids is not the number of its bids.
-- group: smr
-- against: bids
select s.*, new_bids = coalesce(n, 0) as ok, format('published {}, counted {}', new_bids, coalesce(n, 0)) as detail
from product_status as s
semi join (from ledger.coverage where target = 'bids') using (auction_id, round)
anti join (from bids where product_id is null) using (auction_id, round)
left join (select auction_id, round, product_id, count(*) as n from bids group by all) using (auction_id, round, product_id)
