-- A bid is at least the minimum published after the round before.
-- failure: A bid is below the minimum that was published for it.
-- group: smr
-- against: product_status before
select b.*, amount >= next_price as ok, format('bid {}, minimum {}', usd(amount), usd(next_price)) as detail
from bids as b
semi join (from auctions where format = 'smr') using (auction_id)
join (select auction_id, round + 1 as round, product_id, next_price from product_status) using (auction_id, round, product_id)
