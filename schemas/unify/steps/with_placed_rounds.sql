-- The high bids, each with the round in which it was placed. A template for staging.high_bids.
-- requires: restamped_bids
select h.* replace (case when is_held then placed end as bid_round)
from ($rows) as h
left join placed_rounds using (product_id, bidder_id, bid_amt)
